"""A mission on the page: its answer, its curves, and how they were had."""

from collections.abc import Sequence

import streamlit as st

from engine.analysis.figures import count, exact_percent, plain_terms, plus_or_minus
from engine.reporting.charts.mission_charts import mission_charts
from engine.results import Result
from pages.parts.mission.mission_answer import answer_html
from pages.shared.charts.live_chart import live_charts
from pages.shared.live_view import changed_notice, controls, is_stale, remembered_switch, unused_notice
from pages.shared.session.live_race import LiveRace
from pages.shared.session.workspace import Workspace
from pages.shared.text import escape_markdown


def draw_mission(workspace: Workspace, live: LiveRace) -> None:
    standings, time_unit = live.race.standings(), live.race.model.time_unit
    results = [standing.result for standing in standings]
    stale = is_stale(workspace, live.race.model)
    notice = changed_notice(live.race.model, "Work it out again") if stale else ""
    st.html(
        notice
        + answer_html(results[:3], live.truths, live.race.model, stale=stale)
        + unused_notice(live.unused)
    )
    with controls(live.race, standings[:3], "Running"):
        scale = remembered_switch(workspace, "Scale", ("Linear", "Log"), "mission-scale")
    charts = mission_charts(results, live.truths, time_unit, logarithmic=scale == "Log")
    live_charts(charts, key="mission-charts", subject=live.id, axes=scale, min_width=290)
    st.html(f'<small class="rs-muted">{_how_to_read(results[:3])}</small>')
    with st.expander("How this was worked out"):
        st.markdown(_method(live, results))


def _how_to_read(results: Sequence[Result]) -> str:
    words = f"Bands are {exact_percent(results[0].settings.confidence)} intervals, for each point by itself."
    if any(not result.trusted for result in results if result.interval.estimate):
        return f"{words} Dotted lines and hollow points are not trusted, for the reasons above."
    if any(not point.trusted for result in results for point in result.curve if point.interval.estimate):
        return (
            f"{words} Hollow points are not trusted: too few samples reach them. A finer target brings more."
        )
    return words


def _method(live: LiveRace, results: Sequence[Result]) -> str:
    answers = results[:3]
    lines = [
        "Every mission starts with all units working. A period that begins in the middle of some repairs "
        "carries more risk than is shown here.",
        "A month is 730 hours, a quarter 2,190 and a year 8,760. Separate outages add up to one downtime.",
        f"Each chart is one run of the scheme `auto`, with the seed {live.settings.seed}. Together they "
        f"simulated {count(sum(result.events for result in answers))} failures and repairs.",
    ]
    lines += filter(None, (_rule_of_thumb(mttf, live.race.model.time_unit) for mttf in results[3:]))
    if live.settled and any(result.settings.measure not in live.truths for result in answers):
        lines.append(
            "The exact solver gets a few seconds, so a large model or a long horizon has no exact value."
        )
    lines += dict.fromkeys(escape_markdown(note) for result in answers for note in result.notes)
    return "\n".join(f"- {line}" for line in lines)


def _rule_of_thumb(mttf: Result, time_unit: str) -> str:
    """Where the dashed curve comes from, or why there is none. Empty while its run may yet give one."""
    estimate, width = mttf.interval.estimate, mttf.interval.rel_half_width
    if mttf.trusted and estimate and width:
        figure = (
            f"{plain_terms('mttf', estimate, width, time_unit)[0]} {plus_or_minus(mttf.interval)}".rstrip()
        )
        return f"The dashed curve is a rule of thumb, from an MTTF of {figure}. No answer depends on it."
    if mttf.phase == "finished":
        return "1 − exp(−t/MTTF) is not drawn, as no MTTF that can be believed was found in time."
    return ""
