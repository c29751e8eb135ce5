"""A short plain run, which says what is usual. It has no seed, so that every run has the same plan."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.jit import kernel
from engine.jit.arrays import Floats, Record, floats, record
from engine.model.events import events_of
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.random import exponential, new_rng
from engine.simulate.coupled.tables import ON_ORDER, Coupled
from engine.simulate.moves import make_move, repair_rate, true_move
from engine.simulate.state import System, is_regeneration, new_system, reset
from engine.simulate.status import check_status

_PURPOSE = 12  # of its random stream; see `new_rng`
_WORK = 3_000_000  # events times rows, within the bounds below
_FEWEST_EVENTS, _MOST_EVENTS = 5_000, 30_000
_SEVERAL = 5


class Survey(NamedTuple):
    failed: Floats  # mean units down, by group
    orders: Floats  # mean parts on order, by stock
    down: float  # the share of the time
    event_rate: float
    events_per_cycle: float
    events_per_outage: float  # infinite unless it met several


@lru_cache(maxsize=32)
def survey_of(model: Model, horizon: float, restart: bool) -> Survey:
    """The means over missions of this `horizon`, which may be infinite.

    With `restart`, an outage ends one.
    """
    system, groups = new_system(model, new_rng(0, _PURPOSE)), len(model.groups)
    assert system.coupled
    events = min(max(_WORK // len(system.groups), _FEWEST_EVENTS), _MOST_EVENTS)
    times, totals = (
        np.zeros(groups + len(model.stocks)),
        record(time=0.0, down=0.0, moves=0, cycles=0, outages=0),
    )
    _run(system, system.coupled, horizon, restart, events, times, totals)
    time, load = float(totals["time"]), workload_of(model)
    failed = times[:groups] / time
    if horizon == math.inf:  # what is too slow for so short a run will be usual after a warm-up
        table = events_of(model)
        idle = [None, *(at for at, pool in enumerate(table.pools) if pool.start_at > pool.units)]
        lost = [
            own.units * (way.pool in idle) for own, way in zip(table.failures, table.logistics, strict=True)
        ]
        failed = np.maximum(failed, np.maximum(lost, load.failed * (time < load.warm_up)))
    cycles, moves = int(totals["cycles"]), int(totals["moves"])
    per_outage = moves / int(totals["outages"]) if totals["outages"] >= _SEVERAL else math.inf
    return Survey(
        floats(failed),
        times[groups:] / time,
        totals["down"] / time,
        moves / time,
        moves / max(cycles, 1),
        per_outage,
    )


@kernel
def _run(
    system: System,
    coupled: Coupled,
    horizon: float,
    restart: bool,
    events: int,
    times: Floats,
    totals: Record,
) -> None:
    clock = 0.0
    for _ in range(events):
        repairs = repair_rate(system)
        stay = min(exponential(system.rng, system.now.failure_rate + repairs), horizon - clock)
        for at in range(system.now.serving):
            task = coupled.tasks[at]
            times[task.owner + len(coupled.units) * (task.stage == ON_ORDER)] += stay
        totals.time += stay
        totals.down += stay * system.now.down
        over = stay == horizon - clock
        clock += stay
        if not over:
            totals.moves += 1
            make_move(system, true_move(system, repairs), None)
            went_down = check_status(system)
            totals.outages += went_down
            over = went_down and restart
        if over:
            reset(system)
            clock = 0.0
        totals.cycles += is_regeneration(system, 0)
