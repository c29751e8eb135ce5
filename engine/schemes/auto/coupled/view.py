"""What a chain sees of the true state: a key for the state, and a label for each move out of it.

A view sorts the groups, shocks, stocks and pools into *slots*, and counts each slot's tasks by stage, up to a
cap. Slot 0 is for all that it ignores. A *focus* slot has units that the target needs, or that bear on their
failures; the draws about those are steered too. With a slot for everything and no caps, the key is the state.

Like clauses of a cut are *lumped* in one slot, which the chain treats as so many single units that are alike.
"""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, kernel, routine
from engine.jit.arrays import Floats, Ints, Record, Records, record, table
from engine.schemes.auto.targets import Targets
from engine.simulate.coupled.tables import (
    IN_REPAIR,
    JOINED,
    LOST,
    MODE,
    NONE,
    ON_ORDER,
    QUEUED,
    SETTLED,
    STAGES,
    TICKET,
    WITHOUT_PART,
    Coupled,
)
from engine.simulate.state import System
from engine.simulate.status import is_down

IGNORED = 0  # the slot
FINE, MEDIUM, COARSE, BARE = range(4)  # how closely a cut must match a chain's; a bare view has no chain
NO_LIMIT = 2**40
# What a code in a key stands for, beside the stages.
_FAILED, _OUT, _RUNNING, _DRAW, _CAUSE, _THREATENED, _LEFT, _RUNNING_LEFT, _ROUGH = range(STAGES, STAGES + 9)


class ViewTables(NamedTuple):
    """Some views, laid end to end."""

    views: Records  # first_slot, last_slot, level, code, ordered (queues count in order), whole
    slots: Records  # see `view_builder.Slot`
    slot_of: Ints  # by view, and then by row, stock and pool
    signatures: Ints  # by level and step: the slots that a clause can take
    steps: Records  # lumps, repair_rate, usual (its bank's mean failed units, up to the clause's need)
    repair_times: Floats  # by row


class View(NamedTuple):
    """The view of one walk, and what it saw at the last `look`. Each thread has its own."""

    now: Record
    slot_of: Ints
    slots: Records
    counts: Ints  # by slot: its tasks
    short: Ints  # by slot outside the focus: its units without a part, which `counts` leaves out
    queued: Ints  # by slot of a pool or a stock: the units that wait for it
    clause_of: Ints  # by row
    clauses: Records  # first_step, need, failed, lumped, slot, pool, repair_rate, rate (scratch)
    step_rates: Floats  # this and the next are shared
    repair_times: Floats


def new_view(tables: ViewTables, targets: Targets | None, rows: int, modes: int) -> View:
    slots = int((tables.views["last_slot"] - tables.views["first_slot"]).max())
    clauses = len(targets.first_steps) if targets else 0
    return View(
        now=record(
            slots=0,
            clauses=0,
            modes=modes,
            code=0,
            ordered=False,
            whole=False,
            key=0,
            rough_key=0,  # of the focus slots' failed units alone, for a state that the chain has not met
            holds=False,  # the target does
            at_rest=False,  # no slot has more tasks than usual: walks start and end here
            unseen=NONE,  # the last task that the key does not show
        ),
        slot_of=np.zeros(tables.slot_of.shape[1], np.int64),
        slots=np.zeros(slots, tables.slots.dtype),
        counts=np.zeros(slots, np.int64),
        short=np.zeros(slots, np.int64),
        queued=np.zeros(slots, np.int64),
        clause_of=np.zeros(rows, np.int64),
        clauses=table(
            first_step=np.zeros(clauses + 2, np.int64),
            need=0,
            failed=0,
            lumped=False,
            slot=0,
            pool=0,
            repair_rate=0.0,
            rate=0.0,
        ),
        step_rates=np.ascontiguousarray(targets.steps["rate"]) if targets else np.zeros(1),
        repair_times=tables.repair_times,
    )


def most_labels(view: View) -> int:
    return int(len(view.slots) * (view.now["modes"] + 2))


@inlined
def usual_count(mean: float) -> int:
    """About the 80th percentile of a Poisson number with this mean. Up to a mean of 0.22 it is 0."""
    return int(mean + 0.85 * mean**0.5 + 0.38)


