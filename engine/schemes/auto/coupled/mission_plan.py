"""The plan of `auto` for a mission of a coupled model: steering for each band of horizons."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.jit.arrays import Floats
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Plan
from engine.sampling.trust import blind_spot_check
from engine.schemes.auto.coupled.guide import Guide
from engine.schemes.auto.coupled.plans import own_scratch, pilot_batch, step_cost
from engine.schemes.auto.coupled.steering import Question, Steering, steer_by_cuts, steer_whole
from engine.schemes.auto.coupled.survey import survey_of
from engine.schemes.auto.coupled.values import value_from_rest
from engine.schemes.auto.coupled.walk import holds_up_target, walk
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.mission_plan import FEWEST_WALKS, band_for, bands_of, stream_of
from engine.schemes.auto.missions import Band, missions_kernel
from engine.schemes.auto.walk import WalkSpec
from engine.settings import Settings
from engine.simulate.curve_points import CurvePoints, curve_points_of, mission_plan

_WALK_EVENTS, _PILOT_WALKS = 10, 1000

fill_with_missions = missions_kernel(walk, holds_up_target)


def coupled_mission(model: Model, settings: Settings) -> Plan:
    curve = curve_points_of(model, settings)
    parts = bands_of(curve, settings)
    steered = [_steer(model, own, middle, 1 / math.sqrt(len(parts))) for own, middle in parts]
    bands = [(band, steering.guide, cost) for band, steering, cost in steered]
    stream = stream_of(curve, bands, fill_with_missions, partial(own_scratch, model), step_cost(model))
    blind_spots = [
        (share, rarity / FEWEST_WALKS) for _, own, _ in steered for share, rarity in own.blind_spots
    ]
    return replace(
        mission_plan(settings, curve, stream),
        notes=(steered[0][1].note,),
        checks=(blind_spot_check(blind_spots),),
    )


def _steer(model: Model, curve: CurvePoints, middle: float, effort: float) -> tuple[Band, Steering, float]:
    """A band's settings and steering, and the work of one plain run with its walks."""
    horizon, downtime = float(curve.points[0]["horizon"]), float(curve.points[0]["downtime"])
    # Long outages are the ones that pass a limit on downtime, and the walks for downtime favour those.
    column = BY_DOWNTIME if curve.accumulates or downtime else BY_CHANCE
    question = Question(column, middle, until_down=column == BY_CHANCE)
    survey = survey_of(model, horizon, question.until_down)
    spec, events = WalkSpec(column, not curve.accumulates, False), 1 + survey.event_rate * horizon
    band, cost = band_for(curve, spec, horizon, events, 3 * _WALK_EVENTS, workload_of(model).warm_up)

    def pilot(guide: Guide, walks: int) -> Floats:
        batch = pilot_batch(1 + int(walks * band.spacing / horizon), curve.rows)
        system, plain, own = own_scratch(model, guide, batch)
        fill_with_missions(system, plain, own, band, batch)
        return own.tally

    steering = steer_whole(model, question, survey) or steer_by_cuts(model, question, survey, pilot, effort)
    if not curve.accumulates:
        walks, hits, _ = pilot(steering.guide, _PILOT_WALKS).sum(axis=0)
        band = band._replace(failure_rate=float(np.nan_to_num(hits / max(walks, 1))))
    if downtime and (likeliest := steering.likeliest):
        chance, outage = (
            value_from_rest(likeliest.chain, likeliest.values.by_state[:, own])
            for own in (BY_CHANCE, BY_DOWNTIME)
        )
        band = band._replace(slowdown=outage / chance / downtime if 0 < outage < chance * downtime else 1.0)
    return band, steering, cost
