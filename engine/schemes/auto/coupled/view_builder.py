"""Which slots a view has: one for everything, or one for each thing that bears on a cut."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from engine.jit.arrays import Ints, Records, floats, ints, spans, table
from engine.model.conditions import AnyOf
from engine.model.events import events_of
from engine.model.mean_times import mean_failure_rates
from engine.model.system import Model
from engine.schemes.auto.coupled.survey import Survey
from engine.schemes.auto.coupled.view import BARE, COARSE, FINE, IGNORED, NO_LIMIT, ViewTables, usual_count
from engine.schemes.auto.lookup import CODE_BITS

MOST_MODES = 16  # of a group, that a key tells apart
_SAME_REPAIR = math.log(3)  # the width of a class of log repair times
_SLOW = 4  # times the mean repair time of a pool's units
_MOST_INFLUENCES = 4  # groups outside a cut with a slot of their own; the others share one
_SPARE_ROOM = 2  # failed units beyond the needed or the usual that a focus slot counts
_MOST_LUMPED = 4  # units of one clause, in a bank with many more
_MOST_IN_ORDER = 3  # units of a cut whose places in the queues a view can tell apart
_AMPLE = 30  # parts beyond the usual orders, and their spread, with which a stock is ignored


class Slot(NamedTuple):
    cap: int = 0
    usual: int = NO_LIMIT  # the most tasks that it has at rest
    focus: bool = False
    signature: int = 0  # of the clauses that it takes
    unit_rate: float = 1.0  # of each unit of lumped clauses
    repair_rate: float = 1.0  # likewise; or of the units outside the focus, as one is found in repair
    mean_square: float = 0.0  # of those units' repair times, where they hold crews that the cut needs
    short_cap: int = 0  # outside the focus: a cap of their own for the units without a part
    beta_slot: int = IGNORED


class ViewSpec(NamedTuple):
    slots: tuple[Slot, ...]
    slot_of: tuple[int, ...]  # by row, stock and pool
    level: int
    code: int  # sets its keys apart from those of other views
    ordered: bool
    whole: bool = False


def whole_view(model: Model, survey: Survey | None) -> ViewSpec:
    """The view whose key is the state.

    It is at rest only while all is up, unless a `survey` says what is usual.
    """
    events = events_of(model)
    groups, stocks = len(model.groups), len(model.stocks)
    failed, orders = (survey.failed, survey.orders) if survey else (np.zeros(groups), np.zeros(stocks))
    slots = [
        Slot(),
        *(Slot(NO_LIMIT, usual_count(mean), focus=True) for mean in failed),
        *[Slot()] * len(events.shocks),
        *(Slot(NO_LIMIT, usual_count(mean)) for mean in orders),
        *[Slot()] * len(events.pools),
    ]
    return ViewSpec(tuple(slots), tuple(range(1, len(slots))), FINE, code=1, ordered=True, whole=True)


def tables_of(model: Model, specs: Sequence[ViewSpec], views: "CutViews | None") -> ViewTables:
    events, (first, last) = events_of(model), spans([len(spec.slots) for spec in specs])
    of_views = {
        name: [getattr(spec, name) for spec in specs] for name in ("level", "code", "ordered", "whole")
    }
    of_slots = zip(*(slot for spec in specs for slot in spec.slots), strict=True)
    lumps, repair_rates, usual = (
        (views.lumps, views.repair_rates, views.usual) if views else (False, 0.0, 0.0)
    )
    return ViewTables(
        views=table(first_slot=first, last_slot=last, **of_views),
        slots=table(**dict(zip(Slot._fields, of_slots, strict=True))),
        slot_of=ints([spec.slot_of for spec in specs]),
        signatures=views.signatures if views else ints([[0]]),
        steps=table(lumps=lumps, repair_rate=repair_rates, usual=usual),
        repair_times=np.append(events.repair_times, np.zeros(len(events.shocks))),
    )


class CutViews:
    """Makes the view of any cut. Cuts of one *shape*, whose clauses have the same signatures, can share one.

    A fine signature tells pools and repair times apart, and a medium one pools. A coarse one keeps only what
    a walk cannot do without: all that makes the clause's units fail, and the stock or the deferred crews that
    they wait for.
    """

    def __init__(
        self, model: Model, members: Sequence[Sequence[int]], steps: Records, survey: Survey
    ) -> None:
        self._model, self._members, self._steps, self._survey = model, members, steps, survey
        self._events = events = events_of(model)
        self._rates = mean_failure_rates(model)
        self._rows = len(model.groups) + len(events.shocks)
        self._causes: dict[int, list[tuple[int, float]]] = defaultdict(list)  # by target: rows, and chances
        for row, strikes in enumerate(events.strikes_by_cause):
            for target, chance in strikes:
                self._causes[target].append((row, chance))
        self._behind = cache(lambda conditions: frozenset(model.groups_behind(AnyOf(conditions))))
        self._influences = cache(self._influences_on)
        self._influential = {at for group in range(len(model.groups)) for at in self._influences(group)}
        self._short = [at for at, pool in enumerate(events.pools) if pool.is_short]
        self._classes = self._classes_of_outsiders()

        banks, needs = steps["bank"], steps["failed"]
        # Single units fail ever more slowly as they run out. Many units out of far more do not.
        deep = (needs > _MOST_LUMPED) & (steps["units"] > needs + _MOST_LUMPED)
        self.lumps = np.array([self._lumps(bank) for bank in members])[banks] & ~deep
        self.usual = np.minimum(floats([survey.failed[list(bank)].sum() for bank in members])[banks], needs)
        times = events.repair_times[[bank[0] for bank in members]]
        self.repair_rates = (1 / np.where(times > 0, times, 1.0))[banks]
        self.signatures = np.ones((BARE + 1, len(steps)), np.int64)
        for level in range(BARE):
            known: dict[object, int] = {}
            kinds = ints([known.setdefault(self._kind(bank, level), len(known)) for bank in members])[banks]
            pairs = np.column_stack([kinds, needs * ~self.lumps, (1 + banks) * deep])
            self.signatures[level] += np.unique(pairs, axis=0, return_inverse=True)[1].ravel()
        codes = np.random.default_rng(0).integers(1, 2**CODE_BITS, (BARE, len(steps) + 1))
        # By level and step. A shape's key is their sum over a cut.
        self.shape_codes: Ints = np.take_along_axis(codes, self.signatures[:BARE], 1) * np.where(
            self.lumps, needs, 1
        )

    def adds_nothing(self, level: int) -> bool:
        """Whether a level's views are those of the next coarser one."""
        same_clauses = self.signatures[level].max() == self.signatures[level + 1].max()
        return bool(same_clauses and (level == FINE or len(self._short) <= 1))

    def bare(self) -> ViewSpec:
        """The view of a cut that has no chain: it sees the cut's units alone."""
        places = self._rows + len(self._events.stocks) + len(self._events.pools)
        return ViewSpec((Slot(), Slot(focus=True, signature=1)), (IGNORED,) * places, BARE, 2, ordered=False)

    def of_cut(self, cut: Sequence[int], level: int, outsiders: int) -> ViewSpec:
        """A cut's view, which follows up to so many `outsiders` more than usual in each of its pools."""
        events, groups, rows = self._events, len(self._model.groups), self._rows
        slots, slot_of = [Slot()], np.zeros(rows + len(events.stocks) + len(events.pools), np.int64)

        def add(places: Iterable[int], slot: Slot) -> None:
            slot_of[list(places)] = len(slots)
            slots.append(slot)

        own = [group for step in cut for group in self._members[self._steps["bank"][step]]]
        self._add_clauses(cut, level, slots)
        others = self._influences_behind(own)
        for together in [*([each] for each in others[:_MOST_INFLUENCES]), others[_MOST_INFLUENCES:]]:
            if together:
                usual, units = self._usual(together), sum(self._model.groups[at].count for at in together)
                add(together, Slot(min(units, usual + _SPARE_ROOM + 1), usual, focus=True))
        for row in sorted({row for at in (*own, *others) for row, _ in self._causes[at] if row >= groups}):
            if events.shocks[row - groups].group not in own:  # a clause's beta factor gets its slot with it
                add([row], Slot())

        stocks = self._stocks_of([*own, *others])
        pools = {pool for at in own if (pool := self._pool_seen(at, level)) is not None}
        pools |= {
            pool for at in others if (pool := events.logistics[at].pool) is not None and self._defers(pool)
        }
        for stock in stocks:
            size, usual = events.stocks[stock].size, usual_count(self._survey.orders[stock])
            add([rows + stock], Slot(size, usual if usual < size else NO_LIMIT))
        for pool in sorted(pools):
            add([rows + len(events.stocks) + pool], Slot())
        classes: dict[tuple[Any, int | None], list[int]] = defaultdict(list)
        in_cut = set(own)
        for (pool_of, stock_of, slow), members in self._classes.items():
            seen = pool_of in pools and (outsiders > 0 or self._defers(pool_of))
            if seen or stock_of in stocks:
                key = (pool_of, slow) if seen else None, stock_of if stock_of in stocks else None
                classes[key] += [at for at in members if slot_of[at] == IGNORED]
        for (seen_as, stock_seen), members in ((key, own) for key, own in classes.items() if own):
            usual = self._usual([at for at in members if at not in in_cut])
            room = max(outsiders, 1) + events.pools[seen_as[0]].start_at - 1 if seen_as else 0
            spread = 0 if stock_seen is None else 1 + math.sqrt(self._survey.orders[stock_seen])
            slot = self._holding_crews(members)._replace(cap=usual + room, usual=usual) if room else Slot()
            add(members, slot._replace(short_cap=int(spread * (outsiders + 1) / 2)))
        code = int(self.shape_codes[level, list(cut)].sum())
        return ViewSpec(
            tuple(slots),
            tuple(slot_of.tolist()),
            level,
            code,
            ordered=outsiders > 2 and self._steps["failed"][list(cut)].sum() <= _MOST_IN_ORDER,
        )

    def _holding_crews(self, groups: Sequence[int]) -> Slot:
        """A slot with the repair times of these groups. A job in progress is likelier to be a long one."""
        rates, times = self._rates[list(groups)] + 1e-300, self._events.repair_times[list(groups)]
        mean, mean_square = (float(np.average(times**power, weights=rates)) for power in (1, 2))
        return Slot(repair_rate=mean / mean_square, mean_square=mean_square)

    def _add_clauses(self, cut: Sequence[int], level: int, slots: list[Slot]) -> None:
        alike = defaultdict(list)
        for step in cut:
            alike[self.signatures[level, step], -1 if self.lumps[step] else step].append(step)
        for (signature, _), steps in alike.items():
            needs, usual = self._steps["failed"][steps], usual_count(float(self.usual[steps].sum()))
            if self.lumps[steps[0]]:
                # The rate at which so many single units would all fail as readily as these clauses.
                logs = [
                    math.log(self._steps["rate"][step - left] / (left + 1))
                    for step, need in zip(steps, needs, strict=True)
                    for left in range(need)
                ]
                repair_rate = math.exp(np.average(np.log(self.repair_rates[steps]), weights=needs))
                slots.append(
                    Slot(
                        int(needs.sum()), usual, True, signature, math.exp(sum(logs) / len(logs)), repair_rate
                    )
                )
            else:
                cap = int(min(needs[0] + _SPARE_ROOM, self._steps["units"][steps[0]]))
                slots += [Slot(cap, usual, True, signature, beta_slot=len(slots) + 1), Slot()]

    def _influences_on(self, group: int) -> frozenset[int]:
        """The groups whose failures make this one fail, or change its rate."""
        failure = self._events.failures[group]
        conditions = (*(each.while_down for each in failure.factors), *filter(None, [failure.standby_for]))
        causes = (row for row, _ in self._causes[group] if row < len(self._model.groups))
        return (self._behind(conditions) & self._model.failing).union(causes)

    def _influences_behind(self, own: Sequence[int]) -> list[int]:
        """The groups outside a cut that bear on it, directly and then through those: the busiest first."""
        near = {at for group in own for at in self._influences(group)}.difference(own)
        far = {at for group in near for at in self._influences(group)}.difference(own, near)
        return [at for ring in (near, far) for at in sorted(ring, key=lambda at: (-self._rates[at], at))]

    def _lumps(self, bank: Sequence[int]) -> bool:
        """Whether a clause on this bank behaves like so many single units."""
        group, failure = self._model.groups[bank[0]], self._events.failures[bank[0]]
        single = len(bank) == group.count == 1
        special = failure.beta or failure.standby_for or failure.start_failure or group.repair_together
        plain = (
            not special and bank[0] not in self._influential and failure.unit_rate > 0 and group.repairable
        )
        return bool(plain and (single or not self._causes[bank[0]]))

    def _kind(self, bank: Sequence[int], level: int) -> object:
        at, events = bank[0], self._events
        if at in self._influential:
            return at
        failure, logistics, lumps = events.failures[at], events.logistics[at], self._lumps(bank)
        shocks = tuple(each for each in self._causes[at] if not self._is_beta(each[0]))
        fails = shocks, failure.factors, failure.standby_for, lumps
        own = () if lumps else (*failure[1:3], failure.standby_factor, failure.beta, failure.start_failure)
        waits = self._pool_seen(at, level), logistics.pool is None, logistics.stock, logistics.together
        if level != FINE:
            return fails, own, waits, logistics.delay > 0
        times = [events.repair_times[at], logistics.delay, 0 if lumps else failure.unit_rate]
        sizes = tuple(round(math.log(time) / _SAME_REPAIR) if time else None for time in times)
        return fails, own, waits, sizes, len(events.repairs[at]), events.priorities[at]

    def _is_beta(self, row: int) -> bool:
        groups = len(self._model.groups)
        return row >= groups and self._events.shocks[row - groups].group is not None

    def _defers(self, pool: int | None) -> bool:
        return pool is not None and self._events.pools[pool].start_at > 1

    def _pool_seen(self, group: int, level: int) -> int | None:
        """A group's pool, if a view at this level follows its other units."""
        pool = self._events.logistics[group].pool
        waits = pool in self._short and (level != COARSE or len(self._short) == 1)
        return pool if waits or self._defers(pool) else None

    def _stocks_of(self, groups: Iterable[int]) -> list[int]:
        used = {stock for at in groups if (stock := self._events.logistics[at].stock) is not None}
        orders, stocks = self._survey.orders, self._events.stocks
        return [
            at for at in sorted(used) if stocks[at].size < orders[at] + _AMPLE + 5 * math.sqrt(orders[at])
        ]

    def _usual(self, groups: Sequence[int]) -> int:
        return usual_count(float(self._survey.failed[list(groups)].sum()))

    def _classes_of_outsiders(self) -> dict[tuple[int | None, int | None, bool], list[int]]:
        """The groups that fail, by pool, by stock, and by whether they hold a crew for unusually long."""
        events, classes = self._events, defaultdict(list)
        pools = [own.pool or 0 for own in events.logistics]
        means = np.bincount(pools, self._rates * events.repair_times) / (
            np.bincount(pools, self._rates) + 1e-300
        )
        for at in sorted(self._model.failing):
            own = events.logistics[at]
            classes[own.pool, own.stock, bool(events.repair_times[at] > _SLOW * means[pools[at]])].append(at)
        return classes