@kernel
def aim(view: View, coupled: Coupled, tables: ViewTables, number: int, targets: Targets | None) -> None:
    """Take one of the views, and put the clauses of the target cut into its slots."""
    own, now = tables.views[number], view.now
    now.slots, now.code, now.ordered, now.whole = (
        own.last_slot - own.first_slot,
        own.code,
        own.ordered,
        own.whole,
    )
    for slot in range(now.slots):
        view.slots[slot], view.counts[slot] = tables.slots[own.first_slot + slot], 0
    for place in range(len(view.slot_of)):
        view.slot_of[place] = tables.slot_of[number, place]
    for row in range(len(view.clause_of)):
        view.clause_of[row] = NONE
    if targets is not None:
        now.clauses, usual = targets.now.clauses, 0.0
        for clause in range(now.clauses):
            _place_clause(view, coupled, tables, own.level, targets, clause)
            usual += tables.steps[targets.cut[clause]].usual
        if own.level == BARE:
            view.slots[1].usual = usual_count(usual)


@inlined
def _place_clause(
    view: View, coupled: Coupled, tables: ViewTables, level: int, targets: Targets, at: int
) -> None:
    step, clause, slot = targets.cut[at], view.clauses[at], 1
    bank, banks = targets.steps[step].bank, targets.cuts.diagram
    clause.first_step, clause.need = targets.first_steps[bank], targets.steps[step].failed
    clause.lumped = tables.steps[step].lumps or level == BARE
    while view.slots[slot].signature != tables.signatures[level, step] or view.counts[slot] > 0:
        slot += 1
    view.counts[slot], clause.slot, clause.repair_rate = (
        not clause.lumped,
        slot,
        tables.steps[step].repair_rate,
    )
    for member in range(banks.banks[bank].first, banks.banks[bank].last):
        group = banks.members[member]
        view.slot_of[group], view.clause_of[group], clause.pool = slot, at, coupled.rows[group].pool
        if coupled.rows[group].beta_row != NONE:
            view.slot_of[coupled.rows[group].beta_row] = view.slots[slot].beta_slot


@inlined
def slot_of_task(view: View, task: Record) -> int:
    return int(view.slot_of[task.owner + len(view.clause_of) * (task.stage == ON_ORDER)])


@inlined
def label_of_task(system: System, view: View, task: Record) -> int:
    """The label of the move that ends a task. That of a failure or a shock is its slot."""
    way = 1 + _mode_of(system, view, task) if task.stage == IN_REPAIR else 0
    return int(view.now.slots + slot_of_task(view, task) * (view.now.modes + 1) + way)


@inlined
def label_of_option(coupled: Coupled, view: View, option: int) -> int:
    if coupled.now.draw == TICKET:
        return slot_of_task(view, coupled.tasks[option])
    return int(min(option, max(view.now.modes, 2) - 1))


@inlined
def _mode_of(system: System, view: View, task: Record) -> int:
    return int(max(min(task.mode - system.groups[task.owner].first_mode, view.now.modes - 1), -1))


@inlined
def unit_rate(view: View, clause: Record, failed: int) -> float:
    """The rate of each of the single units that a lumped clause is like, while it has so many down."""
    return float(view.step_rates[clause.first_step + failed] / (clause.need - failed))


@inlined
def has_room(view: View, group: int) -> bool:
    """Whether the key would show one more failed unit of a group."""
    at, slot = view.clause_of[group], view.slot_of[group]
    if at != NONE and view.clauses[at].lumped:
        return bool(view.clauses[at].failed < view.clauses[at].need)
    return bool(view.counts[slot] < view.slots[slot].cap)


@inlined
def is_steered(system: System, coupled: Coupled, view: View) -> bool:
    """Whether the draw that is due is a state of the chain. If so, the view has looked at it."""
    draw, subject = coupled.now.draw, coupled.now.subject
    if draw != TICKET:
        slot = view.slots[view.slot_of[subject]]
        if not (slot.cap > 0 if draw == MODE else slot.focus):
            return False
    look(system, coupled, view)
    return bool(draw in (TICKET, MODE) or has_room(view, subject))


@inlined
def _code(slot: int, what: int, detail: int) -> int:
    """A scrambled number for each triple (the finaliser of SplitMix64), small enough to add up many."""
    bits = np.uint64((slot << 40) + ((detail + 1) << 4) + what) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(14)))


