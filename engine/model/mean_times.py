"""Rough means for a coupled model: how often a group fails, and how long a unit then stays down.

Like the workload that is made from them, they choose methods and never enter an estimate.
"""

from collections import defaultdict
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.model.conditions import Condition
from engine.model.events import events_of
from engine.model.system import Model

BUSIEST = 0.9  # crews count as no busier than this, since their units are finitely many


@lru_cache(maxsize=16)
def mean_failure_rates(model: Model) -> NDArray[np.float64]:
    """Roughly how often each group of a coupled model loses a unit, from every cause, while it has them all.

    A condition counts as false for the share of time that the groups behind it have a unit in repair.
    """
    events = events_of(model)
    rates = events.all_up_rates + events.struck_rates
    for shock in events.shocks:
        for target, chance in shock.strikes if shock.group is None else ():
            rates[target] += shock.rate * chance * model.groups[target].count
    shares = np.where(events.repair_times > 0, rates * events.repair_times, rates > 0)

    @cache
    def when_false(condition: Condition) -> tuple[float, float]:
        """The share of time for which a condition does not hold, and how often it stops holding."""
        behind = list(model.groups_behind(condition))
        return min(float(shares[behind].sum()), 1.0), float(rates[behind].sum())

    found = rates.copy()
    for failure in events.failures:
        own = events.all_up_rates[failure.group]
        if failure.standby_for:
            share, calls = when_false(failure.standby_for)
            idle = failure.unit_rate * failure.standby_factor * failure.units
            found[failure.group] += (1 - share) * (idle - own) + calls * failure.start_failure
        found[failure.group] += own * sum(
            when_false(f.while_down)[0] * max(f.factor - 1, 0) for f in failure.factors
        )
    return np.maximum(found, 0.0)


@lru_cache(maxsize=16)
def mean_down_times(model: Model) -> NDArray[np.float64]:
    """Roughly how long a failed unit of each group of a coupled model stays down, with all that it waits for.

    One that is never repaired counts with its own life, as that is how long it takes to lose it.
    """
    events, rates = events_of(model), mean_failure_rates(model)
    offered, times = offered_loads(model, rates), events.repair_times.copy()
    of_pool, of_stock = defaultdict[int | None, float](float), defaultdict[int | None, float](float)
    for rate, own in zip(rates.tolist(), events.logistics, strict=True):
        of_pool[own.pool] += rate
        of_stock[own.stock] += rate
    empty = [
        chance_of_more(stock.size - 1, of_stock[at] * stock.lead_time)
        for at, stock in enumerate(events.stocks)
    ]
    for at, own in enumerate(events.logistics):
        if not rates[at]:
            continue
        if own.pool is None:
            times[at] = model.groups[at].count / rates[at]
            continue
        pool = events.pools[own.pool]
        times[at] /= 1 - min(offered[own.pool], BUSIEST) ** pool.crews
        times[at] += own.delay + (min(pool.start_at - 1, pool.units)) / (2 * of_pool[own.pool])
        if own.stock is not None:
            times[at] += (
                empty[own.stock] * events.stocks[own.stock].lead_time / (events.stocks[own.stock].size + 1)
            )
    return times


def chance_of_more(count: int, mean: float) -> float:
    """The chance that a Poisson number with this mean exceeds `count`."""
    from scipy.special import gammainc  # slow to import, and a model without couplings does without it

    return float(gammainc(count + 1, mean)) if count >= 0 else 1.0


def offered_loads(model: Model, rates: NDArray[np.float64]) -> NDArray[np.float64]:
    """By pool, the repair work that arrives over what its crews can do; 0 where no unit ever waits."""
    events = events_of(model)
    pools = [own.pool or 0 for own in events.logistics]
    work = np.bincount(pools, rates * events.repair_times, len(events.pools))
    return np.array(work * [pool.is_short / pool.crews for pool in events.pools])
