"""The event table: what can happen to a model, at what rate, and what follows from it.

This is the one place that turns a model's keys into failures, repairs and crews. The simulator, the steering
of `auto`, the adviser and the PRISM export all read the table and not the keys. The exact solver reads the
keys for itself (`exact/transitions.py`), so that the tests can check each against the other.

Groups are known by their positions in `Model.groups`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Floats, Ints, floats, spans
from engine.model.conditions import Condition
from engine.model.system import Discipline, Group, Model, RateFactor, Stock


class Strike(NamedTuple):
    """A failure's chance to take a working unit of `target` down with it. With none left, nothing happens."""

    target: int
    probability: float


class Failure(NamedTuple):
    """One of a group's `units` fails, and then each of `strikes` is drawn in turn.

    Up to `active` working units run at `unit_rate`, and the others stand by at `standby_factor` times that.
    None runs while `standby_for` holds. Each spare that is then called fails with the chance `start_failure`.
    The share `beta` of the rate belongs to the group's `Shock`, and `factors` multiply both.
    """

    group: int
    units: int
    active: int
    unit_rate: float
    standby_factor: float
    strikes: tuple[Strike, ...]
    beta: float
    factors: tuple[RateFactor, ...]
    standby_for: Condition | None
    start_failure: float  # 0 where no spare is ever called


class Shock(NamedTuple):
    """A common cause. Each of its strikes is drawn once for every working unit of the target."""

    rate: float  # for a beta factor: while a unit runs, and before the group's `factors`
    strikes: tuple[Strike, ...]
    group: int | None  # the group whose beta factor this is


class Logistics(NamedTuple):
    """A failed unit's way back. It waits out the `delay`, then for a part, and then for a crew."""

    pool: int | None  # a position in `EventTable.pools`; None if it is never repaired
    stock: int | None
    delay: float  # its mean
    together: bool  # one job mends all the group's units that have come as far as the crews


class Repair(NamedTuple):
    """One repair mode of a group. A failed unit draws its mode by `probability` when a crew takes it."""

    group: int
    probability: float
    rate: float  # with a whole crew at work on it


class QueueDiscipline(NamedTuple):
    """Which failed units the crews work on when there are more of them than crews."""

    interrupts: bool = False  # nothing waits: every failed unit is a job at once, and the crews are shared
    by_priority: bool = False  # jobs share only the crews that those of higher priority leave
    in_order: bool = True  # a freed crew takes the oldest ticket in the queue, and otherwise one at random
    by_group: bool = False  # a group holds one ticket, however many of its units wait


DISCIPLINES: dict[Discipline, QueueDiscipline] = {
    "fcfs": QueueDiscipline(),
    "random-unit": QueueDiscipline(in_order=False),
    "random-group": QueueDiscipline(in_order=False, by_group=True),
    "shared": QueueDiscipline(interrupts=True),
    "priority": QueueDiscipline(interrupts=True, by_priority=True),
}


@dataclass(frozen=True)
class CrewPool:
    """Repair crews that serve one queue."""

    crews: int  # at most `units`, which also stands for unlimited crews
    units: int  # that they look after
    discipline: QueueDiscipline
    start_at: int  # idle crews set out once so many of their units are down, or the system is

    @property
    def is_short(self) -> bool:
        """Whether more units can be down than there are crews."""
        return self.crews < self.units

    @property
    def places(self) -> int:
        """How many jobs can be under way at once. Further failed units wait in the queue."""
        return self.units if self.discipline.interrupts else self.crews

    @property
    def queues(self) -> bool:
        return self.places < self.units


