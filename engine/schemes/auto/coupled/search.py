"""A view's chain, found by trying every move of the simulator from one true state for each key.

The search is breadth first from all-up. A state is kept as the move that first led to it, and made again when
its turn comes. What the view would not see is kept from happening, or ended at once, so that each state
stands for its key alone. In a view of the whole system that is nothing, and the chain is the model's own.
"""

from typing import NamedTuple

import numpy as np

from engine.jit import inlined, kernel, routine
from engine.jit.arrays import Ints, Record, Records, record, table
from engine.model.system import Model
from engine.sampling.random import new_rng
from engine.schemes.auto.coupled.view import (
    IGNORED,
    View,
    has_room,
    is_steered,
    label_of_option,
    label_of_task,
    look,
    most_labels,
    slot_of_task,
    unit_rate,
)
from engine.schemes.auto.lookup import slot_of, table_size
from engine.simulate.coupled.repairs import end_task, start_job
from engine.simulate.coupled.rules import begin_move, next_draw, take_option
from engine.simulate.coupled.tables import (
    HITS,
    IN_REPAIR,
    NONE,
    ON_ORDER,
    QUEUED,
    SETTLED,
    WAS_RUNNING,
    WITHOUT_PART,
    Coupled,
)
from engine.simulate.state import System, copy_state, new_system, reset
from engine.structure.bank_diagram import BankDiagram

_EDGES_PER_STATE, _MOVES_PER_STATE = 12, 40  # on average, at most


class Chain(NamedTuple):
    """State 0 is all-up. A state in the middle of a move is `drawing`, and its edges' rates are chances."""

    states: Records  # key, rough_key, drawing, holds, at_rest, first, last (its edges), and its origin
    edges: Records  # label, target, rate


class _Search(NamedTuple):
    chain: Chain
    keys: Ints  # a hash table
    numbers: Ints  # by its slots
    options: Records  # by label: rate, largest (of any one move), action (that move)
    path: Ints
    used: Record  # states, edges, moves, overflowed


class Searcher:
    """Finds the chains of one model's views, and counts the `moves` that it has tried."""

    def __init__(self, model: Model, diagram: BankDiagram | None, whole: bool) -> None:
        self.systems = [new_system(model, new_rng(0), diagram) for _ in range(3)]
        if not whole:  # that some other cut would stop the failures is true only of the state that was kept
            rules = self.systems[0].coupled.rules.copy()
            rules["halts"] = False
            self.systems = [
                each._replace(coupled=each.coupled._replace(rules=rules)) for each in self.systems
            ]
        self.coupled, self.moves = self.systems[0].coupled, 0

    def chain(self, view: View, most_states: int, until_down: bool) -> Chain | None:
        """None if it has more states than allowed. With `until_down`, it ends where the target holds."""
        blank = np.zeros(most_states, np.int64)
        flags = dict.fromkeys(("drawing", "holds", "at_rest"), False)
        search = _Search(
            Chain(
                table(key=blank, rough_key=0, first=0, last=0, parent=0, action=0, **flags),
                np.empty(most_states * _EDGES_PER_STATE, table(label=0, target=0, rate=0.0).dtype),
            ),
            keys=np.zeros(table_size(most_states), np.int64),
            numbers=np.empty(table_size(most_states), np.int64),
            options=table(rate=np.zeros(most_labels(view)), largest=0.0, action=0),
            path=blank,
            used=record(states=0, edges=0, moves=0, overflowed=False),
        )
        before, here, after = self.systems
        _explore(before, here, after, view, search, until_down)
        self.moves += int(search.used["moves"])
        if search.used["overflowed"]:
            return None
        states, edges = search.chain
        return Chain(states[: search.used["states"]].copy(), edges[: search.used["edges"]].copy())


@kernel
def _explore(
    before: System, here: System, after: System, view: View, search: _Search, until_down: bool
) -> None:
    """`here` is the state whose moves are tried, `after` takes each of them, and `before` is its parent."""
    states, used = search.chain.states, search.used
    reset(after)
    look(after, after.coupled, view)
    _number_of(search, after.coupled, view, NONE, search.options[0])
    number, parent = 0, NONE
    reset(here)
    while number < used.states and not used.overflowed:
        state = states[number]
        if number > 0:
            if state.parent != parent:
                parent = state.parent
                _retrace(before, view, search, parent)
            copy_state(before, here)
            _act(here, here.coupled, view, state.action)
        state.first = used.edges
        if not (until_down and state.holds):
            _try_moves(here, after, view, search, number)
        state.last = used.edges
        used.overflowed |= used.moves > _MOVES_PER_STATE * len(states)
        number += 1


@inlined
def _retrace(system: System, view: View, search: _Search, number: int) -> None:
    states, depth = search.chain.states, 0
    while number > 0:
        search.path[depth], number, depth = number, states[number].parent, depth + 1
    reset(system)
    for step in range(depth - 1, -1, -1):
        state = states[search.path[step]]
        _act(system, system.coupled, view, state.action)
    search.used.moves += depth


