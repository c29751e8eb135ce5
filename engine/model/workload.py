"""How busy a system is, roughly. It sizes warm-ups and chooses methods, and never enters an estimate."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.model.events import events_of
from engine.model.mean_times import BUSIEST, mean_down_times, mean_failure_rates, offered_loads
from engine.model.system import Group, Model

_RELAXATIONS_TO_FORGET = 12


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
    offered = offered_loads(model, rates)
    # A busy queue forgets its length slowly, but no more slowly than its crews could mend all their units.
    queueing = np.minimum((1 - np.minimum(offered, BUSIEST)) ** -2, [p.units / p.crews for p in events.pools])
    # A unit waits on average for half of the time that deferred crews take to set out.
    waits = [stock.lead_time for stock in events.stocks]
    waits += [
        queueing[events.logistics[at].pool or 0] / mode.rate
        for at in np.flatnonzero(rates)
        for mode in events.repairs[at]
    ]
    slowest = float(max([*waits, *times[rates > 0] * (2 if "start_at" in model.couplings else 1)]))
    return Workload(
        failed=failed,
        typical_failed=round(failed.sum()),
        events_per_cycle=2 * math.exp(min(away, 600)),
        event_rate=event_rate,
        warm_up=_RELAXATIONS_TO_FORGET * slowest,
        offered=float(offered.max()),
    )


def _relaxation_time(group: Group, queues: bool) -> float:
    """A unit that is on its own forgets its state at the rate λ + μ, however slow its repair."""
    alone = not queues and len(group.modes) == 1 and group.active == group.count
    return 1 / (min(mode.repair_rate for mode in group.modes) + alone * (group.failure_rate or 0.0))
