"""Sums over the down sets of a structure: the sets of failed units with which it is down."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Array = NDArray[Any]
Step = Callable[[Any, bool], Hashable]  # from a state, and whether the next unit has failed, to a state
DOWN = "down"


class DownSets(Protocol):
    def mass(self, weights: Array, classes: Array) -> Array:
        """The sum of ∏ weights[i] over i in S, over the down sets S, by how many of each class are in S.

        `classes[i]` is the class of unit i, counted from 0. The result has an axis for each class.
        """


@dataclass(frozen=True)
class Structure:
    """A model document that has no rates yet, with its down sets."""

    document: dict[str, Any]
    groups: list[dict[str, Any]]  # the document's own entries that can fail, in the order of their units
    down_sets: DownSets
    classes: list[int] | None = None  # of each group, where the groups of a class must have the same rates


class TransferMatrices:
    """Reads the units in turn, keeping only a small state, such as the capacity lost so far.

    The step of each unit gives the next state, or `DOWN` once the system is down whatever follows. Any
    other state at the end is up. Only positive terms are added, so a tiny sum keeps all its digits.
    """

    def __init__(self, start: Hashable, steps: Sequence[Step]) -> None:
        self._matrices: list[tuple[csr_array, csr_array]] = []
        states = [DOWN, start]
        for step in steps:
            numbers: dict[Hashable, int] = {DOWN: 0}
            working, failed = (
                [0, *(numbers.setdefault(step(state, fails), len(numbers)) for state in states[1:])]
                for fails in (False, True)
            )
            self._matrices.append((_moving_to(working, len(numbers)), _moving_to(failed, len(numbers))))
            states = list(numbers)

    def mass(self, weights: Array, classes: Array) -> Array:
        mass = np.array([0, 1], weights.dtype).reshape(2, *[1] * (classes.max() + 1))
        for (working, failed), weight, own in zip(self._matrices, weights, classes, strict=True):
            flat, shape = mass.reshape(len(mass), -1), (-1, *mass.shape[1:])
            kept, added = (working @ flat).reshape(shape), (failed @ flat).reshape(shape)
            mass = np.zeros([size + (axis == own + 1) for axis, size in enumerate(kept.shape)], mass.dtype)
            before = (slice(None),) * (own + 1)
            mass[(*before, slice(None, -1))] = kept
            mass[(*before, slice(1, None))] += weight * added
        return np.asarray(mass[0])


def _moving_to(targets: list[int], states: int) -> csr_array:
    sources = len(targets)
    return csr_array((np.ones(sources), (targets, np.arange(sources))), shape=(states, sources))


class CompleteGraph:
    """Two terminals of a complete graph. The units are its links, all alike, then its other nodes, all alike.

    Let x mark a failed link, so that A(n) = (1 + x)^(n(n−1)/2) counts all states of the links of n nodes.
    Those where one given set of k nodes is a component number P(n, k) = C(k) x^(k(n−k)) A(n−k), where C(k)
    counts the connected states of k nodes. Going by the size of the first node's component,

        C(n) = A(n) − Σ binom(n−1, k−1) P(n, k),   and   Σ binom(n−2, k−1) P(n, k)

    states part it from the second node, both sums over 0 < k < n. This is Gilbert's recursion for random
    graphs. With x a large power of two, each polynomial is one integer whose digits are its coefficients.
    """

    def __init__(self, nodes: int) -> None:
        links = math.comb(nodes, 2)
        x = 2 ** (links + nodes)
        every = [(1 + x) ** math.comb(n, 2) for n in range(nodes + 1)]
        connected, parted = {1: 1}, {}
        for n in range(2, nodes + 1):
            split = {k: connected[k] * x ** (k * (n - k)) * every[n - k] for k in range(1, n)}
            connected[n] = every[n] - sum(math.comb(n - 1, k - 1) * split[k] for k in split)
            parted[n] = sum(math.comb(n - 2, k - 1) * split[k] for k in split)
        self._counts = np.zeros((links + 1, nodes - 1))
        for failed_nodes in range(nodes - 1):
            left = nodes - failed_nodes
            # The links of a failed node may be in any state.
            digits = math.comb(nodes - 2, failed_nodes) * parted[left] * (every[nodes] // every[left])
            for failed_links in range(links + 1):
                digits, self._counts[failed_links, failed_nodes] = divmod(digits, x)

    def mass(self, weights: Array, classes: Array) -> Array:
        links, nodes = np.indices(self._counts.shape)
        terms = self._counts * weights[0] ** links * weights[-1] ** nodes
        if classes.any():
            return np.asarray(terms)
        by_total = np.zeros(len(weights) + 1, terms.dtype)
        np.add.at(by_total, links + nodes, terms)
        return by_total
