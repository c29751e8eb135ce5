"""Listing a model's smallest minimal cuts, or its likeliest, without enumerating them all.

The search goes up the condition's tree. Gates combine the cuts of their inputs (`combine`), and conditions on
the network take theirs from `network_cuts`. A group is also down under each cut of its `depends_on`.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.structure.combine import Combiner, Dependents, Losses
from engine.structure.cut import Cut, LikelihoodCosts, UnitCosts, loss_of, only_minimal
from engine.structure.dependencies import by_dependency
from engine.structure.network_cuts import NetworkCuts

# A search stops where many more cuts like the last would add only this share.
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True)
class CutList:
    cuts: list[Cut]  # likeliest first
    costs: LikelihoodCosts
    complete: bool
    crowded: bool  # cuts that may matter were left out for lack of room


def smallest_cuts(model: Model, limit: int = 20) -> list[Cut]:
    """Minimal cuts, those with the fewest units first."""
    return _Search(model, _unit_costs(model), max(limit, 100)).cuts(model.up_when)[:limit]


def all_cuts(model: Model, limit: int) -> list[Cut] | None:
    """Every minimal cut, or None if there are more than `limit`."""
    cuts, crowded = cheapest_cuts(model, _unit_costs(model), limit)
    return None if crowded else cuts


def cheapest_cuts(model: Model, costs: UnitCosts, limit: int) -> tuple[list[Cut], bool]:
    """Minimal cuts, the cheapest first, and whether there are more than these."""
    search = _Search(model, costs, limit, negligible=0)
    return search.cuts(model.up_when), search.combiner.crowded


def _unit_costs(model: Model) -> UnitCosts:
    return UnitCosts([position in model.failing for position in range(len(model.groups))])


def likeliest_cuts(model: Model, limit: int, within: float = math.inf) -> CutList:
    """The minimal cuts likeliest to hold in the long run, or at the time `within` after all units were up."""
    chances = [
        min(0.9, failed / group.count) * -math.expm1(-within / (group.mean_repair_time or 1.0))
        for failed, group in zip(workload_of(model).failed, model.groups, strict=True)
    ]
    listed = cuts_by_chance(model, model.up_when, chances, limit)
    if not listed.complete and any(group.propagates for group in model.groups):
        # A cut that holds both a cause and its victim is far likelier than its rank says.
        for entry in (entry for cause in model.groups if cause.failure_rate for entry in cause.propagates):
            victim = model.index[entry.to]
            chances = [
                *chances[:victim],
                max(chances[victim], 0.9 * entry.probability),
                *chances[victim + 1 :],
            ]
        second_look = cuts_by_chance(model, model.up_when, chances, limit // 4 + 1)
        return replace(listed, cuts=only_minimal(listed.cuts + second_look.cuts))
    return listed


def cuts_by_chance(model: Model, condition: Condition, chances: Sequence[float], limit: int) -> CutList:
    """The likeliest minimal cuts of `condition`, were units down independently with these chances."""
    costs = LikelihoodCosts([group.count for group in model.groups], chances)
    search = _Search(model, costs, limit)
    cuts, crowded = search.cuts(condition), search.combiner.crowded
    return CutList(cuts, costs, complete=not (crowded or search.stopped_early), crowded=crowded)


class _Search:
    def __init__(self, model: Model, costs: UnitCosts, limit: int, negligible: float = _NEGLIGIBLE) -> None:
        self.model, self.costs, self._negligible = model, costs, negligible
        self.combiner = Combiner([group.count for group in model.groups], costs, limit)
        self._broken: dict[Condition, list[Cut]] = {}  # the cuts of each `depends_on`
        self._network: NetworkCuts | None = None

    @property
    def stopped_early(self) -> bool:
        return self._network is not None and self._network.stopped_early

    def cuts(self, condition: Condition) -> list[Cut]:
        behind = self.model.groups_behind(condition) if self.model.dependency_order else set()
        for needed, dependents in self.model.dependency_order:
            if not behind.isdisjoint(dependents):
                self._broken[needed] = self._cuts(needed)
        return self._cuts(condition)

    def _cuts(self, condition: Condition) -> list[Cut]:
        model, combiner = self.model, self.combiner
        match condition:
            case GroupUp(name):
                group = model.index[name]
                own = [loss_of([group], model)] if self.costs.can_fail[group] else []
                needed = model.groups[group].depends_on
                return combiner.best(own + self._broken[needed]) if needed else own
            case AllOf(parts):
                return combiner.best(cut for part in parts for cut in self._cuts(part))
            case AnyOf(parts):
                return combiner.all_of([self._cuts(part) for part in parts])
            case AtLeast(total, parts):
                counted = [model.index[part.id] for part in parts if isinstance(part, GroupUp)]
                nested = [self._cuts(part) for part in parts if not isinstance(part, GroupUp)]
                bank, shared = by_dependency(counted, model)
                dependents = [
                    Dependents([combiner.bank_losses(members, 1)], self._units(members), self._broken[needed])
                    for needed, members in shared.items()
                ]
                losses: list[Losses] = [
                    *([(1, cuts)] for cuts in nested if cuts),
                    combiner.bank_losses(bank, 1),
                ]
                return combiner.losing(losses, self._units(counted) + len(nested) - total + 0.5, dependents)
            case Connected() | Flow():
                self._network = self._network or NetworkCuts(model, combiner, self._broken, self._negligible)
                return self._network.cuts(condition)

    def _units(self, groups: Iterable[int]) -> int:
        return sum(self.combiner.counts[group] for group in groups)
