"""A mission's curves: the distribution of downtime, and the chance of an outage or the downtime over time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.analysis.figures import exact_duration, mission_terms, plus_or_minus
from engine.analysis.true_value import TrueValue
from engine.model.sla import chance_from_mttf
from engine.model.units import HOURS
from engine.reporting.charts.axes import chance_axis, time_axis
from engine.reporting.charts.description import (
    CONTRAST,
    INK,
    PLAIN,
    Band,
    Chart,
    Datum,
    Dots,
    Line,
    Mark,
    Rule,
    datum,
)
from engine.results import CurvePoint, Result
from engine.settings import Settings

ESTIMATE, EXACT, RULE_OF_THUMB = "Estimate", "Exact solver", "1 − exp(−t/MTTF), for comparison"
_TINY = 1e-150  # a product of two stays above zero, as a logarithmic axis needs


def mission_charts(
    results: Sequence[Result], truths: Mapping[str, TrueValue], time_unit: str, *, logarithmic: bool
) -> list[Chart]:
    """A chart for each result but an MTTF, which is there to compare with."""
    mttf = next((r.interval.estimate for r in results if r.settings.measure == "mttf" and r.trusted), None)
    return [
        mission_chart(each, truths.get(each.settings.measure), mttf, time_unit, logarithmic=logarithmic)
        for each in results
        if each.settings.measure != "mttf"
    ]


def mission_chart(
    result: Result, truth: TrueValue | None, mttf: float | None, time_unit: str, *, logarithmic: bool
) -> Chart:
    """The result's curve in its band, with a large dot at the point that was asked for.

    Given an MTTF, the chance of an outage is compared with that of an exponential time to failure.
    """
    asked, hours = result.settings, HOURS[time_unit]
    title, note = _titles(asked, time_unit)
    legend = {ESTIMATE: PLAIN} | ({RULE_OF_THUMB: CONTRAST} if mttf else {})
    points = [point for point in result.curve if min(point.at, point.interval.estimate or 0) > _TINY]
    if not points:
        return Chart(title, note=note, legend=legend, placeholder=_why_empty(result))
    data = [_datum(point, asked, time_unit) for point in points]
    marks: list[Mark] = [
        Band(data, opacity=0.1, series=ESTIMATE),
        Band([each for each in data if each.trusted], series=ESTIMATE),
        Line(data, series=ESTIMATE),
        Dots(data, whiskers=False, series=ESTIMATE),
    ]
    heights, asked_at = [each.value for each in data], hours * _asked_at(asked)
    if mttf and asked.measure == "unreliability":
        chances = [Datum(hours * point.at, chance_from_mttf(point.at, mttf)) for point in points]
        marks.append(Line(chances, CONTRAST, width=1.6, dashed=True, series=RULE_OF_THUMB))
        heights.append(chances[-1].value)
    if truth and asked_at:
        exact = Datum(asked_at, truth.value * _scale(asked, asked_at), symbol="diamond-open")
        marks.append(Dots([exact], INK, size=15, whiskers=False, series=EXACT))
        legend[EXACT] = INK
    times, rules = [asked_at, *(each.at for each in data)], []
    across, up = time_axis(times, logarithmic, "Time since the start"), chance_axis(heights, logarithmic)
    if asked.downtime is not None:
        # An allowance of seconds and an outage of hours share only a logarithmic axis.
        across, up = time_axis(times, True, "x, the total time down"), chance_axis(heights, logarithmic, 1.2)
        rules = [Rule(asked_at, f"SLA: {exact_duration(asked_at)}", upright=True)] if asked_at else []
    elif asked.measure == "interval-unavailability":
        up = time_axis(heights, logarithmic, headroom=1.08)
    return Chart(title, across, up, marks, note=note, rules=rules, legend=legend)


def _titles(asked: Settings, time_unit: str) -> tuple[str, str]:
    """The chart's title and its note."""
    if asked.downtime is not None:
        period = exact_duration((asked.horizon or 0) * HOURS[time_unit])
        return f"Downtime in {period}", "chance that it exceeds x"
    if asked.measure == "interval-unavailability":
        return "Expected downtime", "time × interval unavailability"
    return "Chance of an outage", "unreliability"


def _asked_at(asked: Settings) -> float:
    return (asked.horizon if asked.downtime is None else asked.downtime) or 0.0


def _scale(asked: Settings, hours: float) -> float:
    """The factor from the measure to its height: a share of the time is drawn as the hours it comes to."""
    return hours if asked.measure == "interval-unavailability" else 1


def _datum(point: CurvePoint, asked: Settings, time_unit: str) -> Datum:
    interval, hours = point.interval, point.at * HOURS[time_unit]
    there = replace(asked, horizon=point.at) if asked.downtime is None else replace(asked, downtime=point.at)
    figure, words = mission_terms(there, interval.estimate or 0, interval.rel_half_width, time_unit)
    doubt = f" {plus_or_minus(interval, figure)}".rstrip() + ("" if point.trusted else ", not trusted")
    size = 10 if point.at == _asked_at(asked) else 4 if point.trusted else 6
    own = datum(hours, interval, point.trusted, f"{doubt}\n{words}", _scale(asked, hours))
    return own._replace(lead=figure, size=size)


def _why_empty(result: Result) -> str:
    if result.phase != "finished":
        return "Waiting for the first points…"
    return "Too small to draw" if result.trusted else "No curve; the reason is above"
