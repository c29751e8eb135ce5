"""Everything that walks are steered by: which cuts to aim at, how often, and with which chains."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import floats, ints
from engine.model.load import load_of
from engine.schemes.auto.appraisal import Appraisal, appraise
from engine.schemes.auto.blind_spots import unsteered
from engine.schemes.auto.cut_laws import CutSet
from engine.schemes.auto.family import Family, strata_of
from engine.schemes.auto.guide import Guide, build_guide
from engine.schemes.auto.shapes import Shapes
from engine.schemes.auto.solver import Shaped, Solved, Solver
from engine.schemes.auto.targets import Targets
from engine.simulate.cut_pilot import blind_spots
from engine.structure.cut import Cut

# The least share of the walks that aim at the other cuts: as a rule, and where their worth is in doubt.
_LOOKOUT, _WARY_LOOKOUT = 0.005, 0.05
_SEARCHING = 0.25  # where no diagram fits, the least work on the search for them, over that on the walks
_SAMPLER_COST = 0.3  # of examining one group, in crude events
_NAMED_CUTS = 60
_LONGEST_WALK = 1000  # moves, for its cost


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
    found = appraise(family, solver, from_all_up)
    family = found.family
    traits, leading, load = family.traits, family.leading.size, load_of(family.traits.model)
    size = float(np.average(found.cuts.summed(traits.failed_at_step), weights=found.parts))
    move_cost, moves = (
        4 + size / 2,
        2 * size + (load.events_per_cycle if from_all_up else load.typical_failed),
    )
    walk_cost = 20 + len(traits.pool_of) / 4 + move_cost * min(moves, _LONGEST_WALK)
    targets, mean_square = _law_of_others(found)
    search_cost = _SAMPLER_COST * targets.sampler.tuning["work"] if targets.sampler else 0.0

    # Each stratum is drawn in proportion to the root mean square of what it gives, over the root of its cost.
    lookout = math.sqrt(mean_square * walk_cost / (walk_cost + search_cost))
    if not family.complete:
        searching = min(_SEARCHING * walk_cost / search_cost, _SEARCHING) if search_cost else 0.0
        lookout = max(lookout, searching, _WARY_LOOKOUT if traits.causes else _LOOKOUT)
    order = np.argsort(-found.parts[:leading], kind="stable")
    strata = strata_of(family.leading, np.append(found.parts[:leading], lookout), order)
    chance, rest = float(strata["probability"][-1]), float(found.parts[leading:].sum())

    chances = float((np.exp(found.cuts.summed(family.log_chances)) * found.stands_for).sum())
    unexplored = [*unsteered(found), *([(rest, mean_square / rest**2 / chance)] if rest**2 else [])]
    if targets.sampler:
        sampled = float((np.exp(found.cuts.summed(family.log_sampled)) * found.stands_for).sum())
        unexplored += blind_spots(targets.sampler, sampled, chance)
    return Steering(
        guide=build_guide(found.shapes, found.shaped, targets._replace(strata=strata), solver.horizon),
        shapes=found.shapes,
        worth=found.worth,
        down=chances * found.rewards[min(round(load.failed.sum()), len(found.rewards) - 1)],
        leading=tuple(
            (family.as_cut(found.cuts.cut(at)), float(found.parts[at])) for at in order[:_NAMED_CUTS].tolist()
        ),
        likeliest=found.shaped[found.chains[order[0]]].chain,
        blind_spots=tuple(unexplored),
        step_cost=(walk_cost + chance * search_cost) / min(moves, _LONGEST_WALK),
        note=_note(family, rest),
    )


def cycle_length_guide(steering: Steering, solver: Solver) -> Guide:
    """For walks whose target has no clause, and so always holds."""
    nothing = CutSet(ints([0, 0]), ints([]))
    targets = steering.guide.targets._replace(strata=strata_of(nothing, floats([1, 0]), ints([0])))
    return build_guide(steering.shapes, [Shaped(0, 0, solver.cycle_length())], targets, math.inf)


def _law_of_others(found: Appraisal) -> tuple[Targets, float]:
    """And the mean square of a draw's weight times its worth, in units of the answer."""
    targets, leading = found.family.targets, found.family.leading.size
    squares = found.parts[leading:] ** 2
    if not targets.laws or found.family.complete:
        return targets, float(squares.sum() * found.draws)
    targets = found.family.with_fitted_law(found.log_tilts())
    assert targets.laws
    drawn = targets.laws.probabilities(found.cuts)[leading:] * targets.retries
    return targets, float((squares / np.maximum(found.stands_for[leading:] * drawn, 1e-300)).sum())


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
