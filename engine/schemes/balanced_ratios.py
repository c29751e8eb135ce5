"""Balanced likelihood ratios (Alexopoulos and Shultes 1998, section 4).

A failure pushes its likelihood ratio on a stack. A repair's probability is multiplied by the ratio
on top, which it pops, so that the two cancel; failures take whatever probability is left. There is
a stack for each order of magnitude of failure rate, and the schemes that look at cuts keep a second
one for failures on a smallest cut.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats, Records, ints, spans, table
from engine.jit import inlined, routine
from engine.model.system import Model
from engine.schemes.cycle_plans import biased_plan
from engine.schemes.distances import (
    Distances,
    Indices,
    distance_tracker,
    down_by_distance,
    list_nearest,
    note_move,
    restores,
    shortens,
    update_distances,
)
from engine.settings import Settings
from engine.simulate.cycles import Choose, WentDown, down_by_test, must_fail
from engine.simulate.moves import REJECTION_FLOOR, job_rate, pick_failure, pick_job
from engine.simulate.plan import Plan
from engine.simulate.random import pick, uniform
from engine.simulate.system import System

BY_RATE, BY_UNITS, EVENLY = range(3)
_ALLOCATIONS = {"rate": BY_RATE, "units": BY_UNITS, "even": EVENLY}


class Stacks(NamedTuple):
    allocation: int
    greedy: bool
    thins: bool  # failures are allotted by rate, and some unit on a smallest cut always has one
    stack_of: Indices  # by group: its stack for failures off the cuts; the next is for those on them
    stacks: Records  # bottom, height
    ratios: Floats  # each stack rests on a 1
    weights: Floats  # scratch, by group or by job
    distances: Any  # for the schemes that look at cuts


def blr(model: Model, settings: Settings) -> Plan:
    return _plan(model, settings, balance, event_cost=2)


def blrc(model: Model, settings: Settings, greedy: bool = False) -> Plan:
    new_distances, cost = distance_tracker(model)
    return _plan(model, settings, balance_on_cuts, cost + 2, new_distances, down_by_distance, greedy)


def blrc_greedy(model: Model, settings: Settings) -> Plan:
    return blrc(model, settings, greedy=True)


def rate_classes(model: Model) -> list[int]:
    """Each group's order of magnitude of failure rate, from 0 for the fastest. Balanced systems have one."""
    tops: list[float] = []
    for rate in sorted({group.failure_rate for group in model.groups if group.failure_rate}, reverse=True):
        if not tops or rate * 10 < tops[-1] * (1 - 1e-9):
            tops.append(rate)
    return [sum(top >= (group.failure_rate or 0) for top in tops) - 1 for group in model.groups]


def _plan(
    model: Model,
    settings: Settings,
    choose: Choose,
    event_cost: float,
    new_distances: Callable[[], Any] = lambda: None,
    went_down: WentDown = down_by_test,
    greedy: bool = False,
) -> Plan:
    classes = ints(rate_classes(model))
    # Theorem 1: by rate keeps the relative error bounded in a balanced system, by units in any.
    allocation = _ALLOCATIONS.get(settings.allocation, BY_UNITS if classes.any() else BY_RATE)
    thins = allocation == BY_RATE and all(model.groups[group].failure_rate for group in model.failing)
    bottoms, tops = spans(np.repeat(np.bincount(classes, [group.count for group in model.groups]) + 1, 2))

    def new_guide() -> Stacks:
        stacks = table(bottom=bottoms.astype(np.uint32), height=np.uint32(0))
        return Stacks(
            allocation,
            greedy,
            thins,
            (2 * classes).astype(np.uint32),
            stacks,
            np.ones(tops[-1]),
            np.empty(model.units),
            new_distances(),
        )

    return biased_plan(model, settings, choose, new_guide, event_cost, went_down)


@inlined
def balance(system: System, guide: Stacks, repairs: float, home: int, first: bool) -> tuple[int, float]:
    if first:
        _clear(guide)
    job, ratio = _choose_repair(system, guide, repairs, home)
    if job >= 0:
        return ~job, ratio
    if guide.allocation == BY_RATE:
        group = pick_failure(system)
    else:
        for group in range(len(system.groups)):
            guide.weights[group] = _allotment(system, guide, group)
        group, share = _pick_allotted(system, guide)
        ratio *= system.groups[group].rate / system.now.failure_rate / share
    _push(guide, guide.stack_of[group], ratio)
    return group, ratio


@inlined
def balance_on_cuts(
    system: System, guide: Stacks, repairs: float, home: int, first: bool
) -> tuple[int, float]:
    if first:
        _clear(guide)
    update_distances(guide.distances, system, first)
    job, ratio = _choose_repair(system, guide, repairs, home)
    move, ratio = (~job, ratio) if job >= 0 else _fail_by_cuts(system, guide, ratio)
    note_move(guide.distances, system, move)
    return move, ratio


