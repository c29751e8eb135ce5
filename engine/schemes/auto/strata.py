"""A solved chain for every listed cut. Cuts that are alike share one; minor cuts get coarse ones."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.jit import Floats, floats
from engine.schemes.auto.binning import DETAILS, Binning, Target
from engine.schemes.auto.chain import Chain, explore
from engine.schemes.auto.guide import Solved, Stratum
from engine.schemes.auto.lumping import Lumping, lump
from engine.schemes.auto.solve import rate_from_home, solve
from engine.schemes.auto.traits import Traits
from engine.structure.cut import Cut, UnitCosts

NEVER_DOWN = floats([0.0])
_MOST_STATES = 400_000
_HOGGING = 30


class Tier(NamedTuple):
    chains: float  # how many it may solve
    step: float  # log rates are rounded to this before cuts are compared
    states: int
    tail: float
    tolerance: float
    propagation: bool = True


TIERS = (
    Tier(12, 0, 8000, 1e-7, 1e-7),
    Tier(24, 0, 2000, 1e-5, 1e-4),
    Tier(150, 0.3, 600, 1e-4, 1e-3),
    Tier(100, 1.5, 300, 1e-3, 1e-2, propagation=False),
    Tier(math.inf, 1e9, 300, 1e-3, 1e-2, propagation=False),
)
# A cut skips a tier for each of these shares of the likeliest that it falls below.
_MINOR = (1e-3, 1e-6, 1e-9)


class Solver:
    def __init__(self, traits: Traits, column: int) -> None:
        self.traits = traits
        self.column = column
        self._rng = np.random.default_rng(0)  # codes only name states; no result depends on them
        self._fitted: dict[tuple[Tier, int], int] = {}

    def chain(self, target: Target, tier: Tier) -> Solved:
        lumping, chain = self._finest(target, tier)
        values = solve(chain, tier.tolerance)
        own = values[:, self.column]
        worth = own[0] if target.home < 0 else rate_from_home(chain, own)
        return Solved(
            lumping, chain.states["key"].copy(), values, np.flatnonzero(chain.states["home"]), worth
        )

    def _finest(self, target: Target, tier: Tier) -> tuple[Lumping, Chain]:
        """The finest chain that fits the tier, or else the coarsest there is."""
        # Cuts of one size need much the same detail, so the search starts just above the last that fitted.
        kind = tier, target.cut.size
        tried = set()
        for rank in range(max(self._fitted.get(kind, 0) - 1, 0), len(DETAILS)):
            binning = Binning(self.traits, target, DETAILS[rank])
            fewest = binning.fewest_states()
            # The last two details lose much, so they may run over the tier's size rather than fail.
            ceiling = {len(DETAILS) - 2: 20 * tier.states, len(DETAILS) - 1: _MOST_STATES}.get(rank)
            budget = min(int(4 * fewest), ceiling) if ceiling else tier.states
            if (binning.shape, budget) not in tried and fewest < budget:
                tried.add((binning.shape, budget))
                lumping = lump(binning, self._rng)
                if chain := explore(lumping.lumps, budget):
                    self._fitted[kind] = rank if tier != TIERS[0] else 0
                    return lumping, chain
        raise InputError("too many units of this model are down at once for auto; try the scheme crude")

    def uncut(self, kind: int, profile: Floats, reach: int = 0) -> Stratum:
        """A stratum that knows only how many units are down."""
        tier = TIERS[0]
        chain = self.chain(Target(Cut(()), profile, -1, False, tier.tail, reach), tier)
        return Stratum(kind, chain, {}, chain.worth)

    def strata(self, cuts: Sequence[Cut], homes: Sequence[int], costs: UnitCosts) -> list[Stratum]:
        types = [self.traits.types(tier.step, tier.propagation) for tier in TIERS]
        known: list[dict[object, tuple[Solved, list[int], float]]] = [{} for _ in TIERS]
        cheapest = min(map(costs.of_cut, cuts))
        # Ranks are rough where failures propagate, or a slow repair can hold up the quick ones.
        model, speeds = self.traits.model, self.traits.repair_rates
        ranks_hold = model.working_crews == model.units or speeds.max() < _HOGGING * speeds.min()
        strata = []
        for cut, home in zip(cuts, homes, strict=True):
            cost = costs.of_cut(cut)
            ranked_well = ranks_hold and cut.groups.isdisjoint(self.traits.causes)
            finest = sum(math.exp(cheapest - cost) < share for share in _MINOR) if ranked_well else 0
            for rank in range(finest, len(TIERS)):
                tier, (shape, order) = TIERS[rank], _signature(cut, types[rank])
                if (shape, home) not in known[rank] and len(known[rank]) < tier.chains:
                    chain = self.chain(Target(cut, NEVER_DOWN, home, tier.propagation, tier.tail), tier)
                    known[rank][shape, home] = chain, order, cost
                if (shape, home) in known[rank]:
                    chain, its_order, its_cost = known[rank][shape, home]
                    twin = dict(zip(its_order, order, strict=True))
                    near = {twin.get(group, group): at for group, at in chain.lumping.bin_of_near.items()}
                    worth = max(chain.worth * math.exp(min(its_cost - cost, 300)), 1e-300)
                    strata.append(Stratum(cut, chain, near, worth))
                    break
        return strata


def _signature(cut: Cut, types: Sequence[int]) -> tuple[object, list[int]]:
    """What cuts that can share a chain have in common, and this one's groups in the matching order."""
    clauses = sorted(
        (clause.failed, sorted(types[group] for group in clause.groups), clause.groups)
        for clause in cut.clauses
    )
    order = [group for _, _, groups in clauses for group in sorted(groups, key=types.__getitem__)]
    return tuple((failed, *kinds) for failed, kinds, _ in clauses), order
