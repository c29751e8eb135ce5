"""The distribution of the maximum flow, from one run.

States come from a mixture: the true law, its tilts, and the likeliest cuts for a few demands. Each is
weighted by its true density over the mixture's, so one run sees both the usual flow and the rare low one.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Floats
from engine.jit import kernel
from engine.model.conditions import Connected, Flow, walk
from engine.model.status import max_flow
from engine.model.system import Model
from engine.simulate.random import Rng, new_rng, uniform
from engine.static.chances import Chances
from engine.static.cut_law import CutLaw, can_draw, cut_law, density, draw_with_cut, index_cuts, with_picks
from engine.static.readings import Reading, reading_of
from engine.static.states import State, build_state, clear, own_state
from engine.static.tilts import Tilts, build_tilts, draw_unknown, mixture_density, start_tilted
from engine.structure.cuts import cuts_by_chance
from engine.structure.probes import most_flow

_FLOWS = 9  # its random streams' purpose
_MOST_SAMPLES, _MOST_WORK, _FEWEST_SAMPLES = 400_000, 20_000_000, 1000
_CUTS_PER_DEMAND, _MOST_LEVELS = 150, 30
_ROUNDING = 1e-9


@dataclass(frozen=True)
class FlowDistribution:
    full: float  # with every unit working
    below: tuple[tuple[float, Reading], ...]  # rising flows, each with the chance that less gets through
    shortfall: Reading  # the mean of the full flow less the flow
    samples: int


def flows_of(model: Model) -> list[Flow]:
    """The model's flow conditions; or else a flow between each two terminals that must be connected."""
    parts = list(dict.fromkeys(walk(model.up_when)))
    pairs = [part.nodes for part in parts if isinstance(part, Connected) and len(part.nodes) == 2]
    return [part for part in parts if isinstance(part, Flow)] or [Flow(a, b, 0.0) for a, b in pairs]


@lru_cache(maxsize=8)
def flow_distribution(
    model: Model, chances: Chances, flow: Flow, confidence: float, seed: int
) -> FlowDistribution:
    full = max_flow(flow, model, [0] * len(chances))
    samples = min(max(_MOST_WORK // len(chances), _FEWEST_SAMPLES), _MOST_SAMPLES)
    state, nodes = own_state(build_state(model, chances)), [node.id for node in model.nodes]
    flows, weights = np.empty((2, samples))
    law, tilts = _cuts_for(model, chances, flow, full, state), build_tilts(model, chances)
    _fill(
        state,
        law,
        tilts,
        nodes.index(flow.source),
        nodes.index(flow.sink),
        new_rng(seed, _FLOWS),
        flows,
        weights,
    )
    flows[flows > full * (1 - _ROUNDING)] = full
    below = [
        (level, reading_of(weights[flows < level * (1 - _ROUNDING)], samples, confidence))
        for level in _levels(flows, full, flow.demand)
    ]
    shortfall = reading_of(weights * (full - flows), samples, confidence, chance=False)
    return FlowDistribution(full, tuple(below), shortfall, samples)


def _levels(flows: Floats, full: float, demand: float) -> list[float]:
    """Every flow that was seen, or an even choice of them; and the demand."""
    seen = sorted({float(f"{value:.10g}") for value in (*np.unique(flows), full) if value > 0})
    if len(seen) > _MOST_LEVELS:
        places = np.searchsorted(seen, np.linspace(0, seen[-1], _MOST_LEVELS))
        seen = [seen[place] for place in places]
    return sorted({*seen, demand} - {0.0})


def _cuts_for(model: Model, chances: Chances, flow: Flow, full: float, state: State) -> CutLaw:
    """Each demand's cuts get an equal part of the picks."""
    demands = sorted({full * 1e-6, full / 3, 2 * full / 3, full, min(flow.demand, full)} - {0.0})
    lists = [
        cuts_by_chance(model, Flow(flow.source, flow.sink, demand), chances, _CUTS_PER_DEMAND).cuts
        for demand in demands
    ]
    law = cut_law(index_cuts([cut for cuts in lists for cut in cuts], len(chances)), state)
    parts = np.split(law.chances, np.cumsum([len(cuts) for cuts in lists], dtype=np.int64))
    return with_picks(law, np.concatenate([part / (part.sum() or 1.0) for part in parts]))


@kernel
def _fill(
    state: State, law: CutLaw, tilts: Tilts, source: int, sink: int, rng: Rng, flows: Floats, weights: Floats
) -> None:
    by_cuts = 0.5 * can_draw(law)
    for sample in range(len(flows)):
        clear(state)
        tilt = start_tilted(tilts, state, rng)
        if uniform(rng) < by_cuts:
            clear(state)
            draw_with_cut(law, state, rng)
            for group in range(len(state.groups)):
                tilts.known_up[group] = state.groups[group].count - state.groups[group].failed
        else:
            draw_unknown(tilts, tilt, state, rng)
        weights[sample] = 1 / (by_cuts * density(law, state) + (1 - by_cuts) * mixture_density(tilts, state))
        flows[sample] = most_flow(state.logic, state.groups, source, sink)
