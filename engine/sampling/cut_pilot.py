"""Tuning the draws of unlisted cuts, and measuring what they have to find.

The notation is that of `unlisted_cuts`. The pilot has no seed, so that every run has the same plan, and no
choice that it makes can bias a draw.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.jit import kernel
from engine.jit.arrays import Floats, Ints, floats, ints
from engine.model.conditions import Connected
from engine.model.system import Model
from engine.sampling.random import Rng, new_rng, uniform
from engine.sampling.unlisted_cuts import (
    CutSampler,
    binomial_tails,
    comes_up_again,
    inflated_chance,
    new_tuning,
    own_cut_sampler,
    propose_cut,
    room_for_a_cut,
)
from engine.structure.canonical import build_finder
from engine.structure.cut import Clause, Cut
from engine.structure.cut_table import build_cut_table

_PILOT = 11  # its random streams' purpose
# The search for θ aims at this share of down states: with more, cuts mostly hide each other.
_OFTEN, _BISECTIONS, _LOOKS, _LEAST_POWER = 0.6, 9, 20, 1e-4
_MOST_DRAWS, _MOST_WORK = 20_000, 6_000_000  # of one measurement
# θ rises by this factor while trials take more than so many times the rest of the work.
_STEP, _TRIAL_WORK = 1.12, 3.0
# Roulette begins at this share of a typical weight, and so adds about this share to the variance.
_ROULETTE = 0.2
_SELDOM_MISSED = 3  # expected meetings, of which none happens with probability e^−3
_HALVINGS = 32


def build_cut_sampler(model: Model, chances: Sequence[float], listed: Sequence[Cut]) -> CutSampler:
    """A sampler of the cuts outside `listed`, with θ and the roulette tuned by a pilot run.

    `chances` has each group's chance that one unit is down. A cut that needs a chance of 0 is never drawn.
    """
    finder = build_finder(model)
    starts, tails = binomial_tails(finder.groups["count"], chances)
    room = room_for_a_cut(len(starts))
    plain = CutSampler(finder, build_cut_table([]), starts, tails, new_tuning(1.0), room, ints([0]))
    power = _power_often_down(plain)
    with_list = plain._replace(listed=build_cut_table(listed))
    last_listed = min((_likeliest_way(cut, starts, tails) for cut in listed), default=0.0)
    cheap = _measure(sampler := _inflated(with_list, power), last_listed)
    spent = sampler.tuning["spent"]
    while not cheap and power < 1:
        power = min(power * _STEP, 1.0)
        cheap = _measure(milder := _inflated(with_list, power), last_listed)
        spent += milder.tuning["spent"]
        if not milder.tuning["mass"]:  # trials that are cheap only because no cut comes up
            break
        sampler = milder
    # Only a network's search meets its cuts strictly from the likeliest down, and only without ducts.
    if not (listed and isinstance(model.up_when, Connected)) or model.dependency_order:
        _measure(all_cuts := _inflated(plain, float(sampler.tuning["power"])), 0.0)
        sampler.tuning["missed_trials"] = all_cuts.tuning["trials"]
        spent += all_cuts.tuning["spent"]
    sampler.tuning["spent"] = spent
    return sampler


def rarity(sampler: CutSampler, mass: float) -> float:
    """One in how many draws, at worst, meets some unlisted cuts whose chances add up to `mass`.

    If no draw carries more than `heaviest`, that is `heaviest` / `mass`. Where the list may have passed over
    a likelier cut, the mass may also be that of one cut, which comes up with probability mass^θ z.
    """
    tuning = sampler.tuning
    alone = tuning["missed_trials"] / mass ** tuning["power"]
    return float(max(tuning["heaviest"] / mass, alone))


def unseen_mass(sampler: CutSampler, draws: float) -> float:
    """The most that so many draws miss altogether one time in twenty: the inverse of `rarity`."""
    tuning, often = sampler.tuning, draws / _SELDOM_MISSED
    alone = min(tuning["missed_trials"] / often, 1.0) ** (1 / tuning["power"])
    return float(max(tuning["heaviest"] / often, alone))


def blind_spots(
    sampler: CutSampler, answer: float, draws_per_sample: float
) -> tuple[tuple[float, float], ...]:
    """Pairs of a share of the answer and the samples that it takes to meet unlisted cuts of that share, where
    the chances of all cuts add up to about `answer`.

    The shares halve, so those that a run has yet to explore add up to the most that it may have missed.
    """
    parts = (0.5**halvings for halvings in range(_HALVINGS))
    return tuple((part / 2, rarity(sampler, part * answer) / draws_per_sample) for part in parts)


def _inflated(plain: CutSampler, power: float) -> CutSampler:
    return own_cut_sampler(plain._replace(tails=plain.tails**power, tuning=new_tuning(power)))


def _power_often_down(plain: CutSampler) -> float:
    """The θ at which about `_OFTEN` of the inflated states are down, by bisection on its logarithm."""
    low, high = _LEAST_POWER, 1.0
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        inflated, _ = _draws(_inflated(plain, middle), new_rng(0, _PILOT), math.inf, _MOST_WORK, _LOOKS)
        if np.mean(inflated > 0) > _OFTEN:
            low = middle
        else:
            high = middle
    return high


def _likeliest_way(cut: Cut, starts: Ints, tails: Floats) -> float:
    """q(C) of the likeliest minimal cut that a cut stands for. A bank's units are taken greedily."""

    def chance(clause: Clause) -> float:
        places = starts[list(clause.groups)]
        for _ in range(clause.failed):
            places[np.argmax(tails[places + 1] / np.maximum(tails[places], 1e-300))] += 1
        return float(tails[places].prod())

    return math.prod(
        chance(clause) if len(clause.groups) > 1 else tails[starts[clause.groups[0]] + clause.failed]
        for clause in cut.clauses
    )


