"""The cheapest path from all-up to an outage, where costs are powers of ε: A* over counts of failed units.

What the cheapest cuts still lack tells the search where to go, so it seldom strays from the path.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.analysis.adviser.cut_distances import CutDistances
from engine.analysis.adviser.ordered_moves import ALL_UP, OrderedMove, OrderedMoves, State
from engine.analysis.adviser.orders import Orders
from engine.exact.space import Array
from engine.model.events import events_of
from engine.model.system import Model
from engine.structure.cut import Clause, UnitCosts
from engine.structure.cuts import cheapest_cuts
from engine.structure.dependencies import network_depends

_MOST_CUTS = 200
_NEVER = 1e6  # the price of a unit that cannot fail
_ROUNDING = 1e-6
_FINENESS = 24  # a network's cuts come in the order of costs rounded to a half
# In units of about 10 ns: what it takes to make a state, and to set about looking at a list of them.
_WORK_PER_STATE, _WORK_PER_LOOK = 800, 30_000


class GaveUpError(Exception):
    """The search ran out of room. The message says of which kind."""


@dataclass
class SearchBudget:
    """What the searches may still spend: work and not time, so that every machine gives the same verdict."""

    left: float = 1.5e8

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0:
            raise GaveUpError("there are too many paths to follow")


class FailurePath(NamedTuple):
    """The moves from all-up to an outage."""

    moves: tuple[OrderedMove, ...]

    @property
    def order(self) -> float:
        return sum(move.order for move in self.moves)

    @property
    def weight_order(self) -> float:
        return sum(move.weight_order for move in self.moves)


class PathSearch:
    """An A* search in which a path costs the order of its chance.

    If `weighted`, a path costs the order of its term in the second moment instead.
    """

    def __init__(self, model: Model, orders: Orders, budget: SearchBudget, *, weighted: bool) -> None:
        self._model, self._budget, self._weighted = model, budget, weighted
        self._moves = OrderedMoves(model, orders)
        # The least that a failure of each group costs. The first of a path costs `_discount` less.
        self._steps = {at: order + weighted * orders.lowest for at, order in orders.of_group.items()}
        self._discount = (1 + weighted) * orders.lowest
        costs = _PricedCosts(model, self._prices())
        cuts, crowded = cheapest_cuts(model, costs, _MOST_CUTS)
        self._gaps = CutDistances(model, cuts)
        dearest = costs.of_cut(cuts[-1]) / _FINENESS - self._discount
        if crowded and network_depends(model):
            dearest = -math.inf  # with ducts, a list that is cut short may lack a cut of any cost
        self._unlisted_cost = dearest if crowded else math.inf
        in_cuts = {group for cut in cuts for group in cut.groups}
        self._causes = {at for at in self._steps if not in_cuts.isdisjoint(self._struck_by(at))}

    def cheapest(
        self, below: float, *, through: int | None = None, avoiding: int | None = None
    ) -> FailurePath | None:
        """The cheapest path to an outage, or None if none costs less than `below`.

        Only paths count on which the group `through` has a failure of its own, and the group `avoiding` has
        none.
        """
        self._budget.spend(_WORK_PER_STATE * len(self._steps))
        causes = sorted({*self._causes, *([] if through is None else [through])} - {avoiding})
        prices, below = self._prices(avoiding), min(below - _ROUNDING, _NEVER / 2)
        tiebreak, seen = itertools.count(), set()
        # Of paths that may end equally cheap, the one that has come furthest goes first.
        heap = [(0.0, 0.0, next(tiebreak), ALL_UP, through is None, False, FailurePath(()))]
        while heap:
            _, credit, _, state, passed, down, path = heapq.heappop(heap)
            if down:
                return path
            if (state, passed) in seen:
                continue
            seen.add((state, passed))
            options = [*self._moves.failures(state, causes), *self._moves.repairs(state)]
            through_now = [passed or (move.group == through and not move.repair) for move, _ in options]
            downs, to_come = self._look([after for _, after in options], prices, through, through_now)
            for (move, after), done, down, rest in zip(options, through_now, downs, to_come, strict=True):
                cost = move.order + self._weighted * move.weight_order - credit
                if cost + rest < below and (done or not down) and (after, done) not in seen:
                    longer = FailurePath((*path.moves, move))
                    entry = (round(cost + rest, 6), -cost, next(tiebreak), after, done, down, longer)
                    heapq.heappush(heap, entry)
        return None

    def vouch_for(self, cost: float) -> None:
        """Give up if a path to a cut that was not listed might cost less than this."""
        if cost > self._unlisted_cost + _ROUNDING:
            raise GaveUpError(f"more than {_MOST_CUTS} cuts may matter")

    def _look(
        self, states: Sequence[State], prices: Array, through: int | None, passed: Sequence[bool]
    ) -> tuple[list[bool], list[float]]:
        """Whether each state is down, and a lower bound on what the rest of its path costs."""
        per_state = _WORK_PER_STATE + self._gaps.size * len(np.unique(prices)) / 2
        self._budget.spend(_WORK_PER_LOOK + len(states) * per_state)
        failed = np.zeros((len(prices), len(states)))
        for column, state in enumerate(states):
            for group, units in state:
                failed[group, column] = units
        downs, owed = self._gaps.is_down(failed), np.zeros(len(states))
        if through is not None:
            owing = np.logical_not(passed)
            failed[through] = np.minimum(failed[through] + owing, self._model.groups[through].count)
            owed = prices[through] * owing
        return downs, (owed + self._gaps.price_to_fail(failed, prices)).tolist()

    def _prices(self, avoiding: int | None = None) -> Array:
        """The least that a unit of each group costs, when the units that fail together share the cost."""
        prices = np.full(len(self._model.groups), _NEVER)
        for cause in self._steps.keys() - {avoiding}:
            struck = self._struck_by(cause)
            prices[struck] = np.minimum(prices[struck], self._steps[cause] / len(struck))
        return prices

    def _struck_by(self, cause: int) -> list[int]:
        return [cause, *(strike.target for strike in events_of(self._model).failures[cause].strikes)]


class _PricedCosts(UnitCosts):
    def __init__(self, model: Model, prices: Array) -> None:
        super().__init__([bool(price < _NEVER) for price in prices])
        self._prices = (_FINENESS * prices).tolist()
        self._counts = [group.count for group in model.groups]

    def of_clause(self, clause: Clause) -> float:
        cost, lacking = 0.0, clause.failed
        for group in sorted(clause.groups, key=self._prices.__getitem__):
            taken = min(lacking, self._counts[group])
            cost, lacking = cost + taken * self._prices[group], lacking - taken
        return cost
