"""The cheapest cuts of a condition on the network, from its edge cuts.

A link is lost by its own units or by its `depends_on`. One duct may take many links, so a cut's cost is not
the sum of its links', and finding the cheapest is NP-hard. The edge cuts are therefore sought under several
sets of prices. Any one search that runs to its end has met every cut.
"""

import heapq
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from engine.model.conditions import Condition, Connected, Flow
from engine.model.system import Group, Model
from engine.structure.canonical import build_finder, minimal_within
from engine.structure.combine import NOTHING, Combiner, Dependents, Losses
from engine.structure.cut import Clause, Cut, cut_of, loss_of, only_minimal
from engine.structure.dependencies import by_dependency
from engine.structure.edge_cuts import EdgeCuts
from engine.structure.min_cut import UNCUTTABLE

# A search always lists this many, since queues and common causes make its ranking rough.
_ALWAYS_LISTED = 300
# It then stops where this many more cuts like the last would add only a negligible share.
_UNSEEN_ALLOWANCE = 10_000
# A network's search also meets sets that are not minimal; it tries this many for each that it may keep.
_TRIES_PER_CUT = 3
# Each way to narrow a wide edge cut is put together from many parts. A search forms this many for each cut.
_FORMED_PER_CUT = 15
# Sets of ducts that are tried as if they had failed, and the edge cuts that are taken with each.
_MOST_SCENARIOS, _CUTS_PER_SCENARIO = 64, 8
_CAUSES_PER_DEPENDENCY = 20

_Ways = Callable[[frozenset[int]], list[Cut]]  # the cuts that bring down the condition at one edge cut