def _measure(sampler: CutSampler, last_listed: float) -> bool:
    """Fill in the sampler's tuning. Returns whether its trials are cheap enough."""
    tuning, rng, progress = sampler.tuning, new_rng(0, _PILOT), sampler.finder.now
    ceiling = last_listed ** (1 - tuning["power"])
    first = _ratios(sampler, _draws(sampler, rng, math.inf, _MOST_WORK // 3, _MOST_DRAWS)[0])
    proposal_work = progress["work"] / len(first)
    typical = np.average(first, weights=first / first.max()) if first.any() else ceiling
    tuning["roulette"] = max(_ROULETTE * typical, 1e-300)
    inflated, trials = _draws(sampler, rng, tuning["roulette"], _MOST_WORK, _MOST_DRAWS)
    ratios = _ratios(sampler, inflated)
    kept = np.maximum(ratios, tuning["roulette"]) * (trials > 0)
    weights = kept * trials
    tuning["spent"] = proposal_work * len(first) + progress["work"]
    tuning["work"] = progress["work"] / len(ratios)
    tuning["trials"] = weights.sum() / kept.sum() if kept.any() else 1 / (1 - _OFTEN)
    tuning["mass"] = weights.mean()
    tuning["spread"] = np.mean((weights / weights.mean()) ** 2) if kept.any() else 0.0
    tuning["heaviest"] = max(ceiling, first.max(), ratios.max()) * tuning["trials"]
    return bool(tuning["work"] <= (1 + _TRIAL_WORK) * proposal_work)


def _ratios(sampler: CutSampler, inflated: Floats) -> Floats:
    """q(C)^(1 − θ), from q(C)^θ."""
    return floats(inflated ** (1 / sampler.tuning["power"] - 1) * (inflated > 0))


def _draws(sampler: CutSampler, rng: Rng, roulette: float, work: int, most: int) -> tuple[Floats, Floats]:
    """Each draw's q(C)^θ, or 0 for no cut; and its trials, if the roulette kept it."""
    inflated, trials = np.zeros((2, most))
    sampler.finder.now["work"] = 0
    made = _fill(sampler, rng, roulette, work, inflated, trials)
    return inflated[:made], trials[:made]


@kernel
def _fill(sampler: CutSampler, rng: Rng, roulette: float, work: int, inflated: Floats, trials: Floats) -> int:
    """As `draw_unlisted_cut`, but the trials too end when the work is spent. Returns the draws made."""
    for draw in range(len(inflated)):
        clauses = propose_cut(sampler, rng)
        if clauses:
            inflated[draw] = inflated_chance(sampler, clauses)
            if uniform(rng) * roulette < inflated[draw] ** (1 / sampler.tuning.power - 1):
                trials[draw] = 1
                while not comes_up_again(sampler, rng, clauses) and sampler.finder.now.work < 2 * work:
                    trials[draw] += 1
        if sampler.finder.now.work > work:
            return draw + 1
    return len(inflated)
