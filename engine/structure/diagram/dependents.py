"""A sweep of a network whose links or nodes have a `depends_on`, as layers over the real failed units.

The network is swept as if each dependent group failed by itself. Its layers are then multiplied by a second
automaton, the memory, which reads the real groups and says which branch each layer takes: the last one where
the dependency is broken, and otherwise that of the group's own failed units. A duct is read just before its
first link and remembered until its last, so the width doubles for each duct that is open at a point.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Ints, ints
from engine.model.conditions import AllOf, named_groups
from engine.model.system import Model
from engine.structure.diagram.budget import Budget
from engine.structure.diagram.functions import Functions
from engine.structure.diagram.gates import FaultTree
from engine.structure.diagram.layers import Layer, distinct, merged
from engine.structure.diagram.records import FALSE, TRUE
from engine.structure.diagram.votes import gate_functions

_STATES_PER_WORK = 4  # a state of the product costs far less than one of a sweep


def as_swept(model: Model) -> Model:
    """The model that a sweep sees: a dependent group is among those that fail, even if its units never do."""
    groups = (replace(group, down_probability=0.5) if group.depends_on else group for group in model.groups)
    return replace(model, groups=tuple(groups))


def supports_first(model: Model, groups: Iterable[int]) -> list[int]:
    """The groups in their order, each after all that it depends on, which comes as late as it can."""
    order: dict[int, None] = {}
    waiting = [(group, False) for group in reversed(list(groups))]
    while waiting:
        group, is_ready = waiting.pop()
        needed = model.groups[group].depends_on
        if is_ready or not needed:
            order[group] = None
        elif group not in order:
            waiting += [(group, True), *((model.index[name], False) for name in named_groups(needed)[::-1])]
    return list(order)


class _Switch(NamedTuple):
    """A layer of the sweep, with the functions of the real groups that choose its branch."""

    children: Ints
    own: list[int]  # for each branch but the first: whether the group has lost that many units
    broken: int


def real_layers(
    model: Model, swept: Sequence[Layer], order: Sequence[int], budget: Budget
) -> Iterator[Layer]:
    """The layers of a sweep of `as_swept(model)`, with one layer for each group behind it.

    They follow `order`, in which each group must come after those that it depends on.
    """
    swept = merged(swept)
    if swept[0].children.size == 1 and swept[0].children[0, 0] < 0:  # a constant, which reads no group
        yield swept[0]
        return
    behind = set(supports_first(model, (layer.group for layer in swept)))
    order = [group for group in order if group in behind]
    functions, place = Functions(order, budget), {group: at for at, group in enumerate(order)}
    switches: list[list[_Switch]] = [[] for _ in order]  # by the group after which they are settled
    ready = 0
    for layer, switch in zip(swept, _switches(model, swept, functions), strict=True):
        ready = max(ready, place[layer.group])
        switches[ready].append(switch)
    memory = _Memory(functions, switches)
    states, memories = ints([0]), ints([0])
    for at, group in enumerate(order):
        failed, branches, next_memories = memory.read(at)
        budget.spend(len(failed) * len(states) / _STATES_PER_WORK)
        reached = np.tile(states, (len(failed), 1))
        for switch, taken in zip(switches[at], branches, strict=True):
            going = reached >= 0
            reached[going] = switch.children[taken[:, memories][going], reached[going]]
        children, remembered = reached.ravel(), next_memories[:, memories].ravel()
        (undecided,) = (children >= 0).nonzero()
        examples, kinds = distinct(children[undecided] * next_memories.size + remembered[undecided])
        states, memories = children[undecided[examples]], remembered[undecided[examples]]
        children[undecided] = kinds
        yield Layer(group, failed, children.reshape(len(failed), -1))
        if not len(states):
            return


def _switches(model: Model, swept: Sequence[Layer], functions: Functions) -> Iterator[_Switch]:
    needs = [model.groups[layer.group].depends_on for layer in swept]
    tree = FaultTree(model, AllOf(tuple(dict.fromkeys(filter(None, needs)))))
    built = gate_functions(tree, functions, {})
    for (group, failed, children), needed in zip(swept, needs, strict=True):
        own = [functions.at_least_down(group, k) for k in failed[1:] if group in model.failing]
        yield _Switch(children, own, built[tree.gate_of(needed)] if needed else FALSE)


class _Memory:
    """What the groups read so far leave of each function that a later switch needs.

    A state has a function for each slot, which is open from the first group that it tests to its last switch.
    """

    def __init__(self, functions: Functions, switches: Sequence[Sequence[_Switch]]) -> None:
        self._functions, self._switches = functions, switches
        self._last_use = {
            function: at
            for at, settled in enumerate(switches)
            for switch in settled
            for function in (*switch.own, switch.broken)
            if function > TRUE
        }
        self._opening: list[list[int]] = [[] for _ in switches]
        for function in self._last_use:
            self._opening[functions.level(function)].append(function)
        self._slots: list[int] = []
        self._states: list[tuple[int, ...]] = [()]

    def read(self, at: int) -> tuple[list[int], Ints, Ints]:
        """Read the group at this level. Returns where its branches start; by switch, branch and state, the
        branch that the switch takes; and by branch and state, the next state.
        """
        functions, slots = self._functions, [*self._slots, *self._opening[at]]
        states = [(*state, *self._opening[at]) for state in self._states]
        in_use = {function for state in states for function in state}
        failed = sorted({0}.union(*(functions.thresholds(function, at) for function in in_use)))
        functions.budget.spend(len(failed) * len(states) * (1 + len(slots) / 4))
        self._slots = [slot for slot in slots if self._last_use[slot] > at]
        numbers: dict[tuple[int, ...], int] = {}
        branches, following = [], []
        for units in failed:
            given = {function: functions.given(function, at, units) for function in in_use}
            for state in states:
                left = {slot: given[function] for slot, function in zip(slots, state, strict=True)}
                branches.append([_branch(switch, left) for switch in self._switches[at]])
                following.append(numbers.setdefault(tuple(left[slot] for slot in self._slots), len(numbers)))
        self._states, shape = list(numbers), (len(failed), len(states))
        return failed, ints(branches).T.reshape(-1, *shape), ints(following).reshape(shape)


def _branch(switch: _Switch, left: dict[int, int]) -> int:
    if left.get(switch.broken, switch.broken) == TRUE:
        return len(switch.children) - 1
    return sum(left[function] == TRUE for function in switch.own)
