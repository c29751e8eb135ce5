"""Samples of a cycle's totals, for the long-run measures.

As a rule a sample is one walk from all-up. Where the system is seldom all up, it is a batch mean: a *plain
run*, which follows the true law, supplies starting states, and each walk is a *trip* that lasts until its cut
is back at its regeneration level.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.jit import inlined, kernel
from engine.measures import RARE_TOTALS, Total
from engine.model.workload import Workload
from engine.sampling.plan import Batch, begin_cycle, spend_event
from engine.sampling.random import uniform
from engine.sampling.scores import close_path, credit_cut, open_path, spread
from engine.sampling.tally import Tally
from engine.schemes.auto.walk import Walk, WalkSpec
from engine.schemes.plans import USE_PER_WARM_UP
from engine.simulate.cycles import HIT, OUTAGES, Cycles, credit_uptime, make_scored_move, warm_up
from engine.simulate.downtime import credit_downtime
from engine.simulate.moves import repair_rate, true_move
from engine.simulate.scoring import score_stay
from engine.simulate.state import System, copy_state, reset
from engine.simulate.status import check_status

_FEWEST_WALKS_PER_MEAN, _MOST_WALKS_PER_MEAN = 50, 100_000
# A plain run that is down this share of the time needs no walks; nor could they start, were it never up.
OFTEN_DOWN = 0.02


class Walks(NamedTuple):
    """How a stream's samples are made of walks."""

    column: int  # see `WalkSpec`
    cycles: Cycles
    spacing: float  # mean events of the plain run between the starts of walks; 0 to start from all-up
    plain_only: bool  # the plain run collects the outages itself, and no walk is made
    # A warm-up tends to end with a long stay. Where cycles are short that biases a batch mean, unless the
    # plain
    # run first goes on for a random number of events, with this mean.
    settling: float = 0.0


def trips(load: Workload, spacing: float, column: int, restart: bool, plain_only: bool) -> Walks:
    """Walks from the states of a plain run, with enough of them in each batch mean to repay its warm-up."""
    spacing = 1.0 if plain_only else spacing
    per_mean = int(min(USE_PER_WARM_UP * load.warm_up_events / spacing, _MOST_WALKS_PER_MEAN))
    return Walks(
        column, Cycles(0, restart, load.warm_up, max(per_mean, _FEWEST_WALKS_PER_MEAN)), spacing, plain_only
    )


def from_plain_run_note(walks: Walks) -> str:
    how = "and often down, so a plain run will do" if walks.plain_only else "so walks start from a plain run"
    return f"The system is seldom all up, {how}; intervals come from batch means."


def unseen_size(by_downtime: bool, shortest: float, longest: float, tally: Tally, total: int) -> float:
    """How many typical hits one walk may amount to, for a total other than the one that it is biased for.

    Walks that are biased for downtime seldom meet the outages that end with the `shortest` repair, so each of
    those counts for many outages. Walks that are biased for hits meet those of the `longest` no more often
    than they occur, so each of those brings much downtime.
    """
    if total not in RARE_TOTALS or (total == Total.DOWNTIME) == by_downtime:
        return 1.0
    downtime, outages = (tally.mean(each) if tally.count else 0 for each in (Total.DOWNTIME, Total.OUTAGES))
    if not (downtime and outages):
        return 1.0
    return max(downtime / outages / shortest if by_downtime else longest * outages / downtime, 1.0)


def walks_kernel(
    walk: Walk, rank: Callable[[Any], int]
) -> Callable[[System, System, Any, Walks, Batch], None]:
    """The kernel that fills a batch, compiled around a `walk` and the `rank` of the cut that it drew."""

    def fill(system: System, plain: System, importance: Any, walks: Walks, batch: Batch) -> None:
        """Fill a batch. `system` makes the walks, and `plain` the plain run if there is one."""
        spec = WalkSpec(walks.column, walks.cycles.restart, walks.spacing == 0)
        scores, walker = batch.scores, importance.walker
        for sample in range(batch.samples.shape[1]):
            open_path(scores, sample)
            if not spec.from_all_up:
                warm_up(plain, walks.cycles, batch)
                _settle(plain, walks, batch)
            for _ in range(walks.cycles.per_sample):
                begin_cycle(batch)
                if spec.from_all_up:
                    reset(system)
                else:
                    _advance(plain, system, walks, batch, sample)
                if not walks.plain_only:
                    spot = uniform(system.rng)
                    spot = spread(scores, spot) if spec.from_all_up else spot
                    open_path(scores, sample)
                    walk(system, importance, spot, spec, batch, sample, math.inf)
                    close_path(scores)
                    credit_cut(scores, rank(importance), walker.hit if spec.until_down else walker.downtime)
                if batch.work.abandoned:
                    return
            close_path(scores)

    fill.__qualname__ = f"fill_with_{walk.__module__.replace('.', '_')}"  # a cache file of its own
    return kernel(fill)


@inlined
def _settle(plain: System, walks: Walks, batch: Batch) -> None:
    while walks.settling > 0 and uniform(plain.rng) * walks.settling >= 1 and spend_event(batch):
        repairs = repair_rate(plain)
        score_stay(batch.scores, plain, 1 / (plain.now.failure_rate + repairs))
        make_scored_move(plain, batch, true_move(plain, repairs))
        if check_status(plain) and walks.cycles.restart:
            reset(plain)


@inlined
def _advance(plain: System, system: System, walks: Walks, batch: Batch, sample: int) -> None:
    """Advance the plain run until it has left a state picked at random, and credit that state's mean time.

    The picked state is copied to `system`, for a walk to start from. Where no walks are made, the plain run
    collects the outages instead.
    """
    now, picked = plain.now, False
    while not picked and spend_event(batch):
        repairs = repair_rate(plain)
        holding = 1 / (now.failure_rate + repairs)
        score_stay(batch.scores, plain, holding)
        picked = uniform(plain.rng) * walks.spacing < 1
        if picked:
            check_status(plain)
            credit_uptime(batch, sample, holding)
            if walks.plain_only and now.down:
                credit_downtime(batch, sample, plain, holding)
            if not walks.plain_only:
                copy_state(plain, system)
        make_scored_move(plain, batch, true_move(plain, repairs))
        if (walks.plain_only or walks.cycles.restart) and check_status(plain):
            batch.samples[HIT, sample] += walks.plain_only
            batch.samples[OUTAGES, sample] += walks.plain_only
            if walks.cycles.restart:
                reset(plain)