@routine
def look(system: System, coupled: Coupled, view: View) -> None:
    """Find the state's two keys, and whether the target holds or all is at rest."""
    now = view.now
    now.key = now.rough_key = now.code
    _count_tasks(system, coupled, view)
    pools = len(view.slot_of) - len(coupled.pools)
    for pool in range(len(coupled.pools)):
        if coupled.pools[pool].is_out and view.slot_of[pools + pool] != IGNORED:
            now.key += _code(view.slot_of[pools + pool], _OUT, 0)
    now.rough_key += _code(0, _ROUGH, 0)
    now.holds = now.at_rest = False
    if coupled.now.draw != SETTLED:
        code = _code_of_draw(system, coupled, view)
        now.key, now.rough_key = now.key + code, now.rough_key + code
        return
    now.holds = is_down(system) if now.whole else True
    for at in range(now.clauses):
        clause = view.clauses[at]
        now.holds &= clause.failed >= clause.need
    now.at_rest = not now.holds
    for slot in range(now.slots):
        now.at_rest &= view.counts[slot] <= view.slots[slot].usual


@inlined
def _count_tasks(system: System, coupled: Coupled, view: View) -> None:
    now = view.now
    now.unseen = NONE
    for slot in range(now.slots):
        view.counts[slot] = view.short[slot] = view.queued[slot] = 0
    for at in range(now.clauses):
        view.clauses[at].failed = 0
    for at in range(system.now.serving):
        task = coupled.tasks[at]
        slot = slot_of_task(view, task)
        if task.stage != ON_ORDER and view.clause_of[task.owner] != NONE:
            clause = view.clauses[view.clause_of[task.owner]]
            clause.failed += 1
            if clause.lumped and clause.failed > clause.need:
                continue
        if task.stage == WITHOUT_PART and not view.slots[slot].focus:
            view.short[slot] += 1
            shown = view.short[slot] <= view.slots[slot].short_cap
        else:
            view.counts[slot] += 1
            shown = view.counts[slot] <= view.slots[slot].cap
        if shown:
            now.key += _code(slot, task.stage, _detail(system, coupled, view, task))
            now.rough_key += _code(slot, _FAILED, 0) * view.slots[slot].focus
        elif slot == IGNORED if task.stage == ON_ORDER else task.stage not in (JOINED, LOST):
            now.unseen = at


@inlined
def _detail(system: System, coupled: Coupled, view: View, task: Record) -> int:
    """A job's mode; or, where the view is ordered, a waiting unit's place in its queue."""
    if task.stage == IN_REPAIR:
        return _mode_of(system, view, task)
    if not (view.now.ordered and task.stage in (QUEUED, WITHOUT_PART)):
        return 0
    row = coupled.rows[task.owner]
    if task.stage == QUEUED and not coupled.pools[row.pool].keeps_order:
        return 0
    place = row.stock if task.stage == WITHOUT_PART else len(coupled.stocks) + row.pool
    queue = view.slot_of[len(view.clause_of) + place]
    view.queued[queue] += 1
    return int(view.queued[queue])


@inlined
def _code_of_draw(system: System, coupled: Coupled, view: View) -> int:
    """The part of a key that tells how far a move has come."""
    now, slot_of, slots = coupled.now, view.slot_of, view.slots
    subject = len(slot_of) - len(coupled.pools) + now.subject if now.draw == TICKET else now.subject
    code = _code(slot_of[subject], _DRAW, now.draw + (MODE + 1) * now.turn * view.now.whole)
    for group in coupled.starters:
        code += _code(slot_of[group], _RUNNING, coupled.units[group].running) * slots[slot_of[group]].focus
    if now.cause != NONE:
        cause = system.groups[now.cause]
        code += _code(slot_of[now.cause], _CAUSE, 0)
        for position in range(max(now.position, cause.first_strike), cause.last_strike):
            slot = slot_of[system.strikes[position].target]
            if slots[slot].focus and position == now.position:
                code += _code(slot, _LEFT, now.running_left + now.others_left)
                code += _code(slot, _RUNNING_LEFT, now.running_left)
            elif slots[slot].focus:
                code += _code(slot, _THREATENED, 0)
    return code
