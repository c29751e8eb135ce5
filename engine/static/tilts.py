"""A mixture of laws under which ever more units are down. The first is the true law."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.arrays import Floats, Ints, floats, ints
from engine.jit import inlined, routine
from engine.model.system import Model
from engine.simulate.random import Rng, exponential, pick
from engine.static.chances import Chances
from engine.static.states import State, settle

_HIGHEST = 0.9


class Tilts(NamedTuple):
    """A copy from `own_tilts` is for one thread."""

    hazards: Floats  # of one unit, by group and law; 0 where its fate is certain
    log_chances: Floats  # likewise
    doomed: Ints  # by group: the units that are always down
    shares: Floats  # by law
    ratios: Floats  # by law, scratch: logarithms at first, and then its part of the mixture's density
    known_up: Ints  # by group, scratch


def build_tilts(model: Model, chances: Chances) -> Tilts:
    counts, true = ints([group.count for group in model.groups]), floats(chances)
    free = (true > 0) & (true < 1)
    laws = _ladder(counts[free], true[free]).T
    hazards, log_chances = np.zeros((2, len(true), laws.shape[1]))
    hazards[free], log_chances[free] = -np.log1p(-laws), np.log(laws)
    shares = np.full(laws.shape[1], 1 / laws.shape[1])
    return Tilts(hazards, log_chances, counts * (true == 1), shares, shares.copy(), counts.copy())


def own_tilts(tilts: Tilts) -> Tilts:
    return tilts._replace(ratios=tilts.ratios.copy(), known_up=tilts.known_up.copy())


def with_true_law(tilts: Tilts, chances: Chances) -> Tilts:
    """The same tilts about other chances, which must be 0 or 1 just where the old ones are."""
    hazards, log_chances, free = tilts.hazards.copy(), tilts.log_chances.copy(), tilts.hazards[:, 0] > 0
    true = floats(chances)[free]
    hazards[free, 0], log_chances[free, 0] = -np.log1p(-true), np.log(true)
    return tilts._replace(hazards=hazards, log_chances=log_chances)


def _ladder(counts: Ints, true: Floats) -> Floats:
    """Laws that add 1, 2, 4, ... failed units on average, in each of two ways.

    Multiplying the odds keeps the units' proportions. A power evens them out, and stays the same
    however rare failures become, which is what bounds the relative error.
    """
    room = 0.7 * counts.sum() - counts @ true
    if room <= 1:
        return true[None]
    wanted = counts @ true + 2.0 ** np.arange(math.ceil(math.log2(room)))
    steps = np.linspace(0, 1, 200)
    families: tuple[Callable[[Floats], Floats], ...] = (
        lambda step: expit(logit(true) + step[:, None] * (3 - math.log(true.min()))),
        lambda step: true ** (1 - step[:, None]),
    )
    laws = [true]
    for family in families:
        for law in family(np.interp(np.log(wanted), np.log(family(steps) @ counts), steps)):
            if not any(np.allclose(law, other, rtol=0.25, atol=0) for other in laws):
                laws.append(np.maximum(np.minimum(law, _HIGHEST), true))
    return np.array(laws)


@routine
def start_tilted(tilts: Tilts, state: State, rng: Rng) -> int:
    """From a clear state, with only the doomed units settled. Returns the law to draw from."""
    for group in range(len(state.groups)):
        tilts.known_up[group] = 0
        if tilts.doomed[group]:
            settle(state, group, tilts.doomed[group])
    for law in range(len(tilts.ratios)):
        tilts.ratios[law] = 0.0
    return pick(rng, tilts.shares, len(tilts.shares), 1.0)


@routine
def draw_unknown(tilts: Tilts, law: int, state: State, rng: Rng) -> None:
    """Settle every unit that is not yet known to be up or down."""
    room = exponential(rng, 1.0)
    for group in range(len(state.groups)):
        row, hazard = state.groups[group], tilts.hazards[group, law]
        unknown = row.count - row.failed - tilts.known_up[group]
        while room < unknown * hazard:
            passed = min(int(room / hazard), unknown - 1)
            tilts.known_up[group] += passed
            unknown -= passed + 1
            settle(state, group, row.failed + 1)
            room = exponential(rng, 1.0)
        tilts.known_up[group] += unknown
        room -= unknown * hazard
    state.now.work += len(state.groups)


@routine
def mixture_density(tilts: Tilts, state: State) -> float:
    """Of the units known to be up or down, over their true density; times what `ratios` holds so far."""
    ratios, true, total = tilts.ratios, 0.0, 0.0
    for group in range(len(state.groups)):
        if state.groups[group].failed or tilts.known_up[group]:
            true += _log_chance(tilts, state, group, 0)
            for law in range(len(ratios)):
                ratios[law] += _log_chance(tilts, state, group, law)
    for law in range(len(ratios)):
        ratios[law] = tilts.shares[law] * math.exp(min(ratios[law] - true, 700.0))
        total += ratios[law]
    return total


@inlined
def _log_chance(tilts: Tilts, state: State, group: int, law: int) -> float:
    down = state.groups[group].failed * tilts.log_chances[group, law]
    return float(down - tilts.known_up[group] * tilts.hazards[group, law])