@inlined
def _try_moves(here: System, after: System, view: View, search: _Search, number: int) -> None:
    """Give a state an edge for each label. Of the moves with one label, the likeliest stands for all."""
    edges, used = search.chain.edges, search.used
    for label in range(len(search.options)):
        search.options[label].rate = search.options[label].largest = 0.0
    _list_moves(here, here.coupled, view, search.options)
    # Downward, so that units outside the focus come to stand first in a queue whose order the key leaves
    # open.
    # That makes V too high for other orders, which costs little; too low would give rare and heavy weights.
    for label in range(len(search.options) - 1, -1, -1):
        option = search.options[label]
        if option.rate > 0:
            copy_state(here, after)
            _act(after, after.coupled, view, option.action)
            target = _number_of(search, after.coupled, view, number, option)
            used.moves += 1
            used.overflowed |= used.edges == len(edges)
            if used.overflowed:
                return
            if target != number:
                edges[used.edges].label, edges[used.edges].target = label, target
                edges[used.edges].rate = option.rate
                used.edges += 1


@inlined
def _list_moves(system: System, coupled: Coupled, view: View, options: Records) -> None:
    """Add up the rates of the moves by label. Units that share a slot get its rates."""
    look(system, coupled, view)
    if coupled.now.draw != SETTLED:
        for option in range(next_draw(system, coupled)):
            _offer(options[label_of_option(coupled, view, option)], coupled.chances[option], option)
        return
    for row in range(len(system.groups)):
        slot, rate, at = view.slot_of[row], system.groups[row].rate, view.clause_of[row]
        if slot != IGNORED and (
            row >= len(coupled.units) or has_room(view, row) or _takes_a_part(coupled, view, row)
        ):
            if at != NONE and view.clauses[at].lumped:
                rate *= view.slots[slot].unit_rate / unit_rate(
                    view, view.clauses[at], view.clauses[at].failed
                )
            _offer(options[slot], rate, row)
    for job in range(system.now.serving):
        task = coupled.tasks[job]
        rate, at = task.rate, view.clause_of[task.owner] if task.stage == IN_REPAIR else NONE
        if at != NONE and view.clauses[at].lumped:
            rate *= view.slots[view.clauses[at].slot].repair_rate / view.clauses[at].repair_rate
        elif task.stage == IN_REPAIR and view.slots[slot_of_task(view, task)].mean_square > 0:
            rate *= view.slots[slot_of_task(view, task)].repair_rate * view.repair_times[task.owner]
        _offer(options[label_of_task(system, view, task)], rate, ~job)


@inlined
def _takes_a_part(coupled: Coupled, view: View, group: int) -> bool:
    """Whether the view would see a failure outside its focus take a part, or join the queue for one."""
    stock, slot = coupled.rows[group].stock, view.slot_of[group]
    if stock == NONE or view.slots[slot].focus or view.slot_of[len(view.clause_of) + stock] == IGNORED:
        return False
    on_shelf = coupled.stocks[stock].orders < coupled.stocks[stock].size
    return bool(on_shelf or view.short[slot] < view.slots[slot].short_cap)


@inlined
def _offer(option: Record, rate: float, action: int) -> None:
    option.rate += rate
    if rate > option.largest:
        option.largest, option.action = rate, action


@routine
def _act(system: System, coupled: Coupled, view: View, action: int) -> None:
    """Make a move or take an option, and go on to the next state of the chain."""
    if coupled.now.draw == SETTLED:
        begin_move(system, coupled, action)
    else:
        take_option(system, coupled, action)
    while True:
        if next_draw(system, coupled) == 0:
            look(system, coupled, view)
            if view.now.unseen == NONE:
                return
            _end_at_once(system, coupled, view.now.unseen)
        elif is_steered(system, coupled, view):
            return
        else:
            take_option(system, coupled, _typical_option(system, coupled, view))


@inlined
def _end_at_once(system: System, coupled: Coupled, at: int) -> None:
    """Move a task on to its next stage, whatever it is waiting for."""
    task = coupled.tasks[at]
    if task.stage == QUEUED:
        start_job(system, coupled, at)
        coupled.now.new_job = NONE
    elif task.stage == WITHOUT_PART:
        stock, at = coupled.rows[task.owner].stock, 0
        while not (coupled.tasks[at].stage == ON_ORDER and coupled.tasks[at].owner == stock):
            at += 1
    end_task(system, coupled, at)


@inlined
def _typical_option(system: System, coupled: Coupled, view: View) -> int:
    """The outcome of a draw that is not steered. Of a shock's strikes, the due share hit, evenly spaced."""
    now = coupled.now
    if now.draw != HITS or view.slots[view.slot_of[now.subject]].cap == 0:
        return int(now.draw == WAS_RUNNING)
    place, chance = now.position + now.running_left + now.others_left, coupled.chances[1]
    if int(place * chance + 0.5) == int((place - 1) * chance + 0.5):
        return 0
    look(system, coupled, view)
    return int(has_room(view, now.subject))


@inlined
def _number_of(search: _Search, coupled: Coupled, view: View, parent: int, option: Record) -> int:
    """The number of the state that the view has just looked at, which is added if it is new."""
    now, used, slot = view.now, search.used, slot_of(search.keys, view.now.key)
    if search.keys[slot] == now.key:
        return int(search.numbers[slot])
    if used.states == len(search.chain.states):
        used.overflowed = True
        return 0
    state = search.chain.states[used.states]
    search.keys[slot], search.numbers[slot] = now.key, used.states
    state.key, state.rough_key, state.holds, state.at_rest = now.key, now.rough_key, now.holds, now.at_rest
    state.drawing, state.parent = coupled.now.draw != SETTLED, parent
    state.action = option.action
    used.states += 1
    return int(used.states - 1)
