"""The minimal cuts of a gate from those of its inputs, keeping only the cheapest.

Every gate is treated as a threshold: its inputs supply votes or capacity, and it is down once they have lost
more than its slack. `Combiner.losing` is a dynamic programme over the inputs, as for a knapsack, whose state
is the amount lost so far. A cut's cost is its size or minus its log probability (see `cut`).
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from engine.structure.cut import Clause, Cut, UnitCosts, cut_of, only_minimal

# The ways for one input to lose votes or capacity: (the amount, the cuts that cause it), by rising amount.
Losses = Iterable[tuple[float, list[Cut]]]
NOTHING = Cut(())
_MOST_PARTIAL_LOSSES = 64
_MOST_BANK_SPLITS = 64
_Partial = dict[float, list[Cut]]  # by the amount lost so far


class Dependents(NamedTuple):
    """Inputs that have the same `depends_on`. Each loses by itself, or all lose everything at once."""

    own: Sequence[Losses]
    whole: float  # all that they supply
    broken: list[Cut]  # the cuts of their `depends_on`


class Combiner:
    """Combines lists of cuts, and keeps at most `limit` cuts in each."""

    def __init__(self, counts: Sequence[int], costs: UnitCosts, limit: int) -> None:
        self.counts = counts
        self.costs = costs
        self.limit = limit
        self.crowded = False  # some cut was dropped for lack of room
        self.formed = 0  # cuts so far, as a measure of the work done

    def best(self, cuts: Iterable[Cut], limit: int | None = None) -> list[Cut]:
        """The cheapest of the minimal cuts among `cuts`, in rising order of cost."""
        ranked = sorted(only_minimal(cuts), key=self.costs.of_cut)
        self.crowded |= len(ranked) > (limit or self.limit)
        return ranked[: limit or self.limit]

    def bank_losses(self, groups: Iterable[int], per_unit: float) -> list[tuple[float, list[Cut]]]:
        """The possible losses of a bank of groups, each of whose units supplies `per_unit`."""
        bank = tuple(sorted(group for group in groups if self.costs.can_fail[group]))
        units = sum(self.counts[group] for group in bank)
        return [(failed * per_unit, [Cut((Clause(bank, failed),))]) for failed in range(1, units + 1)]

    def losing(
        self, parts: Sequence[Losses], slack: float, dependents: Sequence[Dependents] = ()
    ) -> list[Cut]:
        """The cuts under which the parts and the dependents together lose more than `slack`."""
        if slack < 0:
            return [NOTHING]
        options = [losses for losses in map(list, parts) if losses]
        to_come = sum(losses[-1][0] for losses in options) + sum(each.whole for each in dependents)
        partial: _Partial = {0.0: [NOTHING]}
        finished: list[Cut] = []

        def with_losses(kept: _Partial, sources: _Partial, losses: Losses, still_to_lose: float) -> _Partial:
            grown = defaultdict(list, {lost: list(cuts) for lost, cuts in kept.items()})
            for lost, cuts in sources.items():
                for loss, more in losses:
                    if lost + loss > slack:
                        finished.extend(self._product(cuts, more))
                        break
                    if lost + loss + still_to_lose > slack:
                        grown[lost + loss] += self._product(cuts, more)
            if len(finished) > 4 * self.limit:
                finished[:] = self.best(finished)
            return self._promising(
                {lost: c for lost, c in grown.items() if c and lost + still_to_lose > slack}
            )

        for losses in options:
            to_come -= losses[-1][0]
            partial = with_losses(partial, partial, losses, to_come)
        for own, whole, broken in dependents:
            to_come -= whole
            before, options = partial, [losses for losses in map(list, own) if losses]
            for at, losses in enumerate(options):
                partial = with_losses(
                    partial, partial, losses, to_come + sum(o[-1][0] for o in options[at + 1 :])
                )
            # A broken dependency takes the place of the inputs' own losses, and does not add to them.
            partial = with_losses(partial, before, [(whole, broken)], to_come)
        return self.best(finished)

    def all_of(self, lists: Sequence[list[Cut]]) -> list[Cut]:
        """The cuts under which some cut of every list holds."""
        return self.losing([[(1, cuts)] for cuts in lists if cuts], len(lists) - 0.5)

    def _promising(self, partial: _Partial) -> _Partial:
        """Prune the partial cuts to those with the lowest cost per amount lost."""
        room = max(16, self.limit // max(len(partial), 1))
        partial = {lost: self.best(cuts, room) for lost, cuts in partial.items()}
        self.crowded |= len(partial) > _MOST_PARTIAL_LOSSES
        by_price = sorted(partial, key=lambda lost: lost and self.costs.of_cut(partial[lost][0]) / lost)
        return {lost: partial[lost] for lost in by_price[:_MOST_PARTIAL_LOSSES]}

    def _product(self, left: list[Cut], right: list[Cut]) -> list[Cut]:
        cuts = [cut for a, b in self._pairs(left, right) for cut in self._both(a, b)]
        self.formed += len(cuts)
        return cuts

    def _pairs(self, left: list[Cut], right: list[Cut]) -> Iterator[tuple[Cut, Cut]]:
        """Every pair from two lists sorted by cost or, if there are too many, the cheapest pairs."""
        if len(left) * len(right) <= 2 * self.limit:
            yield from ((a, b) for a in left for b in right)
            return
        self.crowded = True
        left_costs, right_costs = ([self.costs.of_cut(cut) for cut in side] for side in (left, right))
        frontier = [(cost + right_costs[0], row, 0) for row, cost in enumerate(left_costs)]
        for _ in range(self.limit):
            _, row, column = heapq.heappop(frontier)
            yield left[row], right[column]
            if column + 1 < len(right):
                heapq.heappush(frontier, (left_costs[row] + right_costs[column + 1], row, column + 1))
        # Two cuts that share a group cost less together than the sum that ranked them.
        cheapest_with = {group: cut for cut in reversed(right) for group in cut.groups}
        yield from ((cut, cheapest_with[g]) for cut in left for g in cut.groups if g in cheapest_with)

    def _both(self, a: Cut, b: Cut) -> list[Cut]:
        """The cuts under which `a` and `b` both hold. A bank that overlaps another clause is first split into
        single groups.
        """
        shared = a.groups & b.groups
        for own, other in ((a, b), (b, a)) if shared else ():
            for bank in own.clauses:
                twin = any(bank.groups == clause.groups for clause in other.clauses)
                if len(bank.groups) > 1 and not twin and not shared.isdisjoint(bank.groups):
                    rest = [clause for clause in own.clauses if clause != bank]
                    ways = [cut_of([*rest, *way.clauses]) for way in self._split(bank)]
                    return [cut for way in ways for cut in self._both(way, other)]
        return [cut_of([*a.clauses, *b.clauses])]

    def _split(self, bank: Clause) -> list[Cut]:
        splitter = Combiner(self.counts, self.costs, _MOST_BANK_SPLITS)
        ways = splitter.losing([self.bank_losses([group], 1) for group in bank.groups], bank.failed - 0.5)
        self.crowded |= splitter.crowded
        return ways
