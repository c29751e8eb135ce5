"""The chance of a breach in one of the SLA's periods, with the figures for the whole horizon beside it."""

from collections.abc import Mapping, Sequence
from html import escape

from engine.analysis.any_breach import AnyBreach, any_breach, assumption_in_words, periods_are_alike
from engine.analysis.figures import (
    availability,
    chance,
    exact_duration,
    exact_percent,
    mishap,
    mission_terms,
    nines,
    span,
)
from engine.analysis.true_value import TrueValue
from engine.analysis.verdict import Verdict, verdict_on
from engine.model.sla import Sla
from engine.model.system import Model
from engine.model.units import HOURS
from engine.phrases import number, sentence
from engine.results import Interval, Result
from engine.settings import Settings

_EXACT_WIDTH = 2e-4  # gives the solver's value four or five digits
_LIKELY = 0.2  # above this, "about 1 in n" is too coarse

_FIRST_PERIOD_ONLY = (
    "The SLA's figure is for the first period. Some parts are never repaired, so later periods are riskier, "
    "and no chance of a breach in any period follows from it."
)


def answer_html(
    results: Sequence[Result], truths: Mapping[str, TrueValue], model: Model, *, stale: bool = False
) -> str:
    """The panel of answers, from the results for the SLA, the unreliability and the downtime."""
    (breach, outage, downtime), time_unit = results, model.time_unit
    horizon = exact_duration((outage.settings.horizon or 0) * HOURS[time_unit])
    beside = {f"Expected downtime in {horizon}": downtime}
    if (breach.settings.horizon, breach.settings.downtime) != (outage.settings.horizon, 0):
        beside = {f"Chance of an outage in {horizon}": outage, **beside}
    headline = _headline(breach, truths.get(breach.settings.measure), time_unit)
    figures = "".join(
        _figure(title, result, truths.get(result.settings.measure), time_unit)
        for title, result in beside.items()
    )
    period, assumed = breach.settings.horizon or 0, ""
    overall = any_breach(breach.interval, period, outage.settings.horizon or 0)
    # With one period the headline says it all, and with no allowance a breach is any outage.
    several_periods = overall.periods != 1 and breach.settings.downtime
    if several_periods and not periods_are_alike(model):
        assumed = f'<small class="rs-below">{_FIRST_PERIOD_ONLY}</small>'
    elif several_periods:
        figures = _any_breach(f"Chance of any breach in {horizon}", overall, breach) + figures
        assumed = f'<small class="rs-below">{assumption_in_words(overall, model, period)}</small>'
    return (
        f'<section class="rs-answer rs-mission{" rs-stale" if stale else ""}">'
        f"{headline}<dl>{figures}</dl>{assumed}</section>"
    )


def _any_breach(title: str, overall: AnyBreach, source: Result) -> str:
    """It is derived from the run for one period, and so is trusted as far as that is."""
    figure, note = f"<b>{overall.figure}</b>" if overall.figure else "–", ""
    if overall.interval.estimate is not None:
        periods = f"{overall.periods:,.{int(overall.cuts_a_period)}f} periods"
        note = " · ".join(filter(None, (span(overall.interval, chance), periods)))
    return (
        f'<div class="{_tone(source)}"><dt>{title}</dt>'
        f'<dd class="rs-figure">{figure}</dd><dd><small>{note}</small></dd></div>'
    )


