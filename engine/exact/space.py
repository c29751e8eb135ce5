"""The states of a model, found level by level in their number of failed units."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from engine.exact.transitions import ALL_UP, State, Transitions
from engine.model.status import is_up
from engine.model.system import Model

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Chain:
    """The embedded chain on the states up to some level. All-up is state 0, and ends a cycle."""

    moves: sparse.csr_array  # between those states, without the returns to all-up
    holding: Array
    down: NDArray[np.bool_]
    to_all_up: Array
    beyond: sparse.csr_array  # by state and number of failed units: moves past the last level
    to_down: Array  # the chance that the next state is down, among all that are known to be


class Space:
    """With `until_down`, the down states are merged into one that ends the cycle."""

    def __init__(self, model: Model, until_down: bool) -> None:
        self.level = -1
        self._transitions = Transitions(model)
        self._until_down = until_down
        self._status: dict[tuple[int, ...], bool] = {}
        self._number: dict[State, int] = {ALL_UP: 0}
        self._sizes, self._down = [0], [False]
        self._unexplored: dict[int, list[State]] = defaultdict(list, {0: [ALL_UP]})
        self._explored: list[int] = []
        self._edges: tuple[list[int], list[int], list[float]] = [], [], []

    @property
    def complete(self) -> bool:
        return not any(self._unexplored.values())

    @property
    def explored(self) -> int:
        return len(self._explored)

    @property
    def next_level_states(self) -> int:
        return len(self._unexplored[self.level + 1])

    def deepen(self, most_states: int) -> bool:
        """Explore one more level. False, and of no further use, if that finds more states than allowed."""
        self.level += 1
        sources, targets, rates = self._edges
        # A repair can lead to a state that no failure does, so lower levels may grow too.
        while states := next(
            (self._unexplored[n] for n in range(self.level + 1) if self._unexplored[n]), None
        ):
            state = states.pop()
            source = self._number[state]
            self._explored.append(source)
            failed = self._transitions.failed(state)
            for outcomes in (self._transitions.failures(state, failed), self._transitions.repairs(state)):
                for target, rate in outcomes:
                    number = self._number.get(target)
                    sources.append(source)
                    targets.append(self._add(target) if number is None else number)
                    rates.append(rate)
            if len(self._number) > most_states:
                return False
        return True

    def chain(self) -> Chain:
        explored = np.array(sorted(self._explored, key=self._sizes.__getitem__))
        row = np.full(len(self._sizes), -1)
        row[explored] = np.arange(len(explored))
        sources, targets = row[self._edges[0]], np.array(self._edges[1])
        count, down, sizes = len(explored), np.array(self._down), np.array(self._sizes)
        holding = 1 / np.bincount(sources, self._edges[2], count)
        chances = np.array(self._edges[2]) * holding[sources]
        inside = row[targets] > 0
        outside = (row[targets] < 0) & ~(down[targets] & self._until_down)
        return Chain(
            sparse.csr_array(
                (chances[inside], (sources[inside], row[targets[inside]])), shape=(count, count)
            ),
            holding,
            down[explored],
            np.bincount(sources, chances * (targets == 0), count).astype(float),
            sparse.csr_array(
                (chances[outside], (sources[outside], sizes[targets[outside]])),
                shape=(count, sizes.max() + 1),
            ),
            np.bincount(sources, chances * down[targets], count).astype(float),
        )

    def _add(self, state: State) -> int:
        failed = tuple(self._transitions.failed(state))
        key = tuple(sorted([*(group for group, _ in state.jobs), *state.queue]))
        if key not in self._status:
            self._status[key] = not is_up(self._transitions.model, failed)
        self._number[state] = len(self._sizes)
        self._sizes.append(state.size)
        self._down.append(self._status[key])
        if not (self._until_down and self._status[key]):
            self._unexplored[state.size].append(state)
        return self._number[state]
