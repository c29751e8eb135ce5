"""The states of a model, found level by level.

A state's level is its number of failed units. In a coupled model it is the fewest failures and shocks that
lead to it, as one shock may take many units down and still be among the likeliest things to happen.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from engine.exact.state import ALL_UP, Outcomes, State
from engine.exact.transitions import Transitions
from engine.model.status import is_up
from engine.model.system import Model

Array = NDArray[np.float64]

# A shock can have thousands of outcomes in every state, each of many units. So a coupled model also has a
# limit on its moves and the units that those take down.
_WORK_PER_STATE = 50


@dataclass(frozen=True)
class EmbeddedChain:
    """The embedded chain on the states up to some level. All-up is state 0, and ends a cycle."""

    moves: sparse.csr_array  # between those states, without the returns to all-up
    holding: Array
    down: NDArray[np.bool_]
    to_all_up: Array
    to_down: Array  # the chance that the next state is one known to be down
    beyond: Array  # the chance of a move past the last level
    most_failed: int  # units, in any of its states


class StateSpace:
    """The states explored so far, and the moves between them. With `until_down`, a down state ends the cycle
    and is not explored.

    The failures of the last level are followed only when the next is wanted, as they lead to far more
    states than are yet known.
    """

    def __init__(self, model: Model, until_down: bool) -> None:
        self.level = 0
        self._transitions = Transitions(model)
        self._until_down, self._coupled = until_down, bool(model.couplings)
        # By the sorted groups of the failed units, which many states share.
        self._status: dict[tuple[int, ...], bool] = {}
        self._failure_rates: dict[tuple[int, ...], float] = {}
        self._number: dict[State, int] = {ALL_UP: 0}
        self._sizes, self._down = [0], [False]
        self._unexplored: dict[int, list[State]] = defaultdict(list)
        self._explored = [0]
        self._last_level = {ALL_UP: self._transitions.total_failure_rate([0] * len(model.groups))}
        self._edges: tuple[list[int], list[int], list[float]] = [], [], []

    @property
    def complete(self) -> bool:
        return not any(self._unexplored.values()) and not any(self._last_level.values())

    @property
    def explored(self) -> int:
        return len(self._explored)

    def deepen(self, most_states: int) -> bool:
        """Explore one more level. False, and of no further use, if that finds more states than allowed."""
        self.level += 1
        transitions, failing = self._transitions, list(self._last_level)
        self._last_level = {}
        most_work = _WORK_PER_STATE * most_states if self._coupled else math.inf
        while len(self._number) <= most_states and len(self._edges[0]) + transitions.work <= most_work:
            if failing:
                state = failing.pop()
                self._follow(state, transitions.failures(state, transitions.failed(state)))
                continue
            # A repair can lead to a state that no failure does, so lower levels may grow too.
            waiting = next(
                (states for at, states in self._unexplored.items() if states and at <= self.level), None
            )
            if waiting is None:
                return True
            state = waiting.pop()
            self._explored.append(number := self._number[state])
            self._follow(state, transitions.repairs(state))
            if not self._coupled and self._sizes[number] < self.level:
                failing.append(state)
            else:
                self._last_level[state] = self._failure_rate(state)
        return False

    def chain(self) -> EmbeddedChain:
        explored = np.array(self._in_order())
        count, down = len(explored), np.array(self._down)
        row = np.full(len(self._sizes), -1)
        row[explored] = np.arange(count)
        sources, targets, rates = row[self._edges[0]], np.array(self._edges[1]), np.array(self._edges[2])
        unfollowed = np.zeros(count)
        unfollowed[row[[self._number[state] for state in self._last_level]]] = list(self._last_level.values())
        leaving_rates = np.bincount(sources, rates, count) + unfollowed
        if len(final := np.flatnonzero(leaving_rates == 0)):
            # A state that is never left moves to itself, at any rate, which keeps its holding time finite.
            leaving_rates[final] = leaving_rates[0]
            sources, targets = np.append(sources, final), np.append(targets, explored[final])
            rates = np.append(rates, leaving_rates[final])
        holding = 1 / leaving_rates
        chances = rates * holding[sources]

        def chance_of(chosen: NDArray[np.bool_]) -> Array:
            return np.bincount(sources, chances * chosen, count).astype(float)

        inside = row[targets] > 0
        outside = (row[targets] < 0) & ~(down[targets] & self._until_down)
        return EmbeddedChain(
            moves=sparse.csr_array(
                (chances[inside], (sources[inside], row[targets[inside]])), (count, count)
            ),
            holding=holding,
            down=down[explored],
            to_all_up=chance_of(targets == 0),
            to_down=chance_of(down[targets]),
            beyond=chance_of(outside) + unfollowed * holding,
            most_failed=self._sizes[explored[-1]],
        )

    def states(self) -> list[State]:
        """The explored states, in the order of the rows of `chain`."""
        known = list(self._number)
        return [known[number] for number in self._in_order()]

    def is_down(self, state: State) -> bool:
        """Whether a state is known to be down: False for one that has not been found yet."""
        return state in self._number and self._down[self._number[state]]

    def _in_order(self) -> list[int]:
        return sorted(self._explored, key=self._sizes.__getitem__)

    def _failure_rate(self, state: State) -> float:
        if (units := tuple(sorted(state.groups))) not in self._failure_rates:
            self._failure_rates[units] = self._transitions.total_failure_rate(self._transitions.failed(state))
        return self._failure_rates[units]

    def _follow(self, state: State, outcomes: Outcomes) -> None:
        sources, targets, rates = self._edges
        source = self._number[state]
        for target, rate in outcomes:
            number = self._number.get(target)
            sources.append(source)
            targets.append(self._add(target) if number is None else number)
            rates.append(rate)

    def _add(self, state: State) -> int:
        units = tuple(sorted(state.groups))
        if units not in self._status:
            self._status[units] = not is_up(self._transitions.model, self._transitions.failed(state))
        self._number[state] = len(self._sizes)
        self._sizes.append(len(units))
        self._down.append(self._status[units])
        if not (self._until_down and self._status[units]):
            self._unexplored[self.level if self._coupled else len(units)].append(state)
        return self._number[state]
