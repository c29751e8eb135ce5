"""A model's event table on flat arrays, together with the state that the system is in."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.jit import inlined, routine
from engine.jit.arrays import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.model.events import EventTable, events_of
from engine.model.system import Model
from engine.sampling.random import Rng, alias_table, new_rng
from engine.simulate.coupled.tables import (
    Coupled,
    copy_coupled,
    coupled_tables,
    first_rates,
    own_coupled,
    reset_coupled,
)
from engine.structure.bank_diagram import BankDiagram
from engine.structure.detours import Detours, build_detours, with_own_search
from engine.structure.logic import Logic, build_logic, fewest_to_fail, with_own_scratch

# A scheme may decide a strike of the failure that it chooses; otherwise the move draws it.
UNDECIDED, SPARES, STRIKES = range(3)
# A running sum that has shrunk this far below its peak has lost digits, and is added up afresh.
DRIFT_GUARD = 1e-4


class System(NamedTuple):
    """The state of one simulated system. Each thread has its own.

    A failed unit is first a ticket in `queue`, then a job in `jobs`. Under the disciplines that interrupt,
    every failed unit is a job at once and the crews are shared out. A unit's repair mode is drawn when it
    becomes a job, as nothing depends on it before then.

    A model with couplings keeps its failed units in `coupled` instead, and `now.serving` counts its tasks.
    """

    rules: Record  # the figures that hold for the whole model; see `_all_up`
    now: Record  # the totals of the present state; see `new_system`
    groups: Records  # see `_group_table`
    rates: Floats  # `EventTable.rates`
    modes: Records  # group, probability, repair_rate, level (rank of its group's priority)
    strikes: Records  # target, probability, verdict
    levels: Records  # by priority, highest first: jobs, share (of a crew, for each job)
    jobs: Ints  # the mode of each unit in repair
    queue: Ints  # the group of each ticket, in a ring
    logic: Logic | None  # the up condition comes from one of these two
    diagram: BankDiagram | None
    detours: Detours | None  # goes with `logic`, in a model without couplings
    coupled: Any  # a `Coupled`, or None in a model without couplings
    rng: Rng


def new_system(model: Model, rng: Rng, diagram: BankDiagram | None = None) -> System:
    """The model with every unit up. Its decision `diagram`, if given, tells up from down more quickly."""
    shared = _all_up(model)
    return shared._replace(
        now=record(
            failed=0,
            serving=0,  # jobs
            tickets=0,
            head=0,  # the place of the oldest ticket in the ring
            failure_rate=shared.rules["full_rate"],
            down=False,
            unproven=True,  # some group has passed its tolerance since the last test
        ),
        groups=shared.groups.copy(),
        strikes=shared.strikes.copy(),
        levels=shared.levels.copy(),
        jobs=np.empty_like(shared.jobs),
        queue=np.empty_like(shared.queue),
        logic=None if diagram else with_own_scratch(_logic_of(model)),
        diagram=diagram,
        detours=None if diagram or shared.coupled else with_own_search(_detours_of(model)),
        coupled=shared.coupled and own_coupled(shared.coupled),
        rng=rng,
    )


_logic_of = lru_cache(maxsize=16)(build_logic)


@lru_cache(maxsize=16)
def _detours_of(model: Model) -> Detours:
    return build_detours(model, _logic_of(model))


@lru_cache(maxsize=16)
def _all_up(model: Model) -> System:
    """The system with every unit up, from which each thread's own is copied."""
    events = events_of(model)
    pool, groups = events.pool, _group_table(model, events)
    level_of = {priority: rank for rank, priority in enumerate(sorted(set(events.priorities), reverse=True))}
    modes = [mode for modes in events.repairs for mode in modes]
    strikes = [strike for strikes in events.strikes_by_cause for strike in strikes]
    repair_rates = {mode.rate for mode in modes}
    return System(
        rules=record(
            crews=pool.crews,
            places=pool.places,
            in_order=pool.discipline.in_order,
            by_group=pool.discipline.by_group,
            full_rate=float(groups["full_rate"].sum()),
            sole_repair_rate=repair_rates.pop() if len(repair_rates) == 1 and not model.couplings else 0.0,
            fewest_to_fail=max(1, fewest_to_fail(model.up_when, model)),
            propagates=bool(
                strikes or model.couplings
            ),  # a move may change the failed units by more than one
        ),
        now=None,
        groups=groups,
        rates=events.rates,
        modes=table(
            group=ints([mode.group for mode in modes]),
            probability=floats([mode.probability for mode in modes]),
            repair_rate=floats([mode.rate for mode in modes]),
            level=ints([level_of[events.priorities[mode.group]] for mode in modes]),
        ),
        strikes=table(
            target=ints([strike.target for strike in strikes]),
            probability=floats([strike.probability for strike in strikes]),
            verdict=UNDECIDED,
        ),
        levels=table(jobs=ints([0] * len(level_of)), share=1.0),
        jobs=np.empty(model.units, np.int64),
        queue=np.empty(2 ** model.units.bit_length(), np.int64),
        logic=None,
        diagram=None,
        detours=None,
        coupled=coupled_tables(model, events) if model.couplings else None,
        rng=new_rng(0),
    )