class NetworkCuts:
    """Lists the cuts of conditions on a model's network. `broken` has the cuts of each `depends_on`."""

    def __init__(
        self, model: Model, combiner: Combiner, broken: Mapping[Condition, list[Cut]], negligible: float
    ) -> None:
        self.model, self.combiner, self.costs = model, combiner, combiner.costs
        self.negligible, self.stopped_early = negligible, False
        self._broken, self._edges = broken, EdgeCuts(model)

    def cuts(self, condition: Connected | Flow) -> list[Cut]:
        """The cheapest cuts. The first search gives each link its share of a duct's cost, which makes a price
        a lower bound. The second gives it the whole cost, lest the links of large ducts crowd out the rest.
        """
        flow = condition if isinstance(condition, Flow) else None
        ways: _Ways = cache(lambda edges: self._narrowings(edges, flow) if flow else self._losses(edges))
        own, causes = self._own_costs(), self._causes()
        found, exhausted = self._search(condition, ways, self._prices(own, causes, shared=True))
        if not causes and not flow:
            return found  # one search, which has ranked them already
        if exhausted or not causes:
            return self.combiner.best(found)
        prices = self._prices(own, causes, shared=False)
        found += self._search(condition, ways, prices)[0]
        for lost in islice(self._scenarios(causes), _MOST_SCENARIOS):
            given = [0.0 if edge in lost else price for edge, price in enumerate(prices)]
            edge_cuts = islice(next(self._edge_cuts(condition, given)), _CUTS_PER_SCENARIO)
            found += [cut for edges in edge_cuts for cut in ways(frozenset(edges))[:_CUTS_PER_SCENARIO]]
        # A duct also takes links outside the edge cut that it was found for, so less may be enough.
        finder = build_finder(replace(self.model, up_when=condition))
        return self.combiner.best(minimal_within(finder, cut) for cut in self.combiner.best(found))

    def _own_costs(self) -> list[float]:
        return [
            self.costs.of_cut(loss_of([group], self.model)) if self.costs.can_fail[group] else UNCUTTABLE
            for group in self._edges.groups
        ]

    def _causes(self) -> dict[Cut, list[int]]:
        """The likeliest cuts of each `depends_on`, such as a duct, with the edges that they take down."""
        causes: dict[Cut, list[int]] = defaultdict(list)
        for edge, group in enumerate(self._edges.groups):
            if needed := self.model.groups[group].depends_on:
                for cut in self._broken[needed][:_CAUSES_PER_DEPENDENCY]:
                    causes[cut].append(edge)
        return causes

    def _prices(self, own: Sequence[float], causes: Mapping[Cut, list[int]], shared: bool) -> list[float]:
        prices = list(own)
        for cause, edges in causes.items():
            price = self.costs.of_cut(cause) / (len(edges) if shared else 1)
            for edge in edges:
                prices[edge] = min(prices[edge], price)
        return prices

    def _scenarios(self, causes: Mapping[Cut, list[int]]) -> Iterator[set[int]]:
        """The edges that are lost under sets of causes. Sets of those that cost least for each edge lead."""
        ranked = sorted((self.costs.of_cut(cut) / len(edges), edges) for cut, edges in causes.items())
        waiting: list[tuple[float, tuple[int, ...]]] = [(ranked[0][0], (0,))]
        while waiting:
            chosen = heapq.heappop(waiting)[1]
            yield {edge for at in chosen for edge in ranked[at][1]}
            if (following := chosen[-1] + 1) < len(ranked):
                for other in ((*chosen, following), (*chosen[:-1], following)):
                    heapq.heappush(waiting, (sum(ranked[at][0] for at in other), other))

    def _search(self, condition: Connected | Flow, ways: _Ways, costs: list[float]) -> tuple[list[Cut], bool]:
        """The cuts at the edge cuts that are cheapest by `costs`, and whether there are no others."""
        found: list[Cut] = []
        for edge_cuts in self._edge_cuts(condition, costs):
            before = self.stopped_early, self.combiner.crowded
            self.stopped_early = self.combiner.crowded = False
            batches = (ways(frozenset(edges)) for edges in edge_cuts)
            found += self._take(batches if isinstance(condition, Flow) else _best_of_each(batches, found))
            exhausted = not (self.stopped_early or self.combiner.crowded)
            self.stopped_early |= before[0]
            self.combiner.crowded |= before[1]
            if exhausted:
                return found, True
        return found, False

    def _edge_cuts(self, condition: Connected | Flow, costs: list[float]) -> Iterator[Iterator[set[int]]]:
        """The edge cuts, cheapest first: in one order for a connection, and in three for a flow.

        An edge cut is a weak point of a flow if it has little capacity, or is likely to fail, or some of
        each. So each order prices a link at the lesser of its cost and a multiple of its capacity.
        """
        if isinstance(condition, Connected):
            yield self._edges.cheapest_first(condition.nodes, costs)
            return
        groups = [self.model.groups[group] for group in self._edges.groups]
        widths = [g.capacity * g.count / condition.demand if g.ends else math.inf for g in groups]
        prices = [
            cost / width for cost, width in zip(costs, widths, strict=True) if cost < UNCUTTABLE and width
        ]
        usual = statistics.median([price for price in prices if price] or [1.0])
        for multiple in (1.0, 0.2, 20.0):
            priced = [
                min(cost, multiple * usual * min(width, 1e3) + 1e-6) if group.ends else cost
                for cost, width, group in zip(costs, widths, groups, strict=True)
            ]
            yield self._edges.cheapest_first((condition.source, condition.sink), priced)

    def _take(self, batches: Iterator[list[Cut]]) -> list[Cut]:
        """Collect cuts from a search that yields the cheapest first, until the rest cannot matter."""
        found: dict[Cut, float] = {}
        limit = self.combiner.limit
        cheapest, mass, next_count = math.inf, 0.0, limit  # mass is in units of the likeliest cut
        most_formed = self.combiner.formed + _FORMED_PER_CUT * max(limit, _ALWAYS_LISTED)
        for tried, cuts in enumerate(batches, start=1):
            costs = {cut: self.costs.of_cut(cut) for cut in cuts if cut not in found}
            found |= costs
            for cost in costs.values():
                mass = mass * math.exp(min(0.0, cost - cheapest)) + math.exp(min(0.0, cheapest - cost))
                cheapest = min(cheapest, cost)
            latest = math.exp(cheapest - min(costs.values())) if costs else 1.0
            if tried > _ALWAYS_LISTED and latest * _UNSEEN_ALLOWANCE < self.negligible * mass:
                self.stopped_early = True
                break
            spent = tried > _TRIES_PER_CUT * limit + _ALWAYS_LISTED or self.combiner.formed > most_formed
            if spent or len(found) > next_count:
                if spent or limit - len(only_minimal(found)) < limit // 4:
                    self.combiner.crowded = True
                    break
                next_count += limit
        return self.combiner.best(found)

    def _losses(self, groups: Iterable[int]) -> list[Cut]:
        """The ways for all these groups to be down."""
        free, dependents = by_dependency(groups, self.model)
        if not dependents:
            return [loss_of(free, self.model)]
        lists = [[loss_of(free, self.model)]]
        for needed, members in dependents.items():
            can_fail = all(self.costs.can_fail[group] for group in members)
            lists.append(self.combiner.best([loss_of(members, self.model)] * can_fail + self._broken[needed]))
        return self.combiner.all_of(lists)

    def _narrowings(self, edges: frozenset[int], flow: Flow) -> list[Cut]:
        """The ways to bring one edge cut below the demand. Its nodes have to be down."""
        links = [group for group in edges if self.model.groups[group].ends]
        free, shared = by_dependency(links, self.model)
        dependents = [
            Dependents(self._link_parts(members), self._capacity(members), self._broken[needed])
            for needed, members in shared.items()
        ]
        slack, nodes = self._capacity(links) - flow.enough, self._losses(edges.difference(links))
        ways = self.combiner.losing(self._link_parts(free), slack, dependents) if links else [NOTHING]
        return [
            self._plain(cut) for cut in (ways if nodes == [NOTHING] else self.combiner.all_of([ways, nodes]))
        ]

    def _capacity(self, links: Iterable[int]) -> float:
        return sum(self.model.groups[link].capacity * self.model.groups[link].count for link in links)

    def _link_parts(self, links: Iterable[int]) -> list[Losses]:
        """How the links lose capacity by their own units. Those of one capacity make a bank."""
        groups = self.model.groups
        banks: dict[float, list[int]] = defaultdict(list)
        parts: list[Losses] = []
        for link in links:
            if groups[link].need == 1 or groups[link].count == 1:
                banks[groups[link].capacity].append(link)
            elif self.costs.can_fail[link]:
                parts.append(_link_losses(link, groups[link]))
        return parts + [self.combiner.bank_losses(bank, size) for size, bank in banks.items() if size]

    def _plain(self, cut: Cut) -> Cut:
        """The same cut, with each bank that must fail whole written as one clause for each of its groups."""
        counts = self.combiner.counts
        clauses: list[Clause] = []
        for clause in cut.clauses:
            whole = clause.failed == sum(counts[group] for group in clause.groups)
            clauses += [Clause((group,), counts[group]) for group in clause.groups] if whole else [clause]
        return cut_of(clauses)


def _link_losses(position: int, link: Group) -> Losses:
    """A link loses one unit's capacity at a time, and then all that is left when it goes down."""
    for failed in range(1, link.spare + 2):
        lost = link.count if failed > link.spare else failed
        yield lost * link.capacity, [Cut((Clause((position,), failed),))]


def _best_of_each(batches: Iterable[list[Cut]], others: list[Cut]) -> Iterator[list[Cut]]:
    """Each batch's cheapest cut. The rest go to `others`, so that they do not use up the search's room."""
    for cuts in batches:
        others += cuts[1:]
        yield cuts[:1]
