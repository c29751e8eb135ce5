"""An upper bound on the time to get back to all-up, for what a truncation leaves out."""

import math

import numpy as np
from scipy import special

from engine.exact.space import Array
from engine.model.system import Group, Model

# With these a failed unit may be under no repair while crews are free, which the bound has no term for.
_UNBOUNDED = ("repairable", "start_at", "stock", "repair_delay")


def unbounded_by(model: Model) -> list[str]:
    """The model's couplings under which there is no bound on the time to all-up."""
    return [
        key for key in model.couplings if key in _UNBOUNDED and (key != "repairable" or model.never_repaired)
    ]


def recovery_bound(model: Model, most_failed: int) -> float:
    """An upper bound, possibly infinite, on the mean time to all-up from any state that one failure or shock
    leads to from at most `most_failed` units down.

    No state with n units down is repaired more slowly than by the fewest crews that n units can keep busy,
    all in the slowest mode. None fails faster than with the n least prone units down and every factor above 1
    in force. Let t(n) be the time to step down from n at those rates; then t(1) + ... + t(n) falls by at
    least one for each unit of time, so it is a bound.
    """
    if unbounded_by(model):
        return math.inf
    units, failing = model.units, [model.groups[at] for at in model.failing]
    slowest = min(mode.repair_rate for group in failing for mode in group.modes)
    crews = min(pool.crews or units for pool in model.crew_pools)
    per_job = max(group.count if group.repair_together else 1 for group in failing)
    unit_rates = np.repeat(
        [(group.failure_rate or 0.0) * _worst_factor(group) for group in model.groups],
        [group.count for group in model.groups],
    )
    fastest = np.concatenate([[0.0], np.cumsum(np.sort(unit_rates)[::-1])])[::-1]
    failures = np.minimum(fastest, _own_rate_bound(model))
    reach, shocks = _jump_tails(model)
    steps = np.zeros(units + len(reach) + 1)
    with np.errstate(over="ignore", invalid="ignore"):
        for failed in range(units, 0, -1):
            setback = (failures[failed] * reach + shocks) @ steps[failed + 1 : failed + 1 + len(reach)]
            steps[failed] = (1 + setback) / (slowest * min(math.ceil(failed / per_job), crews))
        return float(np.nan_to_num(steps[: most_failed + len(reach) + 1].sum(), nan=np.inf, posinf=np.inf))


def failure_rate_bound(model: Model) -> float:
    """An upper bound, for any state, on the rate of the failures and shocks."""
    return _own_rate_bound(model) + sum(rate for rate, _ in _shocks(model))


def _worst_factor(group: Group) -> float:
    return math.prod(max(entry.factor, 1) for entry in group.rate_factors)


def _own_rate_bound(model: Model) -> float:
    return sum(group.rate_with(0) * _worst_factor(group) for group in model.groups)


def _shocks(model: Model) -> list[tuple[float, Array]]:
    """Each common cause and beta factor at its worst: its rate, and the law of how many units it takes."""
    shocks = []
    for cause in model.common_causes:
        exposed = sum(model.groups[model.index[name]].count for name in cause.strikes)
        shocks.append((cause.failure_rate, _binomial(exposed, cause.probability)))
    for group in model.groups:
        if group.beta and group.failure_rate:
            shocks.append((group.beta * group.failure_rate * _worst_factor(group), _binomial(group.count, 1)))
    return shocks


def _jump_tails(model: Model) -> tuple[Array, Array]:
    """For j from 0: the largest chance that a unit's own failure takes more than j units down in all, and the
    total rate of the shocks that do.

    No unit is called twice in one instant, so the failures to start are at most those of calling every unit.
    """
    duds = np.ones(1)
    for group in model.groups:
        if group.may_fail_to_start:
            duds = np.convolve(duds, _binomial(group.count, group.start_failure))

    def tail(law: Array) -> Array:
        return np.cumsum(np.convolve(law, duds)[::-1])[::-1][1:]

    own = []
    for chances in {tuple(entry.probability for entry in group.propagates) for group in model.groups}:
        law = np.array([0.0, 1.0])
        for chance in chances:
            law = np.convolve(law, [1 - chance, chance])
        own.append(tail(law))
    shared = [rate * tail(law) for rate, law in _shocks(model)]
    reach, shocks = np.zeros((2, max(map(len, own + shared))))
    for each in own:
        reach[: len(each)] = np.maximum(reach[: len(each)], each)
    for each in shared:
        shocks[: len(each)] += each
    return reach, shocks


def _binomial(count: int, chance: float) -> Array:
    hits = np.arange(count + 1.0)
    orders = special.gammaln(count + 1) - special.gammaln(hits + 1) - special.gammaln(count - hits + 1)
    law: Array = np.exp(orders + special.xlogy(hits, chance) + special.xlog1py(count - hits, -chance))
    return law
