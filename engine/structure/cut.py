"""Cut sets, which are the ways for the system to be down, and the costs by which they are ranked."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Floats
from engine.model.system import Model


class Clause(NamedTuple):
    """At least `failed` units are down among `groups`. Several groups make a bank."""

    groups: tuple[int, ...]
    failed: int


@dataclass(frozen=True)
class Cut:
    """The system is down while every clause holds. No two clauses share a group."""

    clauses: tuple[Clause, ...]

    @cached_property
    def size(self) -> int:
        return sum(clause.failed for clause in self.clauses)

    @cached_property
    def groups(self) -> frozenset[int]:
        return frozenset(group for clause in self.clauses for group in clause.groups)

    @cached_property
    def _needs(self) -> dict[tuple[int, ...], int]:
        return dict(self.clauses)

    def implies(self, other: "Cut") -> bool:
        """Whether `other` is sure to hold in every state in which this cut does."""
        for groups, failed in other.clauses:
            certain = self._needs.get(groups, 0)
            if not certain and len(groups) > 1 and not self.groups.isdisjoint(groups):
                certain = sum(own.failed for own in self.clauses if set(own.groups).issubset(groups))
            if certain < failed:
                return False
        return True


def cut_of(clauses: Iterable[Clause]) -> Cut:
    """The cut with these clauses. Of two clauses on the same groups, the one with more failures is kept."""
    return Cut(tuple(Clause(*pair) for pair in dict(sorted(clauses)).items()))


def loss_of(groups: Iterable[int], model: Model) -> Cut:
    """The cut in which each of the groups is down by its own units."""
    return cut_of(Clause((group,), model.groups[group].spare + 1) for group in groups)


def only_minimal(cuts: Iterable[Cut]) -> list[Cut]:
    """Drop each cut that holds only where a smaller one does. Keeps the order."""
    distinct = list(dict.fromkeys(cuts))
    kept: dict[int, list[Cut]] = defaultdict(list)
    needless = set()
    for cut in sorted(distinct, key=lambda cut: cut.size):
        # A cut is filed under each group of its first clause, so that one may be met many times.
        smaller = {id(other): other for group in cut.groups for other in _smaller(kept[group], cut)}
        if any(map(cut.implies, smaller.values())):
            needless.add(cut)
        elif not cut.clauses:
            return [cut]
        else:
            for group in cut.clauses[0].groups:
                kept[group].append(cut)
    return [cut for cut in distinct if cut not in needless]


def _smaller(by_size: list[Cut], cut: Cut) -> Iterable[Cut]:
    for other in by_size:
        if other.size >= cut.size:
            return
        if not cut.groups.isdisjoint(other.clauses[-1].groups):
            yield other


def log_product(polynomials: Iterable[Floats], degree: int) -> Floats:
    """The product of polynomials up to `degree`, with every coefficient given as its logarithm."""
    product = np.full(degree + 1, -np.inf)
    product[0] = 0.0
    for number, polynomial in enumerate(polynomials):
        terms = polynomial[: degree + 1]
        if number == 0:
            product[: len(terms)] = terms
            continue
        previous, product = product, np.full(degree + 1, -np.inf)
        for power, term in enumerate(terms):
            product[power:] = np.logaddexp(product[power:], previous[: degree + 1 - power] + term)
    return product


class UnitCosts:
    """Ranks cuts by their size."""

    def __init__(self, can_fail: Sequence[bool]) -> None:
        self.can_fail = can_fail

    def of_clause(self, clause: Clause) -> float:
        return clause.failed

    def of_cut(self, cut: Cut) -> float:
        return sum(map(self.of_clause, cut.clauses))


class LikelihoodCosts(UnitCosts):
    """Ranks cuts by minus the logarithm of their chance, were units down independently."""

    def __init__(self, counts: Sequence[int], chances: Sequence[float]) -> None:
        super().__init__([chance > 0 for chance in chances])
        self._counts = counts
        self._chances = chances
        self._known: dict[Clause, float] = {}

    def of_clause(self, clause: Clause) -> float:
        if clause not in self._known:
            # Costs stay positive, so that a cut always ranks before those that contain it.
            self._known[clause] = max(-self._log_chance(clause), 0.05 * clause.failed)
        return self._known[clause]

    def _log_chance(self, clause: Clause) -> float:
        if len(clause.groups) > 1:
            terms = (self._terms(group, clause.failed) for group in clause.groups)
            return float(log_product(terms, clause.failed)[-1])
        (group,), failed = clause
        ways = math.comb(self._counts[group], failed)
        return math.log(ways) + failed * math.log(self._chances[group]) if ways else -math.inf

    def _terms(self, group: int, most: int) -> Floats:
        count = self._counts[group]
        failed = np.arange(min(count, most))
        steps = np.log((count - failed) / (failed + 1)) + math.log(self._chances[group])
        return np.concatenate([[0.0], np.cumsum(steps)])
