"""What a sweep makes: for each group, a table of the state that each state and number failed leads to."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.jit.arrays import Ints, ints, spans, table
from engine.structure.diagram.budget import Budget
from engine.structure.diagram.frontier import AddNode, Step
from engine.structure.diagram.functions import Algebra
from engine.structure.diagram.records import DOWN, FALSE, TRUE, UP, Diagram

_WORTH_SORTING = 100  # fewer keys than this are told apart faster by a dictionary
# A sweep gives up once the steps to come would cost this many budgets at its present number of states.
_HOPELESS = 2


class Layer(NamedTuple):
    """One level of a diagram that is not yet reduced. The first layer has one state."""

    group: int
    failed: Sequence[int]  # where each branch starts; only 0 for a group that never fails
    children: Ints  # by branch and state: a state of the next layer, or UP or DOWN


def distinct(keys: NDArray[Any]) -> tuple[Ints, Ints]:
    """A position of each different key, and for every key the number of its kind."""
    if len(keys) >= _WORTH_SORTING and keys.dtype == np.int64:
        order = np.argsort(keys)
        ordered = keys[order]
        fresh = np.concatenate([[True], ordered[1:] != ordered[:-1]])
        kinds = np.empty(len(keys), np.int64)
        kinds[order] = np.cumsum(fresh) - 1
        return order[fresh], kinds
    numbers: dict[object, int] = {}
    kinds = np.array([numbers.setdefault(key, len(numbers)) for key in keys.tolist()], np.int64)
    examples = np.empty(len(numbers), np.int64)
    examples[kinds] = np.arange(len(keys))
    return examples, kinds


class SweepBudget:
    """Charges a sweep's steps to a budget, and gives up as soon as the rest are clearly beyond it."""

    def __init__(self, steps: Sequence[Step], budget: Budget) -> None:
        self._budget = budget
        widths, width = [], 0
        for step in steps:
            if isinstance(step, AddNode):
                width += 1
            else:
                widths.append(width)
                width -= step.leaving
        self._widths, self._done = np.array(widths), 0

    def link(self, work: float) -> None:
        self._budget.spend(work)
        self._done += 1
        if work * (len(self._widths) - self._done) > _HOPELESS * self._budget.left:
            as_wide = np.count_nonzero(self._widths[self._done :] >= self._widths[self._done - 1])
            self._budget.require(work * as_wide / _HOPELESS)


def merged(layers: Sequence[Layer]) -> list[Layer]:
    """The same layers, with one state for each different function. Only the first may be a constant."""
    below, kept = ints([UP, DOWN]), []
    for at in reversed(range(len(layers))):
        group, failed, children = layers[at]
        reached = below[children]
        (open_,) = ((reached != reached[0]).any(axis=0) | (reached[0] >= 0) | (at == 0)).nonzero()
        kinds = np.zeros_like(open_)
        for branch in reached:
            examples, kinds = distinct(kinds * len(below) + branch[open_])
        below = np.append(reached[0], (UP, DOWN))
        below[open_] = kinds
        if len(open_):
            kept.append(Layer(group, failed, reached[:, open_[examples]]))
    return kept[::-1]


def reduced(layers: Iterable[Layer], functions: Algebra) -> int:
    """The function of the first layer's state. Equal states merge as their nodes are made, bottom up."""
    below, node = [FALSE, TRUE], functions.node  # the terminals go last, where UP and DOWN index them
    for group, failed, children in reversed(list(layers)):
        *lower, top = children.tolist()
        made = [below[child] for child in top]
        for start, branch in zip(failed[:0:-1], reversed(lower), strict=True):
            variable = functions.variable(group, start)
            made = [node(variable, below[child], high) for child, high in zip(branch, made, strict=True)]
        below = [*made, FALSE, TRUE]
    return below[0]


def reduced_alone(layers: Sequence[Layer]) -> Diagram | None:
    """The reduced diagram of layers that are the whole up condition; None if that is constant.

    It works on a whole layer at once, and so is faster than `reduced` where layers are wide.
    """
    below, nodes = ints([UP, DOWN]), 0
    groups, sizes, starts, targets = [], [], [], []
    for group, failed, children in reversed(layers):
        reached = below[children]
        changes = np.diff(reached, axis=0, prepend=nodes) != 0  # where an edge starts
        (testing,) = changes[1:].any(axis=0).nonzero()
        below = np.append(reached[0], (UP, DOWN))
        if len(testing):
            kinds = reached[0, testing]
            for branch in reached[1:]:
                examples, kinds = distinct(kinds * (nodes - UP) + branch[testing])
            below[testing], kept = nodes + kinds, testing[examples]
            nodes += len(kept)
            owners, branches = changes[:, kept].T.nonzero()
            groups.append(np.full(len(kept), group))
            sizes.append(np.bincount(owners))
            starts.append(ints(failed)[branches])
            targets.append(reached[branches, kept[owners]])
    if not nodes:
        return None
    first, last = spans(np.concatenate(sizes))
    return Diagram(
        table(group=np.concatenate(groups), first=first, last=last),
        table(failed=np.concatenate(starts), child=np.concatenate(targets)),
    )
