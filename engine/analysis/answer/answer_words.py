"""An answer in the analyst's words, for the page, the report and the terminal alike.

All of it is plain text, which whoever shows it must escape. None of it names a scheme.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.analysis.answer.service_answer import WITHIN_A_YEAR, Figure, ServiceAnswer, about_as_weak
from engine.analysis.figures import (
    availability,
    chance,
    duration,
    nines,
    plain_terms,
    plus_or_minus,
    rounded,
    span,
)
from engine.analysis.weak_points.levers import WeakPoint
from engine.measures import SHORTFALL, STATIC
from engine.model.system import Model
from engine.model.units import HOURS
from engine.phrases import listed, number, plural, quoted

LABELS = {
    "unavailability": "Downtime per year",
    STATIC: "Chance to be down",
    "failure-frequency": "Outages per year",
    "mean-down-time": "Mean outage",
    "mttf": "Mean time to failure",
    WITHIN_A_YEAR: "Chance to fail within a year",
    SHORTFALL: "Mean unmet demand",
}
_LONG_RUN_COLUMNS = {
    "unavailability": "Down per year",
    "failure-frequency": "Outages per year",
    "mean-down-time": "Mean outage",
}
_LIFETIME_COLUMNS = {"mttf": "Mean time to failure", WITHIN_A_YEAR: "Fails within a year"}
TABLE_HEADINGS = (
    "Availability",
    *_LONG_RUN_COLUMNS.values(),
    *_LIFETIME_COLUMNS.values(),
    "Target",
    "Verdict",
)
_EXACT_DIGITS = 0.002  # a nominal half-width, which gives an exact figure three or four digits
_TOO_FEW = "The simulation has not seen enough of the ways in which the system goes down."
# By the kind of doubt. The engine's own words speak of samples, weights and other schemes.
_DOUBTS = {
    "few-hits": "The simulation has seen too few outages to judge by.",
    "uneven-weights": "A few simulated outages carry most of the figure, so the true downtime may be higher.",
    "contradicted": "The figure disagrees with an independent check.",
    "cut-short": "The simulated system took too long to get back to full repair. Check the units of the "
    "longest repair times, and that the crews can keep up with the failures.",
}


class FigureLine(NamedTuple):
    measure: str
    label: str
    figure: str  # with its unit
    interval: str  # such as `exact`, or `8.1 to 8.3 minutes`
    trusted: bool


def figure_text(measure: str, value: float, width: float | None, time_unit: str) -> str:
    """A value in the unit that its label implies: a downtime or a count per year, a time, or a chance."""
    width = max(width or 0, _EXACT_DIGITS)
    if measure in (STATIC, WITHIN_A_YEAR):
        return chance(value, width)
    if value == 0:
        return "none"
    return rounded(value, width) if measure == SHORTFALL else plain_terms(measure, value, width, time_unit)[0]


def figure_lines(answer: ServiceAnswer, time_unit: str) -> list[FigureLine]:
    """The availability, and then each of `LABELS` that is known so far."""
    lines = []
    if down := answer.down:
        low, high = availability(down.interval.high or 0), availability(down.interval.low or 0)
        between = "within the last digit" if low == high else f"{low} to {high}"
        if down.method == "exact":
            between = "exact"
        elif down.interval.high is None:  # a run's first estimate has no interval yet
            between = ""
        lines.append(
            FigureLine("availability", "Availability", availability_text(down), between, down.trusted)
        )
    for measure, label in LABELS.items():
        figure = answer.figures.get(measure)
        if figure and (value := figure.interval.estimate) is not None:
            text = figure_text(measure, value, figure.interval.rel_half_width, time_unit)
            lines.append(
                FigureLine(measure, label, text, _interval(measure, figure, time_unit), figure.trusted)
            )
    return lines


def availability_text(down: Figure) -> str:
    """`99.9989% (4.9 nines)`."""
    share = down.interval.estimate or 0.0
    return f"{availability(share)} ({nines(share)})" if share else "100%"


def down_text(answer: ServiceAnswer) -> str:
    """`8.2 minutes ±0.9%` for a year's downtime, or else the chance to be down. It must have that figure."""
    measure = STATIC if STATIC in answer.figures else "unavailability"
    figure = answer.figures[measure]
    if (value := figure.interval.estimate or 0) in (0, 1):
        return "always down" if value else "never down"
    return _with_half_width(measure, figure, "h")


def _with_half_width(measure: str, figure: Figure, time_unit: str) -> str:
    """`8.2 minutes ±0.9%`, or the figure alone if it is exact."""
    text = figure_text(measure, figure.interval.estimate or 0, figure.interval.rel_half_width, time_unit)
    return text if figure.method == "exact" else f"{text} {plus_or_minus(figure.interval)}".rstrip()


def _interval(measure: str, figure: Figure, time_unit: str) -> str:
    if figure.method == "exact":
        return "exact"
    return span(figure.interval, lambda end, width: _end(measure, end, width, time_unit)) or ""


def _end(measure: str, end: float, width: float | None, time_unit: str) -> str:
    """An end of an interval, with as many digits as tell it from the other."""
    if measure in (STATIC, WITHIN_A_YEAR):
        return chance(end, width)
    return (
        rounded(end, width)
        if measure == SHORTFALL or not end
        else plain_terms(measure, end, width or 1, time_unit)[0]
    )


def headings_for(model: Model) -> list[str]:
    """Those of `TABLE_HEADINGS` that the model's services can fill."""
    if model.without_rates:
        return ["Availability", "Target", "Verdict"]
    if model.never_repaired:
        return list(_LIFETIME_COLUMNS.values())
    return [heading for heading in TABLE_HEADINGS if heading not in _LIFETIME_COLUMNS.values()]


