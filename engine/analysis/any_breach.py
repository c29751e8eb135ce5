"""The chance that an SLA is broken in any of its periods within a horizon.

If each period is broken with the chance p, independently of the others, then at least one of n is broken
with the chance 1 − (1 − p)^n. That rises with p, so it takes the ends of p's interval to the ends of its own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from engine.analysis.figures import chance, duration, exact_duration, span
from engine.model.system import Model
from engine.model.units import HOURS
from engine.results import Interval, Result

# Periods hang together through the repairs that span their ends. So the formula is off by roughly the ratio
# of a repair time to the period, and past this ratio the reader is told.
_LONG_REPAIR = 0.05
_BOUND_WIDTH = 0.01  # a nominal half-width, which prints a bound with three digits


@dataclass(frozen=True)
class AnyBreach:
    periods: float  # in the horizon; need not be whole
    interval: Interval  # only an upper bound, if the horizon is shorter than one period

    @property
    def cuts_a_period(self) -> bool:
        return not self.periods.is_integer()

    @property
    def figure(self) -> str:
        """The estimate, or else the upper bound; empty if neither is known."""
        estimate, high = self.interval.estimate, self.interval.high
        if estimate is not None:
            return chance(estimate, self.interval.rel_half_width)
        return "" if high is None else f"at most {chance(high, _BOUND_WIDTH)}"


def any_breach(in_one_period: Interval, period: float, horizon: float) -> AnyBreach:
    """The chance of at least one breach within the horizon.

    A period that the horizon cuts short is broken with some chance between 0 and p. So the interval's lower
    end leaves it out, the upper end counts it in full, and the estimate counts it in proportion.
    """
    periods = horizon / period
    if math.isclose(periods, round(periods)):
        periods = float(round(periods))
    high = _in_any(in_one_period.high, math.ceil(periods))
    if periods < 1:
        return AnyBreach(periods, Interval(high=high))
    estimate, low = _in_any(in_one_period.estimate, periods), _in_any(in_one_period.low, math.floor(periods))
    width = (high - low) / 2 / estimate if estimate and low is not None and high is not None else None
    return AnyBreach(periods, Interval(estimate, low, high, width))


def assumption_in_words(breach: AnyBreach, model: Model, period: float) -> str:
    """What the figure takes for granted, and a warning if the model's repairs are too long for that."""
    if breach.periods < 1:
        return "The horizon ends before the first period does, so a breach within it is less likely still."
    words = "The figure for any breach assumes independent periods, each starting with every unit working."
    if breach.cuts_a_period:
        whole = math.floor(breach.periods)
        words += (
            f" The horizon cuts the last one short, so the interval spans {whole:,} to {whole + 1:,} periods."
        )
    if "start_at" in model.features:
        words += " Take it as rough: under deferred repair, a period often starts with units down."
    elif (longest := _longest_repair(model)) > _LONG_REPAIR * period:
        words += (
            f" Take it as rough: a repair can take {duration(longest * HOURS[model.time_unit])} on average, "
            "which is not short beside a period."
        )
    return words


def periods_are_alike(model: Model) -> bool:
    """Whether the formula applies. Where parts are never repaired, each period is riskier than the last."""
    return not model.never_repaired


def _longest_repair(model: Model) -> float:
    """The longest mean time that a unit is down with a crew at hand, if its shelf is empty."""
    lead_times: dict[str | None, float] = {stock.id: stock.lead_time for stock in model.stocks}
    return max(
        group.repair_delay + lead_times.get(group.stock, 0.0) + 1 / mode.repair_rate
        for group in (model.groups[at] for at in model.failing)
        for mode in group.modes
    )


def any_breach_in_words(results: Sequence[Result], model: Model) -> str:
    """The chance with its interval and assumption, if these are a mission's results that call for it."""
    by_measure = {result.settings.measure: result for result in results}
    sla, outage = by_measure.get("downtime-exceeds"), by_measure.get("unreliability")
    if not (sla and outage and sla.trusted and sla.settings.downtime and periods_are_alike(model)):
        return ""
    period, horizon = sla.settings.horizon or 0, outage.settings.horizon or 0
    breach = any_breach(sla.interval, period, horizon)
    if breach.periods == 1:
        return ""
    figure = breach.figure + f" ({span(breach.interval, chance)})" * (breach.periods > 1)
    within = exact_duration(horizon * HOURS[model.time_unit])
    return f"The chance of any breach in {within} is {figure}. {assumption_in_words(breach, model, period)}"


def _in_any(p: float | None, periods: float) -> float | None:
    """1 − (1 − p)^periods, in a form that keeps the digits of a chance far below 1e-16."""
    if p is None:
        return None
    return 1.0 if p >= 1 else -math.expm1(periods * math.log1p(-max(p, 0.0)))
