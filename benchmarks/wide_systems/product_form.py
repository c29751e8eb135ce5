"""True values where the long-run law has a product form.

Unit i fails at the rate λᵢ and is repaired at μᵢ. With c shared crews, a set S of n failed units has a
chance in proportion to f(n) ∏ λᵢ/μᵢ over i in S, where f(n) = ∏ k / min(k, c) over k ≤ n. Unlimited crews
are c = ∞. A queue, first come first served or at random, has the same law if all μᵢ are equal.
"""

import math
from functools import reduce

import numpy as np

from benchmarks.wide_systems.down_sets import Array, DownSets

_GAUSS_POINTS = 24
_COMPLEX_STEP = 1e-30


def unavailability(down_sets: DownSets, odds: Array, crews: float = math.inf) -> float:
    """`odds` are λ/μ; or q / (1 − q), for independent units that are down with the chances q."""
    return float(_down_by_size(down_sets, odds) @ _scale(odds, crews))


def failure_frequency(down_sets: DownSets, failure: Array, repair: Array, crews: float) -> float:
    """The flow of repairs out of down states, less the flow of failures out of them.

    The chain is reversible, so the moves between two down states cancel, and the recoveries remain.
    """
    odds = failure / repair

    def summed_over_failed(rates: Array) -> Array:
        # The derivative at h = 0 of ∏ (1 + h rateᵢ) is Σ rateᵢ, and a complex step takes it without rounding.
        return np.asarray(
            _down_by_size(down_sets, odds * (1 + 1j * _COMPLEX_STEP * rates)).imag / _COMPLEX_STEP
        )

    share_of_a_crew = np.minimum(1, crews / np.maximum(1, np.arange(len(odds) + 1)))
    repairs = share_of_a_crew * summed_over_failed(repair)
    failures = failure.sum() * _down_by_size(down_sets, odds) - summed_over_failed(failure)
    return float((repairs - failures) @ _scale(odds, crews))


def interval_unavailability(down_sets: DownSets, failure: Array, repair: Array, horizon: float) -> float:
    """The mean from 0 to `horizon` of the chance to be down, for independent units that start up.

    The chance rises within a few repair times and then levels off, so the Gauss points are spread in
    u = log(1 + t / τ), where τ is the shortest mean repair time.
    """
    shortest = 1 / repair.max()
    span = math.log1p(horizon / shortest)
    total = 0.0
    for point, weight in zip(*np.polynomial.legendre.leggauss(_GAUSS_POINTS), strict=True):
        time = shortest * math.expm1(span * (point + 1) / 2)
        down = -failure / (failure + repair) * np.expm1(-(failure + repair) * time)
        total += weight * span / 2 * (time + shortest) * unavailability(down_sets, down / (1 - down))
    return float(total / horizon)


def _down_by_size(down_sets: DownSets, odds: Array) -> Array:
    return down_sets.mass(odds, np.zeros(len(odds), int))


def _scale(odds: Array, crews: float) -> Array:
    """f(n) for each n, over the sum that makes the chances add up to 1."""
    sizes = np.arange(1, len(odds) + 1)
    factors = np.cumprod([1, *(sizes / np.minimum(sizes, crews))])
    all_by_size = reduce(np.convolve, (np.array([1, each]) for each in odds))
    return np.asarray(factors / (factors @ all_by_size))
