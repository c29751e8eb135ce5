"""One run of `auto` that keeps its down states, so that other questions can be put to them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse

from engine.arrays import Floats, Ints, floats, ints
from engine.model.system import Model
from engine.simulate.random import new_rng
from engine.static.auto import tuned_sampler
from engine.static.chances import Chances
from engine.static.cut_law import with_picks
from engine.static.readings import Reading, reading_of
from engine.static.sampler import DOWN, UNLISTED, new_log, new_samples
from engine.stats.tally import Tally
from engine.stats.trust import FEWEST_EFFECTIVE, unseen_by_walks

_SURVEY = 8  # its random streams' purpose
_MOST_SAMPLES, _MOST_WORK, _MOST_LOSSES = 100_000, 100_000_000, 1_000_000
_STEP_ROOM = 200_000  # samples times groups
_LEAST_WALKS = 0.2


@dataclass(frozen=True, eq=False)
class Survey:
    chances: Floats
    counts: Ints
    samples: int
    sample: Ints  # by state
    weight: Floats  # by state
    failed: sparse.csr_array  # units, by state and group
    critical: sparse.csr_array  # those of them whose repair alone would bring the system up
    unseen_share: float  # of the answer, that may lie in unlisted cuts which the walks seldom met
    cutoff: float  # the chance of the last listed cut, if there are others that the walks seldom met

    def read(self, factors: Floats, confidence: float, least_variance: float = 0.0) -> Reading:
        """The expectation of something that is `factors` in each down state, and 0 in the others."""
        values = np.bincount(self.sample, self.weight * factors, self.samples).astype(np.float64)
        return reading_of(values, self.samples, confidence, max(least_variance, self.unseen_share**2))


@lru_cache(maxsize=4)
def survey_of(model: Model, chances: Chances, seed: int) -> Survey:
    tuned = tuned_sampler(model, chances)
    sampler = tuned.sampler
    # Half the picks go evenly to every cut: one that hardly matters here may matter at other chances.
    holding = sampler.cuts.chances
    cuts = with_picks(sampler.cuts, holding + holding.sum() / max(len(holding), 1))
    sampler = sampler._replace(
        cuts=cuts, walk_share=sampler.walk_share and max(sampler.walk_share, _LEAST_WALKS)
    )
    step = min(max(_STEP_ROOM // len(chances), 2), 2000)
    rng, log = new_rng(seed, _SURVEY), new_log(step, len(chances))
    states, losses, drawn = [], [], []
    samples = work = kept = lost = 0
    while samples < _MOST_SAMPLES and work < _MOST_WORK and lost < _MOST_LOSSES:
        values = new_samples(step)
        log.used["states"] = log.used["losses"] = 0
        work += sampler.draw(values, rng, log)[0]
        drawn.append(values)
        states.append(log.states[: log.used["states"]].copy())
        losses.append(log.losses[: log.used["losses"]].copy())
        states[-1]["sample"] += samples
        losses[-1]["state"] += kept
        samples, kept, lost = samples + step, kept + len(states[-1]), lost + len(losses[-1])
    state, loss = np.concatenate(states), np.concatenate(losses)
    failed, critical = (
        sparse.csr_array((floats(units), (loss["state"], loss["group"])), shape=(kept, len(chances)))
        for units in (loss["failed"], loss["failed"] * loss["critical"])
    )
    tally = Tally.of(sampler.stream().totals, DOWN, np.hstack(drawn))
    covered = tuned.listed.complete or tally.effective_samples(UNLISTED) >= FEWEST_EFFECTIVE
    return Survey(
        floats(chances),
        ints([group.count for group in model.groups]),
        samples,
        state["sample"],
        state["weight"],
        failed,
        critical,
        min(unseen_by_walks(tuned.unlisted_share, tally), 1.0),
        0.0 if covered else float(holding.min(initial=1.0)),
    )
