"""The long-run law of the groups' failed units, where it has a product form.

With xᵢ units of group i down, n in all, and c crews that share their effort among them,

    π(x) ∝ Φ(n) ∏ᵢ wᵢ(xᵢ)
    wᵢ(k + 1) / wᵢ(k) = λᵢ(k) mᵢ / (k + 1)
    Φ(n + 1) / Φ(n) = max(1, (n + 1) / c)

where λᵢ(k) is the group's failure rate with k down, and mᵢ its mean repair time. This is the law of a
closed network of processor-sharing and infinite-server stations (Baskett, Chandy, Muntz and Palacios,
1975). With a crew for each unit Φ is 1, and the groups are independent.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.exact.arithmetic import FLOATS, Arithmetic, Numbers
from engine.jit.arrays import Floats, floats
from engine.model.system import Group, Model
from engine.structure.diagram.layers import Layer


@dataclass(frozen=True)
class ProductForm:
    groups: tuple[Group, ...]
    repair_times: dict[int, float]  # mᵢ, for the groups that fail
    crews: int | None  # None where no unit ever waits

    def units(self, group: int) -> int:
        return self.groups[group].count if group in self.repair_times else 0

    def ratios(self, group: int, most: int) -> Floats:
        """wᵢ(k + 1) / wᵢ(k), for k below `most`."""
        rate_with, time = self.groups[group].rate_with, self.repair_times.get(group, 0.0)
        return floats([rate_with(k) * time / (k + 1) for k in range(min(self.units(group), most))])

    def own_law(self, group: int) -> Floats:
        """The chance of each number of the group's units down, where the groups are independent."""
        count = self.groups[group].count
        if group not in self.repair_times:
            return floats([1] + [0] * count)
        if count == 1:
            odds = self.groups[group].rate_with(0) * self.repair_times[group]
            return floats([1 / (1 + odds), odds / (1 + odds)])
        return FLOATS.chances(FLOATS.weights(self.ratios(group, count)))[0]

    def most_failed(self, neglected: float) -> int:
        """A number of failed units that is exceeded with a chance below `neglected`.

        P(n + 1) / P(n) is at most r = Σᵢ λᵢ(0) mᵢ / min(n + 1, c), so once r < 1 the tail is geometric.
        """
        units = sum(map(self.units, self.repair_times))
        load = sum(self.groups[group].rate_with(0) * time for group, time in self.repair_times.items())
        log_chance = 0.0
        for failed in range(units if self.crews else 0):
            ratio = load / min(failed + 1, self.crews or 1)
            if ratio < 1:
                log_chance += math.log(ratio)
                if log_chance - math.log1p(-ratio) < math.log(neglected):
                    return failed
        return units


def product_form_of(model: Model) -> ProductForm | None:
    """The model's stationary law, or None if it has none of the known product forms."""
    failing = {at: model.groups[at] for at in sorted(model.failing)}
    if model.without_rates or model.couplings or any(group.propagates for group in failing.values()):
        return None
    times = {at: group.mean_repair_time for at, group in failing.items()}
    if model.working_crews >= sum(group.count for group in failing.values()):
        return ProductForm(model.groups, times, None)
    return (
        ProductForm(model.groups, times, model.crews) if _as_if_shared(model, [*failing.values()]) else None
    )


def _as_if_shared(model: Model, failing: Sequence[Group]) -> bool:
    """Whether the repair queue has the stationary law of processor sharing.

    A queue without interruptions does if all repairs have one rate, and its order is blind to groups.
    """
    if model.discipline == "shared":
        return True
    if model.discipline == "priority":
        return len({group.priority for group in failing}) == 1
    if model.discipline == "random-group" and len(failing) > 1 and any(group.count > 1 for group in failing):
        return False
    return len({mode.repair_rate for group in failing for mode in group.modes}) == 1


class BranchTerm(NamedTuple):
    """Some numbers of failed units of a layer's group, which all take one branch."""

    branch: int
    shift: int  # what they add to n, the units down in the layers above; 0 where n does not matter
    failed: Any  # their mean
    weight: Numbers  # for each n from 0, as far as n + shift is kept


class Branching(NamedTuple):
    outcomes: list[BranchTerm]  # weighted by their chance
    crossings: list[BranchTerm]  # one failure short of `branch`, weighted by their chance times its rate


def branchings(
    law: ProductForm, layers: Sequence[Layer], most: int, arithmetic: Arithmetic
) -> list[Branching]:
    """The law of each layer's group, given the layers above, with at most `most` units down in all.

    Let Z(n) be the sum of Φ(n + …) ∏ w over the groups below a layer. Its group has k units down with a
    chance in proportion to w(k) Z(n + k). Under shared crews, every group that fails must have a layer.
    """
    if law.crews is None:
        return _independent(law, layers, most, arithmetic)
    above = np.minimum(np.cumsum([0, *(law.units(layer.group) for layer in layers)]), most).tolist()
    below = arithmetic.weights(np.maximum(np.arange(1, most + 1) / law.crews, 1))
    found = []
    for layer, already in zip(reversed(layers), reversed(above[:-1]), strict=True):
        weights = arithmetic.weights(law.ratios(layer.group, most))
        padded = np.concatenate([below, np.full(len(weights), arithmetic.no_weight)])
        totals = np.add.outer(np.arange(len(weights)), np.arange(already + 1))
        chances, below = arithmetic.chances(arithmetic.times(weights[:, None], padded[totals]))
        branches = np.searchsorted(layer.failed, range(len(weights)), "right").tolist()
        outcomes = [
            BranchTerm(branch - 1, k, k, chances[k, : most + 1 - k]) for k, branch in enumerate(branches)
        ]
        found.append(Branching(outcomes, _crossings(law, layer, dict(enumerate(outcomes)), arithmetic)))
    return found[::-1]


def _independent(
    law: ProductForm, layers: Sequence[Layer], most: int, arithmetic: Arithmetic
) -> list[Branching]:
    found, alike = [], dict[object, Branching]()
    for layer in layers:
        ratios = law.ratios(layer.group, most)
        key = ratios.tobytes(), law.repair_times.get(layer.group), *layer.failed
        if key not in alike:
            chances = arithmetic.chances(arithmetic.weights(ratios)[:, None])[0]
            starts = layer.failed if len(ratios) else [0]
            sums = np.add.reduceat(chances, starts)
            moments = np.add.reduceat(chances[:, 0] * arithmetic.numbers(range(len(chances))), starts)
            outcomes = [BranchTerm(at, 0, moments[at] / (p[0] or 1), p) for at, p in enumerate(sums)]
            last = {start - 1: BranchTerm(0, 0, start - 1, chances[start - 1]) for start in starts[1:]}
            alike[key] = Branching(outcomes, _crossings(law, layer, last, arithmetic))
        found.append(alike[key])
    return found


def _crossings(
    law: ProductForm, layer: Layer, by_failed: Mapping[int, BranchTerm], arithmetic: Arithmetic
) -> list[BranchTerm]:
    crossings = []
    for branch, start in enumerate(layer.failed):
        if before := by_failed.get(start - 1):
            rate = arithmetic.numbers(law.groups[layer.group].rate_with(start - 1))
            crossings.append(BranchTerm(branch, before.shift, before.failed, before.weight * rate))
    return crossings
