"""A solved chain for every listed cut. Cuts that are alike share one; minor cuts get coarse ones."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, floats
from engine.errors import InputError
from engine.model.load import load_of
from engine.model.system import Model
from engine.schemes.auto.binning import Binning, Target, details
from engine.schemes.auto.chain import Chain, explore
from engine.schemes.auto.guide import Solved, Stratum
from engine.schemes.auto.hurry import hurry
from engine.schemes.auto.lumping import Lumping, lump
from engine.schemes.auto.solve import rate_from_home, solve
from engine.schemes.auto.traits import Traits
from engine.structure.cut import Cut, UnitCosts

MOST_CUTS = 3000
NEVER_DOWN = floats([0.0])
_MOST_STATES = 400_000
_SMALLEST_WORTH = 1e-280
_OVERRUN, _HOGGING = 20, 30


class Tier(NamedTuple):
    chains: float  # how many it may solve
    step: float  # log rates are rounded to this before cuts are compared
    states: int
    tail: float
    tolerance: float


TIERS = (
    Tier(12, 0, 8000, 1e-7, 1e-7),
    Tier(24, 0, 2000, 1e-5, 1e-4),
    Tier(150, 0.3, 600, 1e-4, 1e-3),
    Tier(100, 1.5, 300, 1e-3, 1e-2),
    Tier(math.inf, 5, 300, 1e-3, 1e-2),
)
# A cut skips a tier for each of these shares of the likeliest that it falls below.
_MINOR = (1e-3, 1e-6, 1e-9)


class Solver:
    def __init__(self, traits: Traits, column: int, horizon: float = math.inf) -> None:
        """With a finite `horizon`, its chains favour the ways to fail that take about that long or less."""
        self.traits = traits
        self.column = column
        self.horizon = horizon
        self._rng = np.random.default_rng(0)  # codes only name states; no result depends on them
        self._fitted: dict[tuple[Tier, int], int] = {}
        self._explored: dict[object, tuple[Lumping, Chain]] = {}

    def within(self, horizon: float) -> "Solver":
        """A solver for another horizon, which shares the chains that either explores."""
        other = copy.copy(self)
        other.horizon = horizon
        return other

    def chain(self, target: Target, tier: Tier) -> Solved:
        key = target.cut, target.home, target.profile.tobytes(), tier
        if key not in self._explored:
            self._explored[key] = self._finest(target, tier)
        lumping, chain = self._explored[key]
        discount, gain = hurry(self.traits, target, self.column, self.horizon)
        values = solve(chain.discounted(discount) if discount else chain, tier.tolerance, tier.states)
        own = values[:, self.column]
        worth = own[0] if target.home < 0 else rate_from_home(chain, own)
        homes = np.flatnonzero(chain.states["home"])
        return Solved(lumping, chain.states["key"].copy(), values, homes, worth * gain, discount)

    def _finest(self, target: Target, tier: Tier) -> tuple[Lumping, Chain]:
        """The finest chain that fits the tier, or else the coarsest there is."""
        # Cuts of one size need much the same detail, so the search starts just above the last that fitted.
        kind = tier, target.cut.size
        sound, rough = details(self.traits)
        # The last sound detail, and the rough ones, may run over the tier's size rather than fail.
        budgets = [tier.states] * (len(sound) - 1) + [_OVERRUN * tier.states] * len(rough) + [_MOST_STATES]
        tried = set()
        for rank in range(max(self._fitted.get(kind, 0) - 1, 0), len(budgets)):
            binning, budget = Binning(self.traits, target, [*sound, *rough][rank]), budgets[rank]
            if (binning.shape, budget) not in tried and binning.fewest_states() < budget:
                tried.add((binning.shape, budget))
                lumping = lump(binning, self._rng)
                if chain := explore(lumping.lumps, budget):
                    self._fitted[kind] = rank if tier != TIERS[0] else 0
                    return lumping, chain
        raise InputError("too many units of this model are down at once for auto; try the scheme crude")

    def uncut(self, kind: int, profile: Floats, reach: int = 0) -> Stratum:
        """A stratum that knows only how many units are down."""
        tier = TIERS[0]
        chain = self.chain(Target(Cut(()), profile, -1, tier.tail, reach), tier)
        return Stratum(kind, chain, {}, chain.worth)

    def strata(self, cuts: Sequence[Cut], homes: Sequence[int], costs: UnitCosts) -> list[Stratum]:
        types = [self.traits.types(tier.step) for tier in TIERS]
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
                    chain = self.chain(Target(cut, NEVER_DOWN, home, tier.tail), tier)
                    known[rank][shape, home] = chain, order, cost
                if (shape, home) in known[rank]:
                    chain, its_order, its_cost = known[rank][shape, home]
                    twin = dict(zip(its_order, order, strict=True))
                    near = {twin.get(group, group): at for group, at in chain.lumping.channel_of_near.items()}
                    worth = max(chain.worth * math.exp(min(its_cost - cost, 300)), 1e-300)
                    strata.append(Stratum(cut, chain, near, worth))
                    break
        if max(stratum.worth for stratum in strata) < _SMALLEST_WORTH:
            raise InputError("the chance to fail is too small for the numbers used, which end near 1e-300")
        return strata


def blind_spots(strata: Sequence[Stratum], slow_rarity: float) -> tuple[tuple[float, float], ...]:
    """For the rough chains: the share of the answer that they steer, and their blind spot.

    One that cannot see a rare slow repair may have its own share wrong by any factor.
    """
    whole, shares = sum(stratum.worth for stratum in strata), dict[float, float]()
    for stratum in strata:
        if (rarity := stratum.chain.lumping.blind_spot) > 1:
            shares[rarity] = shares.get(rarity, 0.0) + stratum.worth / whole * (
                slow_rarity if rarity == slow_rarity else 1
            )
    return tuple((share, rarity) for rarity, share in shares.items())


def usual_failed(model: Model, cut: Cut) -> tuple[int, bool]:
    """The usual number of failed units in a cut, below its size; and whether the cut seldom holds."""
    usual = float(load_of(model).failed[list(cut.groups)].sum())
    units = sum(model.groups[group].count for group in cut.groups)
    spread = math.sqrt(max(usual * (1 - usual / units), 0.0))
    return min(int(usual), cut.size - 1), cut.size - usual > 2 * spread + 1e-6


def _signature(cut: Cut, types: Sequence[int]) -> tuple[object, list[int]]:
    """What cuts that can share a chain have in common, and this one's groups in the matching order."""
    clauses = sorted(
        (clause.failed, sorted(types[group] for group in clause.groups), clause.groups)
        for clause in cut.clauses
    )
    order = [group for _, _, groups in clauses for group in sorted(groups, key=types.__getitem__)]
    return tuple((failed, *kinds) for failed, kinds, _ in clauses), order
