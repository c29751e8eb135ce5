"""The samples of `auto`: weighted down states, whose mean weight is the unreliability.

Each sample has a state in which a listed cut holds. Some have a second, from a walk, which counts only
if no listed cut holds in it. So the sum is unbiased whatever the list leaves out.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Record, Records, ints, record, table
from engine.jit import kernel, routine
from engine.measures import Part
from engine.model.system import Model
from engine.simulate.plan import Batch, Stream
from engine.simulate.random import Rng, uniform
from engine.static.breaking import walk_down
from engine.static.chances import Chances
from engine.static.cut_law import CutIndex, CutLaw, can_draw, cut_law, density, draw_with_cut
from engine.static.states import State, build_state, clear, is_up, own_state
from engine.static.tilts import Tilts, build_tilts, own_tilts, with_true_law

DOWN, UNLISTED, WALKED = int(Part.DOWN), int(Part.UNLISTED), int(Part.WALKED)
UNIT_COST = 0.4  # of drawing or examining one unit, in crude events


class Log(NamedTuple):
    """Room to keep the states. With none, none are kept."""

    states: Records  # sample, weight
    losses: Records  # state, group, failed, critical (one repair there would bring the system up)
    used: Record  # states, losses


class Sampler(NamedTuple):
    state: State
    cuts: CutLaw
    tilts: Tilts
    walk_share: float  # of the samples

    def stream(self) -> Stream:
        def fill(batch: Batch) -> None:
            batch.work["events"] += self.draw(batch.samples, batch.rng, halt=batch.halt)[0]
            batch.work["abandoned"] = bool(batch.halt[0])

        return Stream((DOWN, UNLISTED, WALKED), fill, UNIT_COST)

    def draw(
        self, samples: Floats, rng: Rng, log: Log | None = None, halt: Ints | None = None
    ) -> tuple[int, Floats]:
        """Returns the work, and how much of the unlisted part each tilt accounts for."""
        own = self._replace(state=own_state(self.state), tilts=own_tilts(self.tilts))
        exposure, credit = np.zeros((2, len(self.tilts.shares)))
        _fill(own, samples, rng, ints([0]) if halt is None else halt, log or _NO_LOG, exposure, credit)
        return int(own.state.now["work"]), credit


def build_sampler(model: Model, chances: Chances, listed: CutIndex, walk_share: float) -> Sampler:
    state = build_state(model, chances)
    return Sampler(state, cut_law(listed, state), build_tilts(model, chances), walk_share)


def with_chances(sampler: Sampler, model: Model, chances: Chances) -> Sampler:
    """The same cuts and tilts, for a model whose units are somewhat more or less reliable."""
    state = build_state(model, chances)
    cuts, tilts = cut_law(sampler.cuts.listed, state), with_true_law(sampler.tilts, chances)
    return Sampler(state, cuts, tilts, sampler.walk_share)


def new_samples(count: int) -> Floats:
    return np.zeros((max(Part) + 1, count))


def new_log(samples: int, groups: int) -> Log:
    states, losses = table(sample=0, weight=0.0), table(state=0, group=0, failed=0, critical=False)
    return Log(
        np.empty(2 * samples, states.dtype),
        np.empty(2 * samples * groups, losses.dtype),
        record(states=0, losses=0),
    )


_NO_LOG = new_log(0, 0)


@kernel
def _fill(
    sampler: Sampler, samples: Floats, rng: Rng, halt: Ints, log: Log, exposure: Floats, credit: Floats
) -> None:
    state, cuts, tilts = sampler.state, sampler.cuts, sampler.tilts
    for sample in range(samples.shape[1]):
        if halt[0]:
            return
        if can_draw(cuts):
            clear(state)
            draw_with_cut(cuts, state, rng)
            samples[DOWN, sample] = 1 / density(cuts, state)
            _keep(log, state, sample, samples[DOWN, sample])
        if uniform(rng) < sampler.walk_share:
            clear(state)
            weight = walk_down(tilts, state, rng, exposure)
            samples[WALKED, sample] = weight / sampler.walk_share
            if weight > 0 and density(cuts, state) == 0:
                samples[UNLISTED, sample] = samples[WALKED, sample]
                samples[DOWN, sample] += samples[UNLISTED, sample]
                _keep(log, state, sample, samples[UNLISTED, sample])
                for law in range(len(credit)):
                    credit[law] += weight * (weight * tilts.ratios[law])


@routine
def _keep(log: Log, state: State, sample: int, weight: float) -> None:
    if len(log.states) == 0:
        return
    for group in state.drawn[: state.now.drawn]:
        row = state.groups[group]
        if row.failed:
            loss = log.losses[log.used.losses]
            loss.state, loss.group, loss.failed = log.used.states, group, row.failed
            row.failed -= 1
            loss.critical = is_up(state)
            row.failed += 1
            log.used.losses += 1
    log.states[log.used.states].sample, log.states[log.used.states].weight = sample, weight
    log.used.states += 1
