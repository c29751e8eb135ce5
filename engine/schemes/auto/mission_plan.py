"""How `auto` goes about a mission: a guide for each band of horizons, and the work shared among them."""

import math
from dataclasses import replace

import numpy as np

from engine.model.load import load_of
from engine.model.system import Model
from engine.schemes.auto.guide import Guide, Stratum, build_guide, with_own_scratch
from engine.schemes.auto.missions import Band, fill_with_missions
from engine.schemes.auto.solve import CHANCE, DOWNTIME
from engine.schemes.auto.strata import Solver, blind_spots, usual_failed
from engine.schemes.auto.traits import Traits
from engine.schemes.auto.unlisted import strata_from_all_up
from engine.schemes.auto.walk import Aim
from engine.settings import Settings
from engine.simulate.goals import Goals, goals_of, mission_plan
from engine.simulate.plan import Batch, Plan, Stream
from engine.simulate.system import new_system
from engine.structure.cut_lists import cuts_note, unlisted_share
from engine.structure.cuts import CutList, likeliest_cuts

_HORIZONS_PER_BAND = 3
_FEWEST_WALKS = 4  # from one plain run
# In a curve, a band of short missions repeats them until it has done this much work, or the longest's.
_WORK_PER_BAND = 20_000
_FOLLOW_UPS = 2  # for each plain run


def auto_mission(model: Model, settings: Settings, most_cuts: int) -> Plan:
    goals = goals_of(model, settings)
    solver = Solver(Traits(model), DOWNTIME if goals.accumulates else CHANCE)
    size = _HORIZONS_PER_BAND if settings.downtime is None else len(goals.points)
    bands: list[tuple[Band, Guide, float]] = []
    lists: list[CutList] = []
    pilot_events, blind = 0, list[tuple[float, float]]()
    for start in range(0, len(goals.points), size):
        own = goals._replace(points=goals.points[start : start + size])
        middle = float(np.exp(np.log(own.points["horizon"]).mean()))
        # Within less than a repair time, cuts rank otherwise than in the long run.
        reranked = not lists or (not lists[-1].complete and middle < 3 * solver.traits.repair_times.max())
        lists.append(likeliest_cuts(model, most_cuts, middle) if reranked else lists[-1])
        strata, from_all_up, events = _strata(solver.within(middle), lists[-1])
        bands.append(_band(solver, own, strata, from_all_up))
        pilot_events += events
        blind += blind_spots(strata, solver.traits.slow_rarity)
    work = min(bands[0][2], _WORK_PER_BAND)
    repeated = [(band._replace(runs=max(1, round(work / cost))), guide) for band, guide, cost in bands]

    def fill(batch: Batch) -> None:
        system, plain = new_system(model, batch.rng), new_system(model, batch.rng)
        for band, guide in repeated:
            fill_with_missions(system, plain, with_own_scratch(guide), band, batch)

    plan = mission_plan(settings, goals, Stream(goals.rows, fill, 2 + len(model.groups) / 40))
    share = max(map(unlisted_share, lists))
    plan = replace(plan, blind_spots=tuple(blind))
    return replace(plan, notes=(cuts_note(lists[0]),), pilot_events=pilot_events, unlisted_share=share)


def _strata(solver: Solver, listed: CutList) -> tuple[list[Stratum], bool, int]:
    """Also whether their walks start from all-up, and the events that it took to make them."""
    model = solver.traits.model
    load = load_of(model)
    # A short mission is over before the system has strayed far from all-up.
    if not load.seldom_all_up or solver.horizon < load.warm_up / 4:
        strata, events = strata_from_all_up(solver, listed)
        return strata, True, events
    return (
        solver.strata(listed.cuts, [usual_failed(model, cut)[0] for cut in listed.cuts], listed.costs),
        False,
        0,
    )


def _band(
    solver: Solver, goals: Goals, strata: list[Stratum], from_all_up: bool
) -> tuple[Band, Guide, float]:
    """With the work of one plain run and its walks, which get equal parts."""
    traits, load = solver.traits, load_of(solver.traits.model)
    horizon, downtime = float(goals.points[0]["horizon"]), float(goals.points[0]["downtime"])
    first_rate = float(traits.own_rates.sum())
    events = 1 + load.event_rate * horizon
    likeliest = max(strata, key=lambda stratum: stratum.worth)
    walk_events = 3 * len(likeliest.channel_of_near) + (
        2 * load.events_per_cycle if from_all_up else 8 * load.typical_failed
    )
    walk_work = traits.step_cost * min(walk_events, events + 2 * len(likeliest.channel_of_near) + 2)
    walks = max(_FEWEST_WALKS, events / walk_work)
    time_to_start_in, rate = horizon, sum(stratum.worth for stratum in strata)
    if from_all_up:
        cycles = load.event_rate * horizon / load.events_per_cycle - math.expm1(-first_rate * horizon)
        time_to_start_in = min(cycles / first_rate, horizon)
        rate *= first_rate * time_to_start_in / horizon
    chance, outage = likeliest.chain.values[likeliest.chain.home].sum(axis=0)
    band = Band(
        goals,
        Aim(solver.column, not goals.accumulates, from_all_up),
        runs=1,
        spacing=time_to_start_in / walks,
        failure_rate=float(rate),
        slowdown=float(outage / chance / downtime) if 0 < outage < chance * downtime else 1.0,
        settling=load.warm_up / 4,
        follow_up=min(1.0, _FOLLOW_UPS / walks + walk_work / events),
    )
    return band, build_guide(traits, strata), events + walks * walk_work
