"""Shares of the answer that coarse chains may hide, and one in how many walks would meet each.

A chain that cannot see a rare slow repair, or a common cause, has its cuts' worth too low by up to as many
times as that event is rare. Its walks are still unbiased, but meet the event only as often as it happens.
"""

import math
from collections.abc import Iterator

import numpy as np

from engine.arrays import floats
from engine.schemes.auto.appraisal import Appraisal
from engine.schemes.auto.traits import RARE, Traits


def unsteered(appraisal: Appraisal) -> Iterator[tuple[float, float]]:
    traits, cuts, parts = appraisal.family.traits, appraisal.cuts, appraisal.parts
    chains = [own.chain for own in appraisal.shaped]
    blind = floats([chain.blind_spot for chain in chains])[appraisal.chains]
    if (blind > 1).any():
        yield float((parts * blind)[blind > 1].sum()), traits.slow_rarity
    follows_strikes = np.array([bool(chain.lumping.causes) for chain in chains])[appraisal.chains]
    missed = np.flatnonzero((cuts.summed(traits.struck_rates[traits.pool_of_step]) > 0) & ~follows_strikes)
    gains = floats([_gain_from_strikes(traits, cuts.cut(number)) for number in missed.tolist()])
    if (hidden := parts[missed] * gains * (gains > RARE)).any():
        yield float(hidden.sum()), float(np.average(gains, weights=hidden))


def _gain_from_strikes(traits: Traits, cut: tuple[int, ...]) -> float:
    """Roughly, how many times likelier the cut is for the one cause that does most to it."""
    needs = {int(traits.pool_of_step[step]): int(traits.failed_at_step[step]) for step in cut}
    logs: dict[int, float] = {}
    for victim, units in needs.items():
        for cause, chance in traits.causes.get(victim, ()):
            if cause != victim or units > 1:
                outside = 0.0 if cause in needs else math.log(traits.work[cause])  # it has to fail as well
                logs[cause] = logs.get(cause, outside) + math.log1p(chance / traits.work[victim])
    return math.exp(min(max(logs.values(), default=0.0), 200))
