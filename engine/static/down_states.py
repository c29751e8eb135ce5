"""A short run of a sampler that keeps its down states, so that other questions can be put to them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.arrays import Floats, Ints, floats, ints
from engine.simulate.random import Rng
from engine.static.sampler import Sampler, new_log

_STEP_ROOM, _LONGEST_STEP = 200_000, 2000  # samples times groups, and samples, between two looks at the work


class DownStates(NamedTuple):
    samples: int
    sample: Ints  # by state
    weight: Floats  # by state
    failed: sparse.csr_array  # units, by state and group

    def by_sample(self, factors: Floats) -> Floats:
        """Samples of something that is `factors` in each down state, and 0 in the others."""
        return floats(np.bincount(self.sample, self.weight * factors, self.samples))


def draw_states(
    sampler: Sampler, rng: Rng, most_samples: int, most_work: int, *, per_loss: bool
) -> DownStates:
    """The work includes the caller's: one test of each state, or else one for each group with a loss."""
    groups = len(sampler.state.groups)
    step = min(max(_STEP_ROOM // groups, 2), _LONGEST_STEP)
    log, states, losses = new_log(step, groups), [], []
    samples = work = kept = 0
    while samples < most_samples and work < most_work:
        log.used["states"] = log.used["losses"] = 0
        work += sampler.draw(np.zeros(step), rng, log, ints([0]))
        work += groups * int(log.used["losses" if per_loss else "states"])
        states.append(log.states[: log.used["states"]].copy())
        losses.append(log.losses[: log.used["losses"]].copy())
        states[-1]["sample"] += samples
        losses[-1]["state"] += kept
        samples, kept = samples + step, kept + len(states[-1])
    state, loss = np.concatenate(states), np.concatenate(losses)
    failed = sparse.csr_array((loss["failed"], (loss["state"], loss["group"])), shape=(kept, groups))
    return DownStates(samples, state["sample"], state["weight"], failed)
