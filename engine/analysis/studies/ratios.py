"""Comparing the estimates of independent runs."""

import math
from collections.abc import Sequence
from statistics import NormalDist

from engine.measures import MEASURES
from engine.results import Interval
from engine.settings import Settings


def more_is_better(measure: str) -> bool:
    """Whether a larger value is better.

    That holds where the rare event is in the denominator, as in the MTTF.
    """
    return MEASURES[measure].top != MEASURES[measure].rare


def ratio_of(top: Interval, bottom: Interval) -> Interval:
    """Fieller's interval for the ratio of two independent estimates, at the confidence that they share.

    With the relative half-widths a of `top` and b of `bottom`, its ends are ratio × (1 ± √(a² + b² − a²b²)) /
    (1 − b²). It has no upper end if the interval of `bottom` reaches zero.
    """
    if not (top.estimate and bottom.estimate):
        return Interval()
    ratio, above, below = top.estimate / bottom.estimate, top.rel_half_width, bottom.rel_half_width
    if above is None or below is None or min(above, below) >= 1:
        return Interval(ratio)
    reach = math.sqrt(above**2 + below**2 - (above * below) ** 2)
    low = ratio * max(1 - above**2, 0.0) / (1 + reach)
    if below >= 1:
        return Interval(ratio, low)
    high = ratio * (1 + reach) / (1 - below**2)
    return Interval(ratio, low, high, (high - low) / 2 / ratio)


def normal_quantile(confidence: float) -> float:
    """The number of standard errors in the half-width of a two-sided normal interval."""
    return NormalDist().inv_cdf((1 + confidence) / 2)


def side_of(interval: Interval, value: float) -> int:
    """1 if the whole interval is at or above the value, −1 if at or below it, and otherwise 0."""
    if interval.low is not None and interval.low >= value:
        return 1
    return -1 if interval.high is not None and interval.high <= value else 0


def merit_of(interval: Interval, value: float, measure: str) -> int:
    """1 if the whole interval is on the better side of the value, −1 if on the worse, and otherwise 0."""
    return side_of(interval, value) * (1 if more_is_better(measure) else -1)


def bonferroni(confidence: float, intervals: int) -> float:
    """The standard errors in each half-width, if so many intervals are to hold at once with a confidence."""
    return normal_quantile(1 - (1 - confidence) / max(intervals, 1))


def is_better(one: Interval, other: Interval, measure: str, wider: float = 1.0) -> bool:
    """Whether one estimate is significantly better than another, with both intervals made so much `wider`."""
    top, bottom = (
        Interval(at.estimate, rel_half_width=wider * (at.rel_half_width or 0)) for at in (one, other)
    )
    return top.estimate != bottom.estimate and merit_of(ratio_of(top, bottom), 1, measure) == 1


def level_with_first(ranked: Sequence[Interval], asked: Settings) -> list[bool]:
    """For each interval of a ranking, whether it is not significantly worse than the first.

    The first was chosen for looking best, so the confidence has a Bonferroni correction over all pairs.
    """
    wider = bonferroni(asked.confidence, math.comb(len(ranked), 2)) / normal_quantile(asked.confidence)
    return [not is_better(ranked[0], each, asked.measure, wider) for each in ranked]


def gain_of(ratio: Interval, measure: str) -> Interval:
    """The share by which a measure improves, given the ratio of new to old.

    A gain of 0.3 is 30% less downtime, or 30% more MTTF.
    """
    sign = 1 if more_is_better(measure) else -1
    gain, *ends = (None if at is None else sign * (at - 1) for at in (ratio.estimate, ratio.low, ratio.high))
    low, high = ends[::sign]
    if gain and low is not None and high is not None:
        return Interval(gain, low, high, (high - low) / 2 / abs(gain))
    return Interval(gain, low, high)
