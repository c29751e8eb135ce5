"""A proven lower bound on gamma, the chance that a cycle from all-up has an outage.

It adds up the probabilities of some paths that go straight to failure, with no repair on the way.
"""

import math
from collections import defaultdict

from engine.model.status import is_up
from engine.model.system import Model
from engine.structure.cut import Cut
from engine.structure.cuts import likeliest_cuts

_MOST_CUTS, _MOST_STATES, _MOST_TESTS = 20, 500, 20_000


def gamma_bound(model: Model) -> float:
    """The probability of the paths of failures alone, none propagating, toward the likeliest cuts.

    Two such paths that end in different states are disjoint, as each stops where the system first
    goes down. Every step is given the lowest probability that it can have. A coupled model's steps have
    other probabilities, and its bound is 0.
    """
    if model.couplings:
        return 0.0
    ends: dict[tuple[int, ...], float] = {}
    affordable = max(1, _MOST_TESTS // (len(model.groups) * 50))
    for cut in likeliest_cuts(model, _MOST_CUTS).cuts[:affordable]:
        for state, chance in _straight_paths(model, cut).items():
            ends[state] = max(ends.get(state, 0.0), chance)
    return sum(ends.values())


def _straight_paths(model: Model, cut: Cut) -> dict[tuple[int, ...], float]:
    """The probabilities of the paths toward a cut, by the down state (a sorted tuple of failed units) in
    which they end.
    """
    ends: dict[tuple[int, ...], float] = {}
    level: dict[tuple[int, ...], float] = {(): 1.0}
    width = max(1, min(_MOST_STATES, _MOST_TESTS // len(model.groups)) // cut.size)
    for _ in range(min(cut.size, _MOST_STATES)):
        following: dict[tuple[int, ...], float] = defaultdict(float)
        for state, chance in level.items():
            for group, step in _steps(model, cut, state).items():
                following[tuple(sorted((*state, group)))] += chance * step
        level = {}
        for state in sorted(following, key=following.__getitem__, reverse=True)[:width]:
            (level if is_up(model, _counts(model, state)) else ends)[state] = following[state]
    return ends


def _counts(model: Model, state: tuple[int, ...]) -> list[int]:
    failed = [0] * len(model.groups)
    for group in state:
        failed[group] += 1
    return failed


def _steps(model: Model, cut: Cut, state: tuple[int, ...]) -> dict[int, float]:
    """For each group that brings the cut nearer, a lower bound on its chance to fail next, and alone."""
    groups, failed = model.groups, _counts(model, state)
    fastest = sorted((max(mode.repair_rate for mode in groups[group].modes) for group in state), reverse=True)
    total = sum(group.rate_with(down) for group, down in zip(groups, failed, strict=True))
    total += sum(fastest[: model.working_crews])
    return {
        group: groups[group].rate_with(failed[group])
        / total
        * math.prod(1 - e.probability for e in groups[group].propagates)
        for clause in cut.clauses
        if sum(failed[group] for group in clause.groups) < clause.failed
        for group in clause.groups
        if groups[group].rate_with(failed[group]) > 0
    }
