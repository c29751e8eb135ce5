"""Everything that walks are steered by: which cuts to aim at, how often, and with which chains."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, floats, ints
from engine.errors import InputError
from engine.model.load import load_of
from engine.schemes.auto.cut_laws import CutSet
from engine.schemes.auto.family import Family, strata_of
from engine.schemes.auto.guide import Guide, build_guide
from engine.schemes.auto.pilot import sample_of_others, usual_rewards
from engine.schemes.auto.shapes import Shapes
from engine.schemes.auto.solver import Shaped, Solved, Solver
from engine.schemes.auto.traits import RARE, Traits
from engine.structure.cut import Cut

_SMALLEST_WORTH = 1e-280
# The least share of the walks that aim at the other cuts: as a rule, and where their worth is in doubt.
_LOOKOUT, _WARY_LOOKOUT = 0.005, 0.05
_NAMED_CUTS = 60
_RIDGE = 1e-3
_SAMPLER_COST = 0.3  # of examining one group, in crude events


@dataclass(frozen=True)
class Steering:
    guide: Guide
    shapes: Shapes
    worth: float  # of all cuts together
    down: float  # roughly, the share of time that the system is down
    leading: tuple[tuple[Cut, float], ...]  # the first strata, with their shares of the answer
    likeliest: Solved  # the first one's chain
    blind_spots: tuple[tuple[float, float], ...]  # see `Plan`
    step_cost: float  # of a walk's move, with its part of drawing the target, in crude events
    note: str


def steering_for(family: Family, solver: Solver, from_all_up: bool) -> Steering:
    traits, leading = family.traits, family.leading
    others, stands_for, draws = (
        (CutSet.of([]), floats([]), 0) if family.complete else sample_of_others(family.targets)
    )
    cuts, counts = leading.joined(others), np.concatenate([np.ones(leading.size), stands_for])
    log_chances = cuts.summed(family.log_chances)
    log_shares = _log_priors(family, cuts) + np.log(counts)
    shares = np.exp(log_shares - np.logaddexp.reduce(log_shares))
    rewards = usual_rewards(traits, family.targets, cuts, shares)
    presence = np.bincount(
        traits.pool_of_step[cuts.steps], np.repeat(shares, np.diff(cuts.starts)), len(traits.counts)
    )
    shapes = Shapes(traits, floats(presence))
    shaped = solver.chains(shapes, cuts, shares, rewards, from_all_up)
    guide = build_guide(shapes, shaped, family.targets, solver.horizon)
    worths, chains = _appraise(family, shapes, shaped, cuts)
    if worths.max() < _SMALLEST_WORTH:
        raise InputError("the chance to fail is too small for the numbers used, which end near 1e-300")
    whole = float((worths * counts).sum())
    parts = worths * counts / whole

    # Each stratum is drawn in proportion to the root mean square of what it would give, over its cost's root.
    targets, rest = family.targets, parts[leading.size :]
    squares = rest**2 * draws
    if targets.laws and others.size:
        log_gains = np.log(worths[leading.size :]) - log_chances[leading.size :]
        targets = family.tilted(_fitted_tilts(shapes, others, log_gains, rest))
        assert targets.laws
        squares = rest**2 / (stands_for * targets.laws.probabilities(others) * targets.retries)
    walk_cost = 20 + len(traits.pool_of) / 4
    other_cost = walk_cost + (_SAMPLER_COST * targets.sampler.tuning["work"] if targets.sampler else 0)
    least = 0.0 if family.complete else _WARY_LOOKOUT if traits.causes else _LOOKOUT
    lookout = max(math.sqrt(squares.sum() * walk_cost / other_cost), least)

    order = np.argsort(-parts[: leading.size], kind="stable")
    strata = strata_of(leading, np.append(parts[: leading.size], lookout), order)
    chance = float(strata["probability"][-1])
    blind_spots = _unsteered(traits, shaped, cuts, chains, parts)
    if not family.complete:
        share, spread = float(rest.sum()), float(squares.sum() / rest.sum() ** 2) if rest.any() else 1.0
        blind_spots += ((share, spread / chance),)
    if targets.sampler:  # what a cut that the pilot has not met could still add
        heaviest = targets.sampler.tuning["heaviest"] / np.exp(log_chances[: leading.size]).sum()
        blind_spots += ((float(heaviest / draws), draws / chance / 15),)
    size = float(np.average(cuts.summed(traits.failed_at_step), weights=parts))
    usual = min(round(load_of(traits.model).failed.sum()), len(rewards) - 1)
    return Steering(
        guide._replace(targets=targets._replace(strata=strata)),
        shapes,
        whole,
        float((np.exp(log_chances) * counts).sum() * rewards[usual]),
        tuple((family.as_cut(leading.cut(at)), float(parts[at])) for at in order[:_NAMED_CUTS].tolist()),
        shaped[chains[order[0]]].chain,
        blind_spots,
        4 + size / 2 + (walk_cost + chance * other_cost) / (2 * size),
        _note(family, float(rest.sum())),
    )


def cycle_length_guide(steering: Steering, solver: Solver) -> Guide:
    """For walks whose target has no clause, and so always holds."""
    nothing = CutSet(ints([0, 0]), ints([]))
    targets = steering.guide.targets._replace(strata=strata_of(nothing, floats([1, 0]), ints([0])))
    return build_guide(steering.shapes, [Shaped(0, 0, solver.cycle_length())], targets, math.inf)


def _log_priors(family: Family, cuts: CutSet) -> Floats:
    """Roughly, each cut's chance to hold under shared crews, where n failed units gain ∏ k / min(k, c)."""
    traits = family.traits
    sizes = ints(cuts.summed(traits.failed_at_step))
    units = np.arange(1, sizes.max() + 1)
    queueing = np.cumsum(np.log(units / np.minimum(units, traits.model.working_crews)))
    return floats(cuts.summed(family.log_chances) + queueing[sizes - 1])