@dataclass(frozen=True, eq=False)
class EventTable:
    failures: tuple[Failure, ...]  # by group
    repairs: tuple[tuple[Repair, ...], ...]  # by group; none for a group that never loses a unit
    priorities: tuple[int, ...]  # by group, the highest served first; all 0 where they decide nothing
    logistics: tuple[Logistics, ...]  # by group
    pools: tuple[CrewPool, ...]
    stocks: tuple[Stock, ...]
    shocks: tuple[Shock, ...]  # the model's common causes, and then its beta factors

    @property
    def pool(self) -> CrewPool:
        """The crews of a model with no couplings, which are all in one pool."""
        return self.pools[0]

    @property
    def strikes_by_cause(self) -> list[tuple[Strike, ...]]:
        """The strikes of each group's failure, and then of each shock."""
        return [failure.strikes for failure in self.failures] + [shock.strikes for shock in self.shocks]

    @cached_property
    def first_rate(self) -> Ints:
        """Where each group's part of `rates` begins."""
        return spans([failure.units + 1 for failure in self.failures])[0]

    @cached_property
    def rates(self) -> Floats:
        """Every group's failure rate with 0, 1, ... and all of its units down, laid end to end.

        These take no account of a model's couplings.
        """
        columns = floats([(f.units, f.active, f.unit_rate, f.standby_factor) for f in self.failures])
        rows = columns[:, 0].astype(int) + 1
        units, active, unit_rate, standby_factor = np.repeat(columns, rows, axis=0).T
        working = units - (np.arange(len(units)) - np.repeat(self.first_rate, rows))
        running = np.minimum(working, active)
        return floats(unit_rate * (running + standby_factor * (working - running)))

    def rate(self, group: int, failed: int) -> float:
        return float(self.rates[self.first_rate[group] + failed])

    @cached_property
    def all_up_rates(self) -> Floats:
        """Each group's failure rate while none of its units is down."""
        return floats(self.rates[self.first_rate])

    @cached_property
    def strike_rates(self) -> dict[int, dict[int, float]]:
        """By target and then by cause: how often a strike comes while every unit is up."""
        rates: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for failure in self.failures:
            for target, probability in failure.strikes if failure.unit_rate else ():
                rates[target][failure.group] += self.rate(failure.group, 0) * probability
        return {target: dict(causes) for target, causes in rates.items()}

    @cached_property
    def struck_rates(self) -> Floats:
        """Each group's `strike_rates`, summed over the causes."""
        return floats([sum(self.strike_rates.get(f.group, {}).values()) for f in self.failures])

    @cached_property
    def repair_times(self) -> Floats:
        """Each group's mean repair time with a whole crew; 0 for a group that never loses a unit."""
        return floats([sum(mode.probability / mode.rate for mode in modes) for modes in self.repairs])


@lru_cache(maxsize=16)
def events_of(model: Model) -> EventTable:
    """Raises `InputError` for a model that has down probabilities in place of rates."""
    model.require_rates()
    pool_of = {pool.id: at for at, pool in enumerate(model.crew_pools)}
    stock_of: dict[str | None, int] = {stock.id: at for at, stock in enumerate(model.stocks)}
    logistics = tuple(
        Logistics(
            pool_of.get(g.pool) if g.repairable else None,
            stock_of.get(g.stock),
            g.repair_delay,
            g.repair_together,
        )
        for g in model.groups
    )
    pools = _pools(model, logistics)
    ranked = {at for at, pool in enumerate(pools) if pool.is_short and pool.discipline.by_priority}
    return EventTable(
        failures=tuple(_failure(model, at, group) for at, group in enumerate(model.groups)),
        repairs=tuple(
            tuple(Repair(at, mode.probability, mode.repair_rate) for mode in group.modes)
            for at, group in enumerate(model.groups)
        ),
        priorities=tuple(
            g.priority * (own.pool in ranked) for g, own in zip(model.groups, logistics, strict=True)
        ),
        logistics=logistics,
        pools=pools,
        stocks=model.stocks,
        shocks=tuple(_shocks(model)),
    )


def _failure(model: Model, at: int, group: Group) -> Failure:
    return Failure(
        at,
        group.count,
        group.active,
        group.failure_rate or 0.0,
        group.standby_factor,
        tuple(Strike(model.index[entry.to], entry.probability) for entry in group.propagates),
        group.beta,
        group.rate_factors,
        group.standby_for,
        group.start_failure * group.may_fail_to_start,
    )


def _pools(model: Model, logistics: tuple[Logistics, ...]) -> tuple[CrewPool, ...]:
    units = Counter[int | None]()
    for group, own in zip(model.groups, logistics, strict=True):
        units[own.pool] += group.count
    sizes = [max(units[at], 1) for at in range(len(model.crew_pools))]
    return tuple(
        CrewPool(min(pool.crews or size, size), size, DISCIPLINES[pool.discipline], pool.start_at)
        for pool, size in zip(model.crew_pools, sizes, strict=True)
    )


def _shocks(model: Model) -> Iterator[Shock]:
    for cause in model.common_causes:
        strikes = tuple(Strike(model.index[name], cause.probability) for name in cause.strikes)
        yield Shock(cause.failure_rate, strikes, None)
    for at, group in enumerate(model.groups):
        if group.beta and group.failure_rate:
            yield Shock(group.beta * group.failure_rate, (Strike(at, 1.0),), at)
