"""A race on the page, refreshed for as long as it runs."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

import streamlit as st

from engine.errors import InputError
from engine.results import Standing
from engine.runs.race import Race
from pages.race.answer import answer_html
from pages.race.charts import EFFORTS, race_charts
from pages.race.table import table_html
from pages.race.weights import EXPLANATION, weights_chart
from pages.shared.live_chart import LegendEntry, live_charts
from pages.shared.live_race import LiveRace
from pages.shared.text import escape_markdown
from pages.shared.wording import clock, number
from pages.shared.workspace import Workspace

REFRESH_SECONDS = 0.5
STYLE = Path(__file__).with_name("race.css")


def show_race(workspace: Workspace, live: LiveRace) -> None:
    refreshing = not live.settled

    @st.fragment(run_every=REFRESH_SECONDS if refreshing else None)
    def refresh() -> None:
        # Only a run of the whole page can turn the timer off, or take up a race from another tab.
        if workspace.race is not live or (refreshing and live.settled):
            st.rerun()
        live.race.touch()
        _draw(workspace, live)

    refresh()


def _draw(workspace: Workspace, live: LiveRace) -> None:
    standings, time_unit = live.race.standings(), live.race.model.time_unit
    stale = _is_stale(workspace, live.race)
    st.html(_preface(live, stale) + answer_html(standings, time_unit, stale=stale))
    with st.container(key="race-controls", horizontal=True, vertical_alignment="center"):
        st.html(f'<span class="rs-status">{escape(_status(live.race, standings))}</span>', width="content")
        _buttons(live.race)
        effort = _effort_switch(workspace)
    live_charts(
        race_charts(standings, live.colours, live.truth, time_unit, effort),
        [
            LegendEntry(standing.label, colour)
            for standing, colour in zip(standings, live.colours, strict=True)
        ],
        key="race-charts",
        subject=live.id,
        axes=effort,
    )
    st.html(table_html(standings, live.colours, time_unit))
    weights = st.expander("Why schemes differ: the weights", key="weights-open", on_change="rerun")
    if weights.open:
        with weights:
            st.caption(EXPLANATION)
            charts = [weights_chart(*pair) for pair in zip(standings, live.colours, strict=True)]
            live_charts(charts, key="weight-charts", subject=live.id, height=210, min_width=340)
    with st.expander("How this race was run"):
        st.markdown(_method(live, standings))


def _is_stale(workspace: Workspace, race: Race) -> bool:
    try:
        return workspace.model().fingerprint != race.model.fingerprint
    except InputError:
        return True


def _preface(live: LiveRace, stale: bool) -> str:
    if stale:
        return (
            '<p class="rs-notice rs-changed" role="status">'
            "<b>The model has changed since this race began.</b> "
            f"These results are for “{escape(live.race.model.name)}” as it was then. "
            "Start a new race to bring them up to date.</p>"
        )
    return f'<p class="rs-notice">{escape(live.story)}</p>' if live.story else ""


def _status(race: Race, standings: Sequence[Standing]) -> str:
    results = [standing.result for standing in standings]
    elapsed = clock(max(result.seconds for result in results))
    if race.finished:
        endings = {result.ending for result in results}
        if "abandoned" in endings:
            return f"Ended after {elapsed}, as nobody was watching"
        if "stopped" in endings:
            return f"Stopped after {elapsed}"
        return f"Finished at the time limit, {elapsed}" if "time" in endings else f"Finished in {elapsed}"
    if race.paused:
        return f"Paused at {elapsed}"
    if any(result.phase == "compiling" for result in results):
        return "Compiling, this once only…"
    return f"Racing for {max(result.seconds for result in results):.0f} s"


def _buttons(race: Race) -> None:
    if race.finished:
        return
    if race.paused:
        st.button("Continue", icon=":material/play_arrow:", on_click=race.resume)
    else:
        st.button("Pause", icon=":material/pause:", on_click=race.pause)
    st.button("Stop", icon=":material/stop:", on_click=race.stop)


def _effort_switch(workspace: Workspace) -> str:
    chosen = st.segmented_control(
        "Horizontal axis",
        list(EFFORTS),
        default=str(workspace.state.get("race-effort", next(iter(EFFORTS)))),
        required=True,
        key="race-effort",
        label_visibility="collapsed",
    )
    workspace.state["race-effort"] = chosen
    return chosen


def _method(live: LiveRace, standings: Sequence[Standing]) -> str:
    lines = [f"Schemes that are still running get equal CPU time. The seed is {live.settings.seed}."]
    if live.truth:
        lines.append(
            f"The true value is {number(live.truth.value, 7)}: {escape_markdown(live.truth.source)}."
        )
    elif live.settled:
        lines.append("The model is too large to solve exactly in a few seconds, so no true value is drawn.")
    for standing in standings:
        lines += [
            f"**{escape_markdown(standing.label)}**: {escape_markdown(n)}" for n in standing.result.notes
        ]
    return "\n".join(f"- {line}" for line in lines)
