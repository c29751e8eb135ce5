"""True values under any discipline, for units that fall into a few classes of equal rates.

The crews treat the units of a class alike, so the chain needs only the classes of the failed units. Given
the counts n of failed units by class, all sets with those counts are equally likely. The structure thus
enters only by d(n), the share of those sets that are down.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.sparse import csr_array

from benchmarks.wide_systems.down_sets import Array, DownSets

# The classes of the failed units in order of service. The first `crews` are in repair, or all if shared.
State = tuple[int, ...]

_MOST_STATES = 8000
_MOST_ROUNDS = 200
_STEPS_A_ROUND = 50
_SETTLED = 1e-10
_NEGLIGIBLE = 1e-6  # the share of the answer that the deepest level of a truncated chain may hold


class OutOfReachError(Exception):
    """The chain is too large or too slow to give six digits quickly."""


@dataclass(frozen=True)
class LumpedChain:
    """`sizes` and the rates are by class. Under `priority`, an earlier class is repaired first.

    `random-group` is right only where each group is one unit, which makes it `random-unit`.
    """

    sizes: tuple[int, ...]
    failure: tuple[float, ...]
    repair: tuple[float, ...]
    crews: int
    discipline: str

    def value(self, measure: str, down_sets: DownSets, classes: Array) -> float:
        """Unavailability or failure-frequency; or mttf, if the counts say whether the system is down."""
        sets = [np.array([float(math.comb(size, n)) for n in range(size + 1)]) for size in self.sizes]
        down = down_sets.mass(np.ones(len(classes)), classes) / reduce(np.multiply.outer, sets)
        if measure == "mttf" and not np.allclose(down, down > 0, rtol=0):
            raise ValueError(
                "the chain of counts has no MTTF, as the counts do not say when the system is down"
            )
        reward = down if measure == "unavailability" else self._outage_rates(down)
        # A chain that starts afresh at each outage has outages at the rate 1 / MTTF.
        restarts = down > 0 if measure == "mttf" else np.zeros(down.shape, bool)
        depth = int(np.argwhere(down).sum(axis=1).min()) + 8
        while True:
            counts, chances = self._long_run_law(depth, restarts)
            terms = chances * reward[tuple(counts.T)]
            deepest = counts.sum(axis=1) == depth
            if max(terms[deepest].sum() / terms.sum(), chances[deepest].sum()) < _NEGLIGIBLE:
                return float(1 / terms.sum() if measure == "mttf" else terms.sum())
            depth += depth // 2

    def _outage_rates(self, down: Array) -> Array:
        """Σₖ (sizeₖ − nₖ) λₖ (d(n + eₖ) − d(n)). No failure ends an outage, so a rise in d begins one."""
        counts = np.indices(down.shape)
        return sum(
            (
                (size - counts[k]) * self.failure[k] * np.diff(down, axis=k, append=1)
                for k, size in enumerate(self.sizes)
            ),
            np.zeros(down.shape),
        )

    def _long_run_law(self, depth: int, restarts: Array) -> tuple[Array, Array]:
        """The counts and the chance of each state, when nothing fails while `depth` units are failed."""
        states: list[State] = [()]
        numbers = {states[0]: 0}
        counts, moves = [], []
        for source, state in enumerate(states):
            failed = tuple(map(state.count, range(len(self.sizes))))
            counts.append(failed)
            following = list(self._repairs(state))
            for k, size in enumerate(self.sizes):
                if failed[k] < size and len(state) < depth:
                    restart = restarts[(*failed[:k], failed[k] + 1, *failed[k + 1 :])]
                    following.append((() if restart else (*state, k), (size - failed[k]) * self.failure[k]))
            for target, rate in following:
                target = self._in_order(target)
                if target not in numbers:
                    numbers[target] = len(states)
                    states.append(target)
                moves.append((source, numbers[target], rate))
            if len(states) > _MOST_STATES:
                raise OutOfReachError
        return np.array(counts), _stationary(*map(np.array, zip(*moves, strict=True)))

    def _in_order(self, state: State) -> State:
        """Sorts the part of a state whose order does not matter."""
        if self.discipline in ("shared", "priority"):
            return tuple(sorted(state))
        waiting = state[self.crews :]
        return (*sorted(state[: self.crews]), *(waiting if self.discipline == "fcfs" else sorted(waiting)))

    def _repairs(self, state: State) -> Iterator[tuple[State, float]]:
        served = state if self.discipline == "shared" else state[: self.crews]
        waiting = state[len(served) :]
        for k in sorted(set(served)):
            rate = served.count(k) * self.repair[k] * min(1, self.crews / len(served))
            if waiting and self.discipline.startswith("random"):
                for taken in sorted(set(waiting)):
                    after = (*_without(served, k), taken, *_without(waiting, taken))
                    yield after, rate * waiting.count(taken) / len(waiting)
            else:
                yield _without(state, k), rate


def _without(state: State, k: int) -> State:
    at = state.index(k)
    return state[:at] + state[at + 1 :]


def _stationary(sources: Array, targets: Array, rates: Array) -> Array:
    """By the power method on the chain of jumps. It never subtracts, so tiny chances keep their digits."""
    leaving = np.bincount(sources, rates)
    jumps = csr_array((rates / leaving[sources], (targets, sources)), shape=(len(leaving),) * 2)
    visits = np.eye(1, len(leaving))[0]
    for _ in range(_MOST_ROUNDS):
        before = visits
        for _ in range(_STEPS_A_ROUND):
            # Jumps alternate between odd and even numbers of failed units; staying put at times damps that.
            visits = 0.1 * visits + 0.9 * (jumps @ visits)
        if np.allclose(visits, before, rtol=_SETTLED, atol=1e-100):
            return np.asarray(visits / leaving / (visits / leaving).sum())
    raise OutOfReachError
