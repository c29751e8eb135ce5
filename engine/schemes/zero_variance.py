"""Zero-variance approximation (L'Ecuyer and Tuffin 2009).

Each move is taken in proportion to its true probability times v, a guess at the chance to go down
from where it leads. Were v exact, every cycle would have the same weight.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, floats, ints
from engine.jit import inlined, kernel, routine
from engine.measures import Total
from engine.model.system import Model
from engine.schemes.cycle_plans import biased_plan
from engine.schemes.distances import Distances, distance_tracker, update_distances
from engine.schemes.move_menu import (
    NOBODY,
    Menu,
    build_menu,
    describe,
    options,
    pick_weighed,
    rates_after,
    with_own_scratch,
)
from engine.settings import Settings
from engine.simulate.moves import group_rate
from engine.simulate.plan import Plan
from engine.simulate.random import new_rng
from engine.simulate.system import System, new_system
from engine.structure.cut_table import CutTable, build_cut_table
from engine.structure.cuts import likeliest_cuts

_TINY = 1e-300  # v stays above zero, so that no way to fail is ruled out
_WORK_PER_STEP = 20_000  # every move's v sums over every cut, which limits the cuts of a large model
_PILOT_CYCLES, _PILOT_EVENTS = 5000, 200_000


class Paths(NamedTuple):
    menu: Menu
    cuts: CutTable
    exponent: float  # v = v0 ** (exponent + slope * log v0)
    slope: float
    failed: Ints  # scratch, by group


class Threshold(NamedTuple):
    menu: Menu
    distances: Distances
    largest: Floats  # sums of the largest failure rates of single units
    repair_rate: float


def zva_v0(model: Model, settings: Settings) -> Plan:
    return _paths_plan(model, settings, _paths(model))


def zva_v1(model: Model, settings: Settings) -> Plan:
    return _corrected_plan(model, settings, graded=False)


def zva_v2(model: Model, settings: Settings) -> Plan:
    return _corrected_plan(model, settings, graded=True)


def zva_threshold(model: Model, settings: Settings) -> Plan:
    new_distances, cost = distance_tracker(model)
    menu = build_menu(model)
    unit_rates = np.repeat(floats([g.failure_rate for g in model.groups]), [g.count for g in model.groups])
    largest = np.concatenate([[0.0], np.cumsum(np.sort(unit_rates)[::-1])])
    repair_rate = float(
        np.average(menu.groups["repair_rate"], weights=[g.rate_with(0) for g in model.groups])
    )

    def new_guide() -> Threshold:
        return Threshold(with_own_scratch(menu), new_distances(), largest, repair_rate)

    return biased_plan(model, settings, by_distance, new_guide, cost + len(model.groups) / 2)


def _paths(model: Model) -> Paths:
    room = max(8, _WORK_PER_STEP // (4 * len(model.groups)))
    cuts = build_cut_table(likeliest_cuts(model, room).cuts)
    return Paths(build_menu(model), cuts, 1.0, 0.0, ints([0] * len(model.groups)))


def _paths_plan(model: Model, settings: Settings, paths: Paths) -> Plan:
    def new_guide() -> Paths:
        return paths._replace(menu=with_own_scratch(paths.menu), failed=paths.failed.copy())

    steps = int(paths.cuts.cuts["size"].sum()) + len(paths.cuts.members)
    return biased_plan(model, settings, by_straight_paths, new_guide, 2 + len(model.groups) * steps / 10)


def _corrected_plan(model: Model, settings: Settings, graded: bool) -> Plan:
    """A pilot under v0 estimates gamma, and v0 is raised to the power that matches it at all-up."""
    paths = _paths(model)
    pilot = _paths_plan(model, Settings(measure="gamma", ratio="dis"), paths).streams[0]
    budget = int(_PILOT_EVENTS / max(1.0, pilot.event_cost / 50))
    hits: list[float] = []
    events = 0
    while len(hits) < _PILOT_CYCLES and events < budget:
        batch = pilot.new_batch(50, new_rng(settings.seed, 0, 0, len(hits)), ints([0]), budget // 10)
        pilot.fill(batch)
        events += int(batch.work["events"])
        hits += [] if batch.work["abandoned"] else batch.samples[Total.HIT].tolist()
    system = new_system(model, new_rng(0))
    start = _at_all_up(system, paths)
    gamma = float(np.mean(hits)) if hits else 0.0
    alpha = math.log(gamma) / math.log(start) if 0 < gamma < 1 and start < 0.9 else 1.0
    alpha = min(max(alpha, 0.5), 1.5)  # past this a poor pilot would turn v2 upside down
    paths = (
        paths._replace(slope=(alpha - 1) / math.log(min(start, 0.9)))
        if graded
        else paths._replace(exponent=alpha)
    )
    note = f"A pilot of {len(hits):,} cycles set the exponent to {alpha:.3f}."
    plan = _paths_plan(model, settings, paths)
    return replace(plan, notes=(*plan.notes, note), pilot_events=events)


@inlined
def by_straight_paths(
    system: System, guide: Paths, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    menu = guide.menu
    for group in range(len(system.groups)):
        guide.failed[group] = system.groups[group].failed
    for option in range(options(system, menu)):
        group, change, victim, rate = describe(system, menu, option, home)
        menu.weights[option] = 0.0
        if rate > 0:
            failures, later = rates_after(system, menu, group, change, repairs)
            struck = int(victim != NOBODY)
            guide.failed[group] += change
            guide.failed[victim] += struck
            v0 = _straight_paths(system, guide, system.now.failed + change + struck, failures, later)
            guide.failed[group] -= change
            guide.failed[victim] -= struck
            if guide.exponent != 1 or guide.slope != 0:
                v0 **= max(guide.exponent + guide.slope * math.log(v0), 0.25)
            menu.weights[option] = rate * v0
    return pick_weighed(system, menu, repairs, home)


@inlined
def by_distance(
    system: System, guide: Threshold, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    """Example 6: the chance of as many failures in a row as the system is from down."""
    menu, tracked = guide.menu, guide.distances.groups
    update_distances(guide.distances, system.groups)
    for option in range(options(system, menu)):
        group, change, victim, rate = describe(system, menu, option, home)
        distance = guide.distances.now.distance - int(victim != NOBODY and tracked[victim].nearest)
        distance += -int(tracked[group].nearest) if change > 0 else int(tracked[group].restores)
        failures, later = rates_after(system, menu, group, change, repairs)
        v = 1.0
        for step in range(distance if rate > 0 else 0):
            left = max(failures - guide.largest[step], (failures + _TINY) / (step + 2) ** 2)
            busy = min(step, max(system.rules.crews - system.now.failed - change, 0))
            v *= left / (left + later + busy * guide.repair_rate)
        menu.weights[option] = rate * max(v, _TINY)
    return pick_weighed(system, menu, repairs, home)


@routine
def _straight_paths(system: System, guide: Paths, failed: int, failures: float, repairs: float) -> float:
    """v0: for each cut, the chance that its working units fail one after another, in any order."""
    cuts, v0 = guide.cuts, 0.0
    for cut in range(len(cuts.cuts)):
        chance, steps, left, busy = 1.0, 0, failures, repairs
        for position in range(cuts.cuts[cut].first, cuts.cuts[cut].last):
            clause = cuts.clauses[position]
            lacking, working, pooled = clause.failed, 0, 0.0
            for member in range(clause.first, clause.last):
                group = cuts.members[member]
                lacking -= guide.failed[group]
                working += system.groups[group].count - guide.failed[group]
                pooled += group_rate(system.groups[group], guide.failed[group])
            group, rate = cuts.members[clause.first], pooled
            for step in range(1, lacking + 1):
                steps += 1
                push = rate + guide.menu.groups[group].victim_rate
                chance *= push / (max(left, push) + busy + _TINY) * steps / step
                left -= rate
                if clause.last - clause.first == 1:
                    rate = group_rate(system.groups[group], guide.failed[group] + step)
                else:
                    rate = pooled * (working - step) / working
                left += rate
                if failed + steps <= system.rules.crews:
                    busy += guide.menu.groups[group].repair_rate
        v0 += chance
    return min(max(v0, _TINY), 1.0)


@kernel
def _at_all_up(system: System, guide: Paths) -> float:
    return _straight_paths(system, guide, 0, system.rules.full_rate, 0.0)