def _group_table(model: Model, events: EventTable) -> Records:
    """A row for each group, and then one for each shock. Its `spare` is the units that the shock can hit."""
    rates = first_rates(events) if model.couplings else events.all_up_rates
    if not rates.any():
        raise InputError("nothing can fail while every unit is up, so the system never goes down")
    keep, alias = alias_table(rates)
    shocks = [0] * len(events.shocks)
    first_mode, last_mode = spans([len(modes) for modes in events.repairs] + shocks)
    first_strike, last_strike = spans([len(strikes) for strikes in events.strikes_by_cause])
    exposed = [sum(model.groups[target].count for target, _ in shock.strikes) for shock in events.shocks]
    return table(
        failed=0,
        waiting=0,  # of the failed units, those in the queue
        tolerance=0,  # the last test showed the system to be up with this many down; see `structure.logic`
        rate=rates,  # of failure, in the present state
        full_rate=rates,
        first_rate=ints([*events.first_rate, *shocks]),
        count=[group.count for group in model.groups] + shocks,
        spare=[group.spare for group in model.groups] + exposed,
        unit_rate=floats([failure.unit_rate for failure in events.failures] + shocks),
        keep=keep,  # with `alias`, the table that draws a group by its all-up rate
        alias=alias,
        first_mode=first_mode,
        last_mode=last_mode,
        first_strike=first_strike,
        last_strike=last_strike,
    )


@inlined
def is_regeneration(system: System, cycle_start: int) -> bool:
    """Whether a cycle ends in this state. With a `cycle_start` of 0, that is the state in which all is up.

    No part is then on order either.
    """
    return bool(system.now.failed == cycle_start and (cycle_start > 0 or system.now.serving == 0))


@inlined
def repair_ends_cycle(system: System, cycle_start: int) -> bool:
    """Whether any repair now would end the cycle. A scheme that aims at an outage may leave those out."""
    return bool(system.now.failed <= cycle_start + 1)


@inlined
def ticket(system: System, place: int) -> int:
    """The position in the ring `queue` of the `place`-th oldest ticket."""
    return int((system.now.head + place) & (len(system.queue) - 1))


@inlined
def failed_group(system: System, place: int) -> int:
    """The group at a place in the jobs followed by the tickets. Each group with a unit down is among them."""
    serving = system.now.serving
    if place < serving:
        return int(system.modes[system.jobs[place]].group)
    return int(system.queue[ticket(system, place - serving)])


@inlined
def reset(system: System) -> None:
    """Put every unit up. Without couplings, the time that takes grows with the failed units alone."""
    now = system.now
    _restore_groups(system, system.coupled)
    now.failed = now.serving = now.tickets = 0
    now.failure_rate = system.rules.full_rate
    now.down = False


@inlined
def _restore_groups(system: System, coupled: Coupled | None) -> None:
    if coupled is not None:
        if system.now.serving > 0 or coupled.now.cause >= 0:
            reset_coupled(coupled, system.groups)
        return
    for job in range(system.now.serving):
        _restore(system.groups[system.modes[system.jobs[job]].group])
    for place in range(system.now.tickets):
        _restore(system.groups[system.queue[ticket(system, place)]])


@inlined
def _restore(group: Record) -> None:
    group.failed = group.waiting = 0
    group.rate = group.full_rate


@inlined
def copy_state(source: System, target: System) -> None:
    """Copy a state. The target keeps the tolerances from its own last test of the up condition."""
    _copy(source, target, source.coupled, target.coupled)


@inlined
def _copy(source: System, target: System, coupled: Coupled | None, copy: Coupled | None) -> None:
    if coupled is not None and copy is not None:
        old, new = source.now, target.now
        copy_coupled(coupled, copy, source.groups, target.groups, old.serving)
        new.failed, new.serving, new.failure_rate = old.failed, old.serving, old.failure_rate
        new.down, new.unproven = old.down, True
        return
    _copy_failed_units(source, target)


@routine
def _copy_failed_units(source: System, target: System) -> None:
    """Copy a state without couplings, in a time that grows with the failed units and not with the model."""
    reset(target)
    old, new = source.now, target.now
    for place in range(old.serving + old.tickets):
        position = failed_group(source, place)
        group, copy = source.groups[position], target.groups[position]
        copy.failed, copy.waiting, copy.rate = group.failed, group.waiting, group.rate
        new.unproven |= copy.failed > copy.tolerance
    new.failed, new.serving, new.tickets, new.head = old.failed, old.serving, old.tickets, 0
    new.failure_rate, new.down = old.failure_rate, old.down
    new.unproven |= old.down
    for job in range(old.serving):
        target.jobs[job] = source.jobs[job]
    for place in range(old.tickets):
        target.queue[place] = source.queue[ticket(source, place)]
