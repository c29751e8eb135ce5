"""One service's figures and its verdict, as HTML."""

import math
from html import escape

from engine.analysis.answer.answer_words import (
    LABELS,
    FigureLine,
    figure_lines,
    no_long_run_sentence,
    verdict_sentence,
)
from engine.analysis.answer.exact_figures import measures_of
from engine.analysis.answer.service_answer import WITHIN_A_YEAR, ServiceAnswer
from engine.analysis.figures import availability, duration, mttf_remark, nines
from engine.measures import SHORTFALL, STATIC
from engine.model.system import Model
from engine.model.units import HOURS
from engine.reporting.assumptions import small_figure_remark
from engine.results import Interval
from pages.shared.shell import service_in_brief

TONES = {"meets": "rs-meets", "misses": "rs-misses", "too close to call": "rs-close"}
_MARKS = {"meets": "✓", "misses": "✗", "too close to call": "≈"}  # so that no verdict rests on colour alone
_TIPS = {
    "availability": "The share of the time that the service is up. Nines are rounded down.",
    "failure-frequency": "How often the service goes down, in the long run.",
    "mean-down-time": "How long an outage lasts, on average.",
    "mttf": "MTTF: the mean time to the first outage, from a start with every unit working.",
    WITHIN_A_YEAR: "The chance of an outage in the first year, from a start with every unit working.",
    SHORTFALL: "The demand that cannot be carried, averaged over all time, in the units of the capacities.",
}
_MOST_TICKS = 6


def headline_html(answer: ServiceAnswer, model: Model, waiting: str) -> str:
    """The leading figure, and a tile for each other. `waiting` stands in its place until it is known."""
    lines = {line.measure: line for line in figure_lines(answer, model.time_unit)}
    main, *others = measures_of(model)
    headline = f'<p class="rs-waiting">{escape(waiting)}</p>'
    if line := lines.get(main):
        words = {STATIC: "chance to be down", "mttf": "mean time to failure"}.get(main, "down per year")
        headline = (
            f'<p class="{"rs-greyed" * (not line.trusted)}"><strong>{escape(line.figure)}</strong> {words} '
            f"<em>{_interval(line, answer)}</em></p>"
        )
    labels = {} if answer.has_no_long_run else {"availability": "Availability"}
    labels |= {name: LABELS[name] for name in LABELS if name in others}
    tiles = "".join(_tile(name, label, lines.get(name), answer) for name, label in labels.items())
    return (
        f'<section class="rs-hero"><small>{escape(service_in_brief(model))}</small>'
        f'<div class="rs-headline" role="status">{headline}</div>'
        f"{_nines_scale(answer)}<dl>{tiles}</dl></section>"
    )


def verdict_html(answer: ServiceAnswer) -> str:
    if answer.service.target is None:
        return '<p class="rs-judged"><b>Is that good enough?</b> Type a target to find out.</p>'
    words = verdict_sentence(answer) or "There is no figure to set against the target yet."
    lead, _, rest = words.partition(" its target")
    mark, tone = _MARKS.get(answer.verdict or "", ""), TONES.get(answer.verdict or "", "")
    words = f"<b>{mark} {escape(lead)} its target</b>{escape(rest)}" if rest else escape(words)
    return f'<p class="rs-judged {tone}" role="status">{words}</p>'


def no_long_run_html(answer: ServiceAnswer, model: Model) -> str:
    """What stands in the place of the verdict for a model with parts that are never repaired."""
    words = f"{no_long_run_sentence(model)} {verdict_sentence(answer)}".rstrip()
    return f'<p class="rs-remark">{escape(words)}</p>'


def remarks_html(answer: ServiceAnswer, model: Model) -> str:
    """What a reader could otherwise take amiss: a figure too good to be true, or an MTTF above the MTBF."""
    believed = {name: figure.interval for name, figure in answer.figures.items() if figure.trusted}
    if mttf := believed.get("mttf"):
        believed["mttf"] = Interval(mttf.low)  # an excess that may be the simulation's noise needs no reason
    down = answer.down.interval.estimate if answer.down and answer.down.trusted else None
    remarks = ((small_figure_remark(model, down), "rs-caution"), (mttf_remark(believed), ""))
    found = "".join(f'<p class="rs-remark {look}">{escape(words)}</p>' for words, look in remarks if words)
    return f"<div>{found}</div>"


def _tile(measure: str, label: str, line: FigureLine | None, answer: ServiceAnswer) -> str:
    """A figure that is not known yet keeps its place, so that the page does not jump when it comes."""
    figure, interval = ("–" if answer.settled else "…"), "&nbsp;"
    if line:
        figure, interval = escape(line.figure), _interval(line, answer)
    if measure == "availability" and answer.down and (share := answer.down.interval.estimate):
        figure = f"{availability(share)} <span>{nines(share)}</span>"
    look = "rs-greyed" if line and not line.trusted else ""
    return (
        f'<div class="{look}" title="{_TIPS[measure]}"><dt>{label}</dt><dd>{figure}</dd>'
        f"<dd><small>{interval}</small></dd></div>"
    )


def _interval(line: FigureLine, answer: ServiceAnswer) -> str:
    doubt = "" if line.trusted else "not trusted" if answer.settled else "provisional"
    words = "; ".join(filter(None, (line.interval, doubt)))
    return " to ".join(f"<span>{escape(end)}</span>" for end in words.split(" to "))


def _nines_scale(answer: ServiceAnswer) -> str:
    """A ruler of nines, filled as far as the service reaches, with a mark at its target."""
    down, target = answer.down, answer.service.target
    if answer.has_no_long_run:
        return ""
    if not down or not down.interval.estimate:
        return '<div class="rs-nines"></div>'
    reached = -math.log10(down.interval.estimate)
    goal = -math.log10(target.unavailability) if target else reached
    first, last = max(math.floor(min(reached, goal, 4)) - 2, 0), math.floor(max(reached, goal, 5)) + 1

    def place(count: float) -> str:
        return f"{100 * (count - first) / (last - first):.1f}%"

    ticks = ""
    for count in range(first + 1, last, math.ceil((last - first) / _MOST_TICKS)):
        allowed = "" if STATIC in answer.figures else duration(HOURS["yr"] * 10.0**-count)
        name = f"{count} nine{'s' * (count > 1)}"
        ticks += f'<span style="left:{place(count)}">{name}<small>{allowed}</small></span>'
    mark = f'<b style="left:{place(goal)}">target</b>' if target else ""
    look = TONES.get(answer.verdict or "", "") if down.trusted else "rs-greyed"
    bar = f'<div><i style="width:{place(reached)}"></i></div>'
    return f'<div class="rs-nines {look}" aria-hidden="true">{bar}{mark}{ticks}</div>'
