"""A figure read off weighted samples, with its interval."""

import math
from typing import NamedTuple

from engine.arrays import Floats
from engine.measures import MEASURES, STATIC
from engine.results import Interval
from engine.stats.intervals import Estimate
from engine.stats.trust import FEWEST_EFFECTIVE


class Reading(NamedTuple):
    interval: Interval
    trusted: bool


def reading_of(
    values: Floats, samples: int, confidence: float, least_variance: float = 0.0, *, chance: bool = True
) -> Reading:
    """The mean of `samples` values, of which the zeros may be left out.

    `least_variance` is a relative variance that the mean is known to have, whatever the values show.
    """
    if not (largest := values.max(initial=0.0)) > 0:
        return Reading(Interval(), False)
    scaled = values / largest
    effective = float(scaled.sum() ** 2 / (scaled**2).sum())
    # As in a run, one more deviation as large as a typical value is counted.
    variance = max(1 / effective - 1 / samples, least_variance) + effective**-2
    found = Estimate(float(values.sum()) / samples, math.sqrt(variance), samples)
    interval = found.interval(MEASURES[STATIC if chance else "mttf"], confidence)
    return Reading(interval, effective >= FEWEST_EFFECTIVE and variance <= 1 / FEWEST_EFFECTIVE + 0.01)