def _headline(result: Result, truth: TrueValue | None, time_unit: str) -> str:
    asked, interval = result.settings, result.interval
    event = _event(asked, time_unit)
    details = []
    if interval.estimate is None:
        words = f'<p class="rs-waiting">{_why_no_figure(result)}</p>'
        details.append(f"For the chance of {event}")
    else:
        figure = _figure_of(asked, interval.estimate, interval.rel_half_width, time_unit)
        ends = _ends(asked, interval, time_unit)
        ends = f" <em>({exact_percent(asked.confidence)} interval {ends}).</em>" if ends else "."
        words = f"<p><strong>{figure}</strong> chance of {event}{ends}</p>"
        if result.trusted and 0 < interval.estimate < _LIKELY:
            details.append(f"About 1 in {number(1 / interval.estimate, 2)}")
    if asked.horizon and asked.downtime:
        details.append(f"The SLA is {availability(Sla(asked.horizon, asked.downtime).unavailability)} uptime")
    details.append("Starts with every unit working")
    if truth:
        details.append(_exact(asked, truth, time_unit))
    return (
        f'<div class="rs-headline {_tone(result)}">{words}'
        f"<small>{' · '.join(details)}</small>{_reasons(result)}</div>"
    )


def _event(asked: Settings, time_unit: str) -> str:
    if not asked.downtime:
        return mishap(asked, time_unit)
    period, allowed = (exact_duration((t or 0) * HOURS[time_unit]) for t in (asked.horizon, asked.downtime))
    one = f"a single {period.removeprefix('1 ')}" if period.startswith("1 ") else f"one period of {period}"
    return f"breaking the SLA in <b>{one}</b>, with more than {allowed} down"


def _figure(title: str, result: Result, truth: TrueValue | None, time_unit: str) -> str:
    interval = result.interval
    figure = "–"
    if interval.estimate is not None:
        figure = (
            f"<b>{_figure_of(result.settings, interval.estimate, interval.rel_half_width, time_unit)}</b>"
        )
    ends = _ends(result.settings, interval, time_unit)
    if result.trusted and interval.estimate and result.settings.measure == "interval-unavailability":
        ends += f" · {nines(interval.estimate)}"
    lines = [ends, _exact(result.settings, truth, time_unit) if truth else ""]
    notes = "".join(f"<dd><small>{line}</small></dd>" for line in lines if line)
    reasons = _reasons(result)
    return (
        f'<div class="{_tone(result)}" data-measure="{result.settings.measure}"><dt>{title}</dt>'
        f'<dd class="rs-figure">{figure}</dd>{notes}{reasons and f"<dd>{reasons}</dd>"}</div>'
    )


def _figure_of(asked: Settings, value: float, width: float | None, time_unit: str) -> str:
    return mission_terms(asked, value, width, time_unit)[0]


def _ends(asked: Settings, interval: Interval, time_unit: str) -> str:
    """The interval in words: `0.752% to 0.764%`, `8.1 to 8.3 minutes`, or the one bound that is known."""
    return span(interval, lambda end, width: _figure_of(asked, end, width, time_unit)) or ""


def _exact(asked: Settings, truth: TrueValue, time_unit: str) -> str:
    value, width = truth.value, truth.uncertainty
    if width > _EXACT_WIDTH:
        words = _ends(asked, Interval(value, value * (1 - width), value * (1 + width), width), time_unit)
    else:
        words = _figure_of(asked, value, _EXACT_WIDTH, time_unit)
    return f'<span class="rs-exact">Exact solver: {words}</span>'


def _why_no_figure(result: Result) -> str:
    if result.error:
        return "This could not be worked out"
    if result.phase == "compiling":
        return "Compiling the simulator, this once only…"
    return "The run ended with no answer" if result.phase == "finished" else "Working it out…"


def _tone(result: Result) -> str:
    return f"rs-{verdict_on(result).name.lower()}"


def _reasons(result: Result) -> str:
    verdict = verdict_on(result)
    reasons = [sentence(result.error)] if result.error else result.warnings
    if verdict is Verdict.TRUSTED or not reasons:
        return ""
    empty = verdict in (Verdict.UNSETTLED, Verdict.DOUBTFUL) and result.interval.estimate is None
    label = "No answer" if empty else verdict.value.capitalize()
    return f'<div class="rs-reasons"><b>{label}.</b> {escape(" ".join(reasons))}</div>'
