"""The plan of `auto` for a mission: a proposal for each band of horizons, and the work shared among them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Batch, Plan
from engine.sampling.trust import blind_spot_check
from engine.schemes.auto.chain_builder import ChainBuilder
from engine.schemes.auto.family import CutFamily, structure_of
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.importance_function import own_scratch
from engine.schemes.auto.missions import Band, Fill, missions_kernel
from engine.schemes.auto.proposal import Proposal, proposal_for
from engine.schemes.auto.walk import WalkSpec, holds_up_target, walk
from engine.schemes.tracing import Trace, TracedStream
from engine.settings import Settings
from engine.simulate.curve_points import CurvePoints, curve_points_of, mission_plan
from engine.simulate.state import System

_HORIZONS_PER_BAND = 3
FEWEST_WALKS = 4  # from one plain run
# In a curve, a band of short missions repeats them until it has done this much work, or the longest's.
_WORK_PER_BAND = 20_000
_FOLLOW_UPS = 2  # failed walks that are followed to the mission's end, for each plain run


fill_with_missions = missions_kernel(walk, holds_up_target)


def auto_mission(model: Model, settings: Settings, most_leading: int) -> Plan:
    curve, structure, load = curve_points_of(model, settings), structure_of(model), workload_of(model)
    builder = ChainBuilder(structure.params, BY_DOWNTIME if curve.accumulates else BY_CHANCE)
    proposals, bands = list[Proposal](), []
    family: CutFamily | None = None
    for own, middle in bands_of(curve, settings):
        # Within less than a repair time, cuts rank otherwise than in the long run.
        if not family or (not family.complete and middle < 3 * builder.params.repair_times.max()):
            family = CutFamily(structure, middle if middle < load.warm_up else math.inf, most_leading)
        # A short mission is over before the system has strayed far from all-up.
        from_all_up = not load.seldom_all_up or middle < load.warm_up / 4
        proposals.append(proposal := proposal_for(family, builder.within(middle), from_all_up))
        band, cost = _band(builder, own, proposal, from_all_up)
        bands.append((band, proposal.importance, cost))
    stream = stream_of(
        curve, bands, fill_with_missions, partial(own_scratch, model), 2 + len(model.groups) / 40
    )
    # A sample makes several walks, and so meets what is rare that much sooner.
    blind_spots = [(share, rarity / FEWEST_WALKS) for own in proposals for share, rarity in own.blind_spots]
    return replace(
        mission_plan(settings, curve, stream),
        notes=(proposals[0].note,),
        checks=(blind_spot_check(blind_spots),),
    )


def bands_of(curve: CurvePoints, settings: Settings) -> list[tuple[CurvePoints, float]]:
    """The points that share their walks, each band with the geometric mean of its horizons."""
    size = _HORIZONS_PER_BAND if settings.downtime is None else len(curve.points)
    bands = (
        curve._replace(points=curve.points[start : start + size])
        for start in range(0, len(curve.points), size)
    )
    return [(own, float(np.exp(np.log(own.points["horizon"]).mean()))) for own in bands]


def stream_of(
    curve: CurvePoints,
    bands: Sequence[tuple[Band, Any, float]],
    fill_with: Fill,
    own_scratch: Callable[[Any, Batch], tuple[System, System, Any]],
    event_cost: float,
) -> TracedStream:
    """The samples of all `bands`, each given with its importance function and the work of one plain run."""
    work = min(bands[0][2], _WORK_PER_BAND)
    repeated = [(band._replace(runs=max(1, round(work / cost))), shared) for band, shared, cost in bands]

    def fill(batch: Batch) -> None:
        for band, shared in repeated:
            fill_with(*own_scratch(shared, batch), band, batch)

    def trace(batch: Batch) -> Trace:
        """One walk, from a time drawn evenly over the whole mission."""
        band, shared = repeated[0]
        system, plain, importance = own_scratch(shared, batch)
        once = band._replace(runs=1, spacing=float(band.curve.points[0]["horizon"]))
        importance.walker["clock"] = -1.0  # until the walk sets out
        fill_with(system, plain, importance, once, batch)
        return Trace(system, float(importance.walker["clock"] >= 0))

    return TracedStream(curve.rows, fill, event_cost, trace=trace, led_in=True)


def band_for(
    curve: CurvePoints,
    spec: WalkSpec,
    time_to_start_in: float,
    events: float,
    walk_work: float,
    warm_up: float,
) -> tuple[Band, float]:
    """A band's settings, and the work of one plain run of so many `events` with its walks.

    The two get equal parts of that work. The band has no guess at the failure rate yet, and slows no repair.
    """
    walks = max(FEWEST_WALKS, events / walk_work)
    follow_up = min(1.0, _FOLLOW_UPS / walks + walk_work / events)
    band = Band(
        curve,
        spec,
        1,
        time_to_start_in / walks,
        failure_rate=0.0,
        slowdown=1.0,
        settling=warm_up / 4,
        follow_up=follow_up,
    )
    return band, events + walks * walk_work


def _band(
    builder: ChainBuilder, curve: CurvePoints, proposal: Proposal, from_all_up: bool
) -> tuple[Band, float]:
    params, load = builder.params, workload_of(builder.params.model)
    horizon, downtime = float(curve.points[0]["horizon"]), float(curve.points[0]["downtime"])
    first_rate = float(params.own_rates.sum())
    events = 1 + load.event_rate * horizon
    likeliest, size = proposal.likeliest, proposal.leading[0][0].size
    walk_events = 3 * size + (2 * load.events_per_cycle if from_all_up else 8 * load.typical_failed)
    walk_work = proposal.step_cost * min(walk_events, events + 2 * size + 2)
    time_to_start_in, rate = horizon, proposal.rough_answer
    if from_all_up:
        cycles = load.event_rate * horizon / load.events_per_cycle - math.expm1(-first_rate * horizon)
        time_to_start_in = min(cycles / first_rate, horizon)
        rate *= first_rate * time_to_start_in / horizon
    chance, outage = likeliest.values[likeliest.regenerations].sum(axis=0)
    spec = WalkSpec(builder.column, not curve.accumulates, from_all_up)
    band, cost = band_for(curve, spec, time_to_start_in, events, walk_work, load.warm_up)
    slowdown = float(outage / chance / downtime) if 0 < outage < chance * downtime else 1.0
    return band._replace(failure_rate=float(rate), slowdown=slowdown), cost