def _appraise(family: Family, shapes: Shapes, shaped: list[Shaped], cuts: CutSet) -> tuple[Floats, Ints]:
    """Each cut's expected part in the answer, and its chain: the one that `take_aim` would find."""
    by_key = {own.key: number for number, own in enumerate(shaped)}
    chains = ints(
        [
            next((by_key[key] for key in keys if key in by_key), 0)
            for keys in cuts.summed(shapes.codes).tolist()
        ]
    )
    logs = np.log([max(own.chain.worth, 1e-300) for own in shaped])
    logs -= _log_priors(family, CutSet.of([own.cut for own in shaped]))
    return floats(np.exp(np.maximum(logs[chains] + _log_priors(family, cuts), -690))), chains


def _fitted_tilts(shapes: Shapes, cuts: CutSet, log_gains: Floats, parts: Floats) -> Floats:
    """By pool, the log factor for each failed unit that best turns the cuts' chances into their worths.

    It is a least-squares fit on the units that each cut needs from each class, weighted by its part.
    """
    traits, classes = shapes.traits, shapes.finest_classes
    by_step = np.eye(classes.max() + 1)[classes[traits.pool_of_step]] * traits.failed_at_step[:, None]
    weights = np.sqrt(parts / parts.sum())
    weights /= weights.sum()
    units = cuts.summed(by_step)
    units -= np.einsum("c,ck->k", weights, units)
    normal = np.einsum("c,ck,cl->kl", weights, units, units) + _RIDGE * np.eye(units.shape[1])
    return floats(np.linalg.solve(normal, np.einsum("c,ck,c->k", weights, units, log_gains))[classes])


def _unsteered(
    traits: Traits, shaped: list[Shaped], cuts: CutSet, chains: Ints, parts: Floats
) -> tuple[tuple[float, float], ...]:
    """Shares of the answer that coarse chains may hide, and one in how many walks would meet each.

    A chain that cannot see a rare slow repair, or a strike, may have its cuts' worth too low by as many
    times as that is rare. Strikes are counted only where a cause can take down a second unit of the cut.
    """
    blind = floats([own.chain.blind_spot for own in shaped])[chains]
    spots = [(float((parts * blind)[blind > 1].sum()), traits.slow_rarity)] if (blind > 1).any() else []
    follows = np.array([len(own.chain.lumping.causes) > 0 for own in shaped])[chains]
    struck = cuts.summed(traits.struck_rates[traits.pool_of_step]) > 0
    missed = np.flatnonzero(struck & ~follows)
    gains = floats([_gain_from_strikes(traits, cuts.cut(number)) for number in missed.tolist()])
    if (gains > RARE).any():
        hidden = (parts[missed] * gains)[gains > RARE]
        spots.append((float(hidden.sum()), float(np.average(gains[gains > RARE], weights=hidden))))
    return tuple(spots)


def _gain_from_strikes(traits: Traits, cut: tuple[int, ...]) -> float:
    """Roughly, how many times likelier the cut is for the one cause that does most to it."""
    needs = {int(traits.pool_of_step[step]): int(traits.failed_at_step[step]) for step in cut}
    gains: dict[int, list[float]] = {}
    for victim in needs:
        for cause, chance in traits.causes.get(victim, ()):
            if cause != victim or needs[victim] > 1:
                gains.setdefault(cause, []).append(math.log1p(chance / traits.work[victim]))
    logs = [
        sum(own) + (0.0 if cause in needs else math.log(traits.work[cause])) for cause, own in gains.items()
    ]
    return math.exp(min(max(logs, default=0.0), 200))


def _note(family: Family, rest: float) -> str:
    count = family.leading.size
    if family.complete:
        return f"Steered by all {count:,} cuts." if count > 1 else "Steered by the system's one cut."
    if family.targets.laws:
        return "Steered by cuts drawn from a decision diagram that holds them all."
    return (
        f"No decision diagram fits. Steered by {count:,} likely cuts and by a random search for the others, "
        f"which make up about {rest:.1%} of the answer."
    )