def table_cells(answer: ServiceAnswer, time_unit: str) -> list[str]:
    """One row under `TABLE_HEADINGS`. A figure that is not known is a dash."""
    cells = [availability(answer.down.interval.estimate or 0) if answer.down else "–"]
    shown = _LIFETIME_COLUMNS if answer.has_no_long_run else _LONG_RUN_COLUMNS
    for measure in (*_LONG_RUN_COLUMNS, *_LIFETIME_COLUMNS):
        figure = answer.figures.get(measure)
        if measure in shown and figure and figure.interval.estimate is not None:
            cells.append(_with_half_width(measure, figure, time_unit))
        else:
            cells.append("–")
    target = answer.service.target
    verdict = answer.verdict or ("not trusted" if answer.settled and not answer.trusted else "")
    return [*cells, target.typed if target else "", verdict]


def no_long_run_because(model: Model) -> str:
    """A clause that names the parts which are never repaired."""
    return f"units of {quoted(group.id for group in model.never_repaired)} are never repaired"


def no_long_run_sentence(model: Model) -> str:
    """Why the answer has no downtime per year. Empty if it has, or if the model has no rates."""
    if model.without_rates or not model.never_repaired:
        return ""
    return (
        f"There is no downtime per year, as {no_long_run_because(model)}: the system does not come back to "
        "all-up, and its long run is only what is left once they have failed."
    )


def verdict_sentence(answer: ServiceAnswer) -> str:
    """Empty for a service with no target, or with no figure yet."""
    target, down = answer.service.target, answer.down
    if target and answer.has_no_long_run:
        return f"The target of {target.typed} is for a long-run downtime, so it is not judged."
    if target is None or down is None:
        return ""
    allowed = duration(target.unavailability * HOURS["yr"], _EXACT_DIGITS)
    named = f"its target of {target.typed}" + f", which allows {allowed} a year" * ("%" in target.typed)
    used = (down.interval.estimate or 0) / target.unavailability
    match answer.verdict:
        case "meets":
            share = "under 0.1%" if used < 0.001 else f"{number(100 * used, 2)}%"
            return f"It meets {named}. It uses {share} of that."
        case "misses":
            by = (
                f"{number(used, 2)} times that"
                if used >= 2
                else f"{number(100 * (used - 1), 2)}% more than that"
            )
            return f"It misses {named}. It is down {by}."
        case "too close to call":
            return f"It is too close to call against {named}."
    return f"It cannot yet be judged against {named}."


def weak_points_sentence(weak_points: Sequence[WeakPoint], runners_up: int = 0, measure: str = "") -> str:
    """Each gain is the elasticity's first-order estimate, which is the closer for so small a step.

    `measure` is the one that they were ranked by, if that is not the unavailability.
    """
    gains = [f"{point.lever.label} ({number(point.elasticity.estimate or 0, 2)}%)" for point in weak_points]
    if not gains:
        return ""
    level = f" The last is level with {plural(runners_up, 'other part')}." if runners_up else ""
    gain, verb = ("MTTF", "add") if measure == "mttf" else ("downtime", "save")
    lead = f"The weakest points, with the {gain} that each {small_step(weak_points)} would {verb}"
    return f"{lead}: {listed(gains)}.{level}"


def small_step(weak_points: Sequence[WeakPoint]) -> str:
    """The change for which the weak points' gains are given."""
    plain = all(point.rate in ("failure", "shock") for point in weak_points)
    return "1% fewer failures" if plain else "cut of 1%"


def ties_sentence(weak_points: Sequence[WeakPoint], runners_up: int) -> str:
    """Which of the weak points' places, counted from 1, mean nothing. Empty if the order is clear."""
    tied = [about_as_weak(*neighbours) for neighbours in pairwise(weak_points)]
    places = sorted({str(at + step) for at, alike in enumerate(tied, 1) if alike for step in (0, 1)})
    order = f"Places {listed(places)} are too close to call. " if places else ""
    more = (
        f"{plural(runners_up, 'more part')} {'is' if runners_up == 1 else 'are'} about as weak as the last."
    )
    return (order + more * bool(runners_up)).rstrip()


def plain_warnings(answer: ServiceAnswer) -> list[str]:
    """The answer's warnings, for a reader who knows nothing of the method."""
    lines: list[str] = []
    for figure in answer.figures.values():
        lines += [_DOUBTS.get(doubt.kind, _TOO_FEW) for doubt in figure.doubts] or figure.warnings
    return list(dict.fromkeys(lines))


def targets_sentence(answers: Sequence[ServiceAnswer]) -> str:
    """How the services stand against their targets. Empty if none has one."""
    verdicts = Counter(each.verdict for each in answers if each.service.target and not each.has_no_long_run)
    counts = [
        f"{count:,} {one if count == 1 else several}"
        for count, one, several in (
            (verdicts["misses"], "misses it", "miss it"),
            (verdicts["too close to call"], "is too close to call", "are too close to call"),
            (verdicts["meets"], "meets it", "meet it"),
            (verdicts[None], "cannot be judged yet", "cannot be judged yet"),
        )
        if count
    ]
    return f"Of {plural(verdicts.total(), 'service')} with a target, {listed(counts)}." if counts else ""


def method_sentence(answers: Sequence[ServiceAnswer], confidence: float) -> str:
    methods = {figure.method for answer in answers for figure in answer.figures.values()}
    if not methods:
        return "No figure is known yet."
    if methods == {"exact"}:
        return "Every figure is exact."
    kinds = {
        "bounds": "between proven bounds",
        "auto": f"simulated, with {100 * confidence:.4g}% confidence intervals",
    }
    others = " or ".join(words for method, words in kinds.items() if method in methods)
    return f"The figures {'that are not exact ' * ('exact' in methods)}are {others}."