@inlined
def _fail_by_cuts(system: System, guide: Stacks, ratio: float) -> tuple[int, float]:
    """The group that fails, and the move's whole ratio, given that of failure against repair."""
    factor = _off_cut_factor(guide, ratio)
    thinned = guide.thins and factor <= 1
    if thinned:
        # Most failures are off the cuts, and thinning the true law finds one without listing any group.
        group = pick_failure(system)
        if (uniform(system.rng) < factor) & ~shortens(guide.distances, group):
            _push(guide, guide.stack_of[group], ratio / factor)
            return group, ratio / factor
    nearest, failures = list_nearest(guide.distances), system.now.failure_rate
    on = allotted = 0.0
    for place in range(nearest):
        guide.weights[place] = _allotment(system, guide, guide.distances.nearest[place])
        on += system.groups[guide.distances.nearest[place]].rate
        allotted += guide.weights[place]
    # Where the rest is a small part, a subtraction would lose its digits and rejection would be slow.
    mostly_off = failures - on > REJECTION_FLOOR * failures
    off = failures - on if mostly_off else _rate_off_cuts(system, guide)
    off_chance = _off_cut_chance(on, off, factor, ratio)
    on_cut = thinned or uniform(system.rng) >= off_chance
    if on_cut:
        place = pick(system.rng, guide.weights, nearest, allotted)
        group, chance = guide.distances.nearest[place], (1 - off_chance) * guide.weights[place] / allotted
    elif mostly_off and guide.allocation == BY_RATE:
        group = pick_failure(system)
        while guide.distances.groups[group].nearest:
            group = pick_failure(system)
        chance = off_chance * system.groups[group].rate / off
    else:
        for group in range(len(system.groups)):
            is_off = not guide.distances.groups[group].nearest
            guide.weights[group] = _allotment(system, guide, group) * is_off
        group, share = _pick_allotted(system, guide)
        chance = off_chance * share
    ratio *= system.groups[group].rate / (failures * chance)
    _push(guide, guide.stack_of[group] + on_cut, ratio)
    return group, ratio


@inlined
def _choose_repair(system: System, guide: Stacks, repairs: float, home: int) -> tuple[int, float]:
    """The job to end, whose stack is popped, or -1 for a failure; and that choice's ratio."""
    failures = system.now.failure_rate
    if failures == 0:
        return _choose_among_repairs(system, guide, repairs)
    if system.now.serving == 0 or must_fail(system, home):
        return -1, failures / (failures + repairs)
    # Thinning: a job from the true law is kept with the chance on top of its stack, so only a failure
    # needs the stacks of the other jobs.
    job = pick_job(system, repairs)
    stack = _stack_to_pop(system, guide, guide.distances, job)
    top = _top(guide, stack)
    if uniform(system.rng) * (failures + repairs) < repairs * top:
        _pop(guide, stack)
        return job, 1 / top
    freed = 0.0
    for job in range(system.now.serving):
        freed += job_rate(system, job) * (1 - _top(guide, _stack_to_pop(system, guide, guide.distances, job)))
    return -1, failures / (failures + freed)


@routine
def _choose_among_repairs(system: System, guide: Stacks, repairs: float) -> tuple[int, float]:
    """Where nothing is left to fail, the repairs share out all the probability."""
    kept = 0.0
    for job in range(system.now.serving):
        top = _top(guide, _stack_to_pop(system, guide, guide.distances, job))
        guide.weights[job] = job_rate(system, job) * top
        kept += guide.weights[job]
    job = pick(system.rng, guide.weights, system.now.serving, kept)
    _pop(guide, _stack_to_pop(system, guide, guide.distances, job))
    return job, job_rate(system, job) / guide.weights[job] * kept / repairs


@inlined
def _rate_off_cuts(system: System, guide: Stacks) -> float:
    off = 0.0
    for group in range(len(system.groups)):
        off += 0.0 if guide.distances.groups[group].nearest else system.groups[group].rate
    return off


@inlined
def _off_cut_factor(guide: Stacks, ratio: float) -> float:
    """By which the chance is multiplied that a failure is off the smallest cuts, if that lowers it."""
    if guide.greedy:
        return ratio
    outstanding = 0
    for stack in range(0, len(guide.stacks), 2):
        outstanding += guide.stacks[stack].height
    # Each failure off the cut lengthens the downtime to come, so it earns a little more probability.
    return ratio * (outstanding + 2) / (outstanding + 1)


@inlined
def _off_cut_chance(on: float, off: float, factor: float, ratio: float) -> float:
    """From the failure rates on and off the smallest cuts. `ratio` is that of failure against repair."""
    if on == 0:
        return 1.0
    return off / (on + off) * factor if factor <= 1 else off * ratio / (off * ratio + on)


@inlined
def _allotment(system: System, guide: Stacks, position: int) -> float:
    group = system.groups[position]
    if guide.allocation == BY_RATE or group.rate == 0:
        return float(group.rate)
    return float(group.count - group.failed) if guide.allocation == BY_UNITS else 1.0


@inlined
def _pick_allotted(system: System, guide: Stacks) -> tuple[int, float]:
    total = 0.0
    for group in range(len(system.groups)):
        total += guide.weights[group]
    group = pick(system.rng, guide.weights, len(system.groups), total)
    return group, guide.weights[group] / total


@inlined
def _stack_to_pop(system: System, guide: Stacks, distances: Distances | None, job: int) -> int:
    group = np.uint32(system.modes[system.jobs[job]].group)
    stack = int(guide.stack_of[group])
    if distances is not None:
        prefers_on = restores(distances, int(group)) | (guide.stacks[stack].height == 0)
        stack += prefers_on & (guide.stacks[stack + 1].height > 0)
    return stack


@inlined
def _clear(guide: Stacks) -> None:
    for stack in range(len(guide.stacks)):
        guide.stacks[stack].height = 0


@inlined
def _top(guide: Stacks, position: int) -> float:
    """Victims, and the units down at the start of a cycle, pushed nothing: they count as 1."""
    stack = guide.stacks[position]
    return float(guide.ratios[stack.bottom + stack.height])


@inlined
def _push(guide: Stacks, position: int, ratio: float) -> None:
    stack = guide.stacks[position]
    stack.height += 1
    guide.ratios[stack.bottom + stack.height] = min(ratio, 1.0)  # or failures could be left no probability


@inlined
def _pop(guide: Stacks, position: int) -> None:
    guide.stacks[position].height = max(guide.stacks[position].height - 1, 0)
