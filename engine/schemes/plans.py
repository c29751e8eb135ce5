"""From a scheme's way to choose moves to its plan, over cycles or over missions; and crude simulation.

A ratio's two parts come from the same biased cycles under dynamic importance sampling (DIS). Under its
measure-specific form (MSDIS), the cycles' lengths come from a stream of their own, under the true law. Both
are from Goyal et al. (1989).
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.errors import InputError
from engine.measures import CYCLE_TOTALS, LONG_RUN_MEASURES, RARE_TOTALS, Total
from engine.model.events import events_of
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Batch, Plan, Stream
from engine.schemes.tracing import Trace, TracedStream, plain_time
from engine.settings import Settings
from engine.simulate.coupled.tables import first_rates
from engine.simulate.curve_points import curve_points_of, mission_plan
from engine.simulate.cycles import (
    Choose,
    Cycles,
    WentDown,
    biased_kernel,
    choose_truly,
    down_by_test,
    fill_with_true_cycles,
)
from engine.simulate.missions import CONDITIONING, FORCING, PLAIN, Missions, mission_kernel
from engine.simulate.state import new_system
from engine.structure.cuts import smallest_cuts

FROM_ALL_UP = Cycles(cycle_start=0, restart=False, warm_up=0.0, per_sample=1)
# A chain runs at least this many times longer than its warm-up, and for this many cycles.
USE_PER_WARM_UP, _FEWEST_CYCLES = 4, 200
_MOST_UNITS_NOTED = 16  # of a group, in `Batch.down_at_outage`
_METHODS = {"plain": PLAIN, "forcing": FORCING, "conditioning": CONDITIONING}
_UNLIKELY = 1e-3  # forcing and conditioning end at the number of cycles that is this seldom reached


def crude(model: Model, settings: Settings) -> Plan:
    """Plain simulation: the yardstick for every other scheme."""
    if settings.horizon is None and (cycles := cycles_for(model, settings)).cycle_start == 0:
        return replace(_regenerative_plan(model, cycles, _true_stream(model, cycles)), unweighted=True)
    return biased_plan(model, settings, choose_truly, lambda: None, event_cost=1)


def biased_plan(
    model: Model,
    settings: Settings,
    choose: Choose,
    new_biasing: Callable[[], Any],
    event_cost: float,
    went_down: WentDown = down_by_test,
) -> Plan:
    """The plan of a scheme that picks each move with `choose`.

    `new_biasing` makes the data that `choose` is given. Each batch has its own, so `choose` may change it.
    """
    if settings.horizon is not None:
        return _mission_plan(model, settings, choose, new_biasing, event_cost)
    cycles = cycles_for(model, settings)
    loop = biased_kernel(choose, went_down)

    def fill(batch: Batch) -> None:
        loop(new_system(model, batch.rng), new_system(model, batch.rng), new_biasing(), cycles, batch)

    def trace(batch: Batch) -> Trace:
        system = new_system(model, batch.rng)
        loop(system, new_system(model, batch.rng), new_biasing(), _watched(cycles), batch)
        return Trace(system, plain_time(batch))

    units_noted = min(max(group.count for group in model.groups), _MOST_UNITS_NOTED)
    noted, led_in = (len(model.groups), units_noted), cycles.cycle_start > 0
    stream = TracedStream(
        CYCLE_TOTALS, fill, event_cost, cycles.per_sample, noted, trace=trace, led_in=led_in
    )
    if cycles.cycle_start > 0:
        failed = cycles.cycle_start
        note = f"Semi-stationary cycles start with {failed} failed units; intervals come from batch means."
        return Plan((stream,), ("mttf",) if cycles.restart else LONG_RUN_MEASURES, (note,))
    if settings.ratio == "dis":
        return _regenerative_plan(model, cycles, stream)
    ordinary = replace(_true_stream(model, cycles), totals=(Total.TIME, Total.UPTIME))
    return _regenerative_plan(model, cycles, replace(stream, totals=RARE_TOTALS), ordinary)


def _mission_plan(
    model: Model, settings: Settings, choose: Choose, new_biasing: Callable[[], Any], event_cost: float
) -> Plan:
    """What `biased_plan` gives where the settings have a horizon."""
    from scipy.special import gammainc  # slow to import, and long-run measures do without it

    curve, unbiased = curve_points_of(model, settings), choose is choose_truly
    method = _METHODS.get(
        settings.time_method, PLAIN if unbiased else FORCING if model.never_repaired else CONDITIONING
    )
    if method == CONDITIONING and model.never_repaired and curve.accumulates:
        raise InputError(
            "conditioning counts each outage at its mean length, and with parts that are never repaired "
            "an outage may have no end; use forcing"
        )
    cycles = first_rates(events_of(model)).sum() * curve.points[0]["horizon"]
    stays = max(1, int(cycles))
    while gammainc(stays, cycles) > _UNLIKELY * gammainc(1, cycles):
        stays += 1
    missions, loop = Missions(curve, method, stays), mission_kernel(choose)

    def fill(batch: Batch) -> None:
        loop(new_system(model, batch.rng), new_biasing(), missions, batch)

    def trace(batch: Batch) -> Trace:
        loop(system := new_system(model, batch.rng), new_biasing(), missions, batch)
        return Trace(system)

    plan = mission_plan(settings, curve, TracedStream(curve.rows, fill, event_cost + 0.5, trace=trace))
    return replace(plan, unweighted=unbiased and method == PLAIN)


def cycles_for(model: Model, settings: Settings) -> Cycles:
    """Where the cycles of these settings start and end, and how many make one sample."""
    cycle_start, load = _cycle_start(model, settings), workload_of(model)
    until_failure = settings.measure in ("mttf", "gamma")
    if cycle_start == 0:
        # The way back to all-up matters only to the other measures, and here it might never end.
        return FROM_ALL_UP._replace(
            restart=until_failure and (load.seldom_all_up or bool(model.never_repaired))
        )
    # The cycles of a chain that sits at its typical level last some twice its spread, or more.
    events_per_cycle = 2 + 2 * math.sqrt(load.typical_failed)
    per_sample = max(_FEWEST_CYCLES, USE_PER_WARM_UP * load.warm_up_events / events_per_cycle)
    return Cycles(cycle_start, until_failure, load.warm_up, min(int(per_sample), 100_000))


def _cycle_start(model: Model, settings: Settings) -> int:
    """The number of failed units at which cycles start. It must be below the size of the smallest cut."""
    from_all_up = settings.measure == "gamma" or model.never_repaired
    if settings.cycle_start == 0 or (settings.cycle_start == "auto" and from_all_up):
        return 0
    if model.never_repaired:
        raise InputError(
            "with parts that are never repaired, no number of failed units keeps coming back; "
            "leave cycle-start at 0"
        )
    if settings.measure == "gamma":
        raise InputError("gamma is defined by cycles that start with all units up; leave cycle-start at 0")
    smallest = smallest_cuts(model, 1)[0].size
    if settings.cycle_start == "auto":
        # The rule of Alexopoulos and Shultes: where failures and repairs are about as likely.
        load = workload_of(model)
        return min(load.typical_failed, round(load.failed.sum()), smallest - 1)
    if settings.cycle_start >= smallest:
        raise InputError(
            f"cycle-start {settings.cycle_start} is not below the smallest cut, which has {smallest} "
            f"unit{'s' * (smallest > 1)}; use {smallest - 1} or less"
        )
    return settings.cycle_start


def _true_stream(model: Model, cycles: Cycles) -> Stream:
    """Regenerative cycles under the true law."""

    def fill(batch: Batch) -> None:
        fill_with_true_cycles(new_system(model, batch.rng), cycles, batch)

    def trace(batch: Batch) -> Trace:
        fill_with_true_cycles(system := new_system(model, batch.rng), _watched(cycles), batch)
        return Trace(system)

    return TracedStream(CYCLE_TOTALS, fill, trace=trace)


def _watched(cycles: Cycles) -> Cycles:
    """One cycle to a sample. It goes on through an outage, since a restart would wipe the down state."""
    return cycles._replace(per_sample=1, restart=False)


def _regenerative_plan(model: Model, cycles: Cycles, *streams: Stream) -> Plan:
    if model.never_repaired:
        return Plan(streams, ("mttf",))
    return Plan(streams, ("mttf", "gamma")) if cycles.restart else Plan(streams)
