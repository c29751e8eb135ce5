"""How busy a system is, roughly. It sizes warm-ups and chooses methods, and never enters an estimate."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.model.conditions import Condition
from engine.model.events import events_of
from engine.model.system import Group, Model

_RELAXATIONS_TO_FORGET = 12
_BUSIEST = 0.9  # crews count as no busier than this, since their units are finitely many


@dataclass(frozen=True)
class Workload:
    failed: NDArray[np.float64]  # mean failed units of each group
    typical_failed: int  # the number of failed units that the chain visits most
    events_per_cycle: float  # from all-up to all-up
    event_rate: float
    warm_up: float  # time after which the start from all-up is forgotten
    offered: float  # repair work that arrives while all is up, over what the crews can do

    @property
    def warm_up_events(self) -> float:
        return self.warm_up * self.event_rate

    @property
    def seldom_all_up(self) -> bool:
        """Whether cycles from all-up cost more than chains that are warmed up."""
        return self.events_per_cycle > max(1000, self.warm_up_events)


@lru_cache(maxsize=16)
def workload_of(model: Model) -> Workload:
    """Treats the number of failed units as a birth-death chain.

    With n units down, a unit is taken to be down with odds in proportion to its failure rate times
    its repair time. That gives the rates up and down from n.
    """
    if model.couplings:
        return _coupled_workload(model)
    groups, events = model.groups, events_of(model)
    counts = np.array([group.count for group in groups], float)
    repair_times, rates = events.repair_times, events.all_up_rates + events.struck_rates
    odds = rates / counts * repair_times
    live = odds > 0
    pressure = np.geomspace(1e-3 / (odds @ counts), 1e3 / odds[live].min(), 400)[:, None]
    down = counts * (pressure * odds) / (1 + pressure * odds)
    totals = down.sum(axis=1)
    levels = np.arange(int(counts[live].sum()) + 1)
    births = np.interp(levels, totals, (rates / (1 + pressure * odds)).sum(axis=1))
    speeds = np.interp(levels, totals, down[:, live] @ (1 / repair_times[live]) / totals)
    deaths = speeds * np.minimum(levels, events.pool.crews)
    log_odds = np.concatenate([[0.0], np.cumsum(np.log(births[:-1] / deaths[1:]))])
    share = np.exp(log_odds - log_odds.max())
    share /= share.sum()
    visits = share * (births + deaths)
    mean = share @ levels
    event_rate = float(visits.sum())
    queues = events.pool.is_short
    slowest = max(_relaxation_time(groups[at], queues) for at in np.flatnonzero(live))
    queueing = max(2 * (share @ (levels - mean) ** 2), mean) / (event_rate / 2) if queues else 0.0
    usual_odds = odds * np.interp(mean, [0, *totals], [0, *pressure[:, 0]])
    return Workload(
        failed=counts * usual_odds / (1 + usual_odds),
        typical_failed=int(np.argmax(visits)),
        events_per_cycle=event_rate / max(visits[0], event_rate * 1e-300),
        event_rate=event_rate,
        warm_up=_RELAXATIONS_TO_FORGET * float(max(slowest, queueing)),
        offered=float(rates @ repair_times) / events.pool.crews,
    )


def _coupled_workload(model: Model) -> Workload:
    """Treats the groups as independent, each with its `mean_down_times`."""
    events, counts = events_of(model), np.array([group.count for group in model.groups], float)
    rates, times = mean_failure_rates(model), mean_down_times(model)
    lost = np.array([own.pool is None for own in events.logistics]) & (rates > 0)
    odds = rates / counts * times
    failed = counts * odds / (1 + odds)
    lasting = rates / (1 + odds)
    orders = sum(
        rate * events.stocks[own.stock].lead_time
        for rate, own in zip(lasting.tolist(), events.logistics, strict=True)
        if own.stock is not None
    )
    event_rate = float(
        (lasting * [2 + (own.stock is not None) + (own.delay > 0) for own in events.logistics]).sum()
    )
    away = float((counts * np.log1p(odds))[~lost].sum()) + orders
    offered = _offered(model, rates)
    # A busy queue forgets its length slowly, but no more slowly than its crews could mend all their units.
    queueing = np.minimum(
        (1 - np.minimum(offered, _BUSIEST)) ** -2, [p.units / p.crews for p in events.pools]
    )
    waits = [stock.lead_time for stock in events.stocks]
    waits += [
        queueing[events.logistics[at].pool or 0] / mode.rate
        for at in np.flatnonzero(rates)
        for mode in events.repairs[at]
    ]
    slowest = float(max([*waits, *times[rates > 0]]))
    return Workload(
        failed=failed,
        typical_failed=round(failed.sum()),
        events_per_cycle=2 * math.exp(min(away, 600)),
        event_rate=event_rate,
        warm_up=_RELAXATIONS_TO_FORGET * slowest,
        offered=float(offered.max()),
    )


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
    offered, times = _offered(model, rates), events.repair_times.copy()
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
        times[at] /= 1 - min(offered[own.pool], _BUSIEST) ** pool.crews
        times[at] += own.delay + (min(pool.start_at, pool.units) - 1) / (2 * of_pool[own.pool])
        if own.stock is not None:
            times[at] += (
                empty[own.stock] * events.stocks[own.stock].lead_time / (events.stocks[own.stock].size + 1)
            )
    return times


def chance_of_more(count: int, mean: float) -> float:
    """The chance that a Poisson number with this mean exceeds `count`."""
    from scipy.special import gammainc  # slow to import, and a model without couplings does without it

    return float(gammainc(count + 1, mean)) if count >= 0 else 1.0


def _offered(model: Model, rates: NDArray[np.float64]) -> NDArray[np.float64]:
    """By pool, the repair work that arrives over what its crews can do; 0 where no unit ever waits."""
    events = events_of(model)
    pools = [own.pool or 0 for own in events.logistics]
    work = np.bincount(pools, rates * events.repair_times, len(events.pools))
    return np.array(work * [pool.is_short / pool.crews for pool in events.pools])


def _relaxation_time(group: Group, queues: bool) -> float:
    """A unit that is on its own forgets its state at the rate λ + μ, however slow its repair."""
    alone = not queues and len(group.modes) == 1 and group.active == group.count
    return 1 / (min(mode.repair_rate for mode in group.modes) + alone * (group.failure_rate or 0.0))
