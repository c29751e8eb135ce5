"""The loop over regenerative cycles that the published schemes share.

It follows the embedded chain and credits each state with its mean holding time. A scheme chooses the moves
until the system first goes down; the cycle then ends under the true law. Whatever is collected counts with
the likelihood ratio of the path that led to it.

A *semi-stationary* cycle starts and ends with some fixed number of units down. Its starting state comes from
a *plain run*, which follows the true law. Such cycles are not independent, so a sample is a batch mean.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from engine.jit import inlined, kernel, routine
from engine.measures import CYCLE_TOTALS
from engine.sampling.plan import Batch, begin_cycle, spend_event
from engine.sampling.scores import close_path, open_path
from engine.simulate.downtime import credit_downtime
from engine.simulate.moves import make_move, ratio_of_draws, repair_rate, true_move
from engine.simulate.scoring import score_move, score_stay
from engine.simulate.state import System, copy_state, is_regeneration, reset
from engine.simulate.status import check_status

TIME, UPTIME, HIT, DOWNTIME, OUTAGES = map(int, CYCLE_TOTALS)
# Cycles that a semi-stationary chain discards after its warm-up, whose end favours a long cycle.
_SETTLING_CYCLES = 16
_LIVES_TO_FORGET = 12  # see `warm_up`
# Splitting: a hit gets one more ending for each `_HEAVY` times that it outweighs its batch's mean hit.
_HEAVY, _MOST_ENDINGS = 8, 32

# A scheme's choice of the next move. It gets the system, the scheme's own data (its `biasing`), the rate of
# all repairs, the failed units at the cycle's start, and whether this is the cycle's first move. It returns
# the move and its likelihood ratio: the true probability over the one that it was chosen with.
Choose = Callable[[System, Any, float, int, bool], tuple[int, float]]
# What `check_status` does after a chosen move, given the system and the `biasing`. A scheme may do it faster.
WentDown = Callable[[System, Any], bool]


class Cycles(NamedTuple):
    """Where cycles start and end."""

    cycle_start: int  # failed units; above zero the cycles are semi-stationary
    restart: bool  # a failure puts every unit up again, so that failures come at the rate 1/MTTF
    warm_up: float  # the time that a plain run goes on before it is used, where there is one
    per_sample: int  # the cycles in one sample; more than one only in a batch mean


@inlined
def choose_truly(
    system: System, biasing: None, repairs: float, cycle_start: int, first: bool
) -> tuple[int, float]:
    """The `Choose` of crude simulation: a move by the true law."""
    return true_move(system, repairs), 1.0


@inlined
def down_by_test(system: System, biasing: Any) -> bool:
    """The `WentDown` of a scheme that knows no shortcut."""
    return check_status(system)


@inlined
def _is_biased(system: System, cycle_start: int) -> bool:
    """Whether the scheme chooses the next move.

    Below `cycle_start` the true law does, since propagation can carry a cycle up past that level.
    """
    return bool(system.now.failed > cycle_start or cycle_start == 0 or not system.rules.propagates)


@inlined
def _is_over(system: System, cycle_start: int) -> bool:
    """Whether a biased cycle has ended, or has sunk to where it must end before it can meet an outage."""
    return bool(
        is_regeneration(system, cycle_start)
        or (system.now.failed < cycle_start and not system.rules.propagates)
    )


@inlined
def make_scored_move(system: System, batch: Batch, move: int) -> None:
    score_move(batch.scores, system, move)
    make_move(system, move, batch.scores)


@routine
def run_true_cycle(
    system: System, cycles: Cycles, batch: Batch, sample: int, time_weight: float, rare_weight: float
) -> None:
    """Go on to the end of the cycle under the true law, and add what it collects to a sample.

    Times count with `time_weight`; downtime, outages and hits with `rare_weight`.
    """
    now, samples = system.now, batch.samples
    unbroken = not now.down
    while spend_event(batch):
        repairs = repair_rate(system)
        holding = 1.0 / (now.failure_rate + repairs)
        score_stay(batch.scores, system, holding)
        samples[TIME, sample] += time_weight * holding
        if unbroken:
            samples[UPTIME, sample] += time_weight * holding
        elif now.down:
            credit_downtime(batch, sample, system, rare_weight * holding)
        move = true_move(system, repairs)
        make_scored_move(system, batch, move)
        # No failure ends an outage, so that test is spared.
        if not (now.down and move >= 0) and check_status(system):
            samples[OUTAGES, sample] += rare_weight
            samples[HIT, sample] += rare_weight * unbroken
            unbroken = cycles.restart
            if cycles.restart:
                reset(system)
        if is_regeneration(system, cycles.cycle_start):
            break


@routine
def warm_up(system: System, cycles: Cycles, batch: Batch) -> None:
    """Run from all-up until the chain has forgotten its start.

    A chain that restarts at each system failure has done so after `_LIVES_TO_FORGET` of those, even if a
    repair would take far longer. It then goes on for as long again, so as not to end just at a restart.
    """
    reset(system)
    begin_cycle(batch)
    time, end, lives = 0.0, cycles.warm_up, 0
    while time < end and spend_event(batch):
        repairs = repair_rate(system)
        holding = 1.0 / (system.now.failure_rate + repairs)
        time += holding
        score_stay(batch.scores, system, holding)
        make_scored_move(system, batch, true_move(system, repairs))
        if cycles.restart and check_status(system):
            reset(system)
            lives += 1
            end = min(end, 2 * time) if lives == _LIVES_TO_FORGET else end
    check_status(system)


@kernel
def fill_with_true_cycles(system: System, cycles: Cycles, batch: Batch) -> None:
    for sample in range(batch.samples.shape[1]):
        begin_cycle(batch)
        reset(system)
        open_path(batch.scores, sample)
        run_true_cycle(system, cycles, batch, sample, 1.0, 1.0)
        close_path(batch.scores)
        if batch.work.abandoned:
            return


@cache
def biased_kernel(
    choose: Choose, went_down: WentDown
) -> Callable[[System, System, Any, Cycles, Batch], None]:
    """The kernel that fills a batch with biased cycles, compiled around a scheme's two functions."""

    def fill(system: System, plain: System, biasing: Any, cycles: Cycles, batch: Batch) -> None:
        for sample in range(batch.samples.shape[1]):
            open_path(batch.scores, sample)
            if cycles.cycle_start > 0:
                _settle(plain, cycles, batch, sample)
            for _ in range(cycles.per_sample):
                _start(system, plain, cycles, batch, sample)
                open_path(batch.scores, sample)
                weight, first, ended = 1.0, True, False
                while not ended and spend_event(batch):
                    repairs = repair_rate(system)
                    holding = 1.0 / (system.now.failure_rate + repairs)
                    score_stay(batch.scores, system, holding)
                    if cycles.cycle_start == 0:
                        credit_uptime(batch, sample, weight * holding)
                    biased = _is_biased(system, cycles.cycle_start)
                    if biased:
                        move, ratio = choose(system, biasing, repairs, cycles.cycle_start, first)
                        weight, first = weight * ratio, False
                    else:
                        move = true_move(system, repairs)
                    make_scored_move(system, batch, move)
                    weight *= ratio_of_draws(system.coupled)
                    if went_down(system, biasing) if biased else check_status(system):
                        _finish(system, plain, cycles, batch, sample, weight)
                        break
                    ended = _is_over(system, cycles.cycle_start) or weight == 0
                close_path(batch.scores)
                if batch.work.abandoned:
                    return
            close_path(batch.scores)

    # A cache file of its own: processes that compile different schemes at once must not share one.
    fill.__qualname__ = f"fill_{choose.__module__.rpartition('.')[2]}_{choose.__name__}"
    return kernel(fill)


@inlined
def credit_uptime(batch: Batch, sample: int, time: float) -> None:
    batch.samples[TIME, sample] += time
    batch.samples[UPTIME, sample] += time


@inlined
def _settle(plain: System, cycles: Cycles, batch: Batch, sample: int) -> None:
    """Bring the plain run to the start of a typical semi-stationary cycle, and collect nothing on the way."""
    warm_up(plain, cycles, batch)
    for _ in range(_SETTLING_CYCLES):
        run_true_cycle(plain, cycles, batch, sample, 0.0, 0.0)


@inlined
def _start(system: System, plain: System, cycles: Cycles, batch: Batch, sample: int) -> None:
    """Put the system at the start of its next cycle.

    A semi-stationary cycle starts where the plain run's next one does, and takes its length from that one.
    """
    begin_cycle(batch)
    if cycles.cycle_start == 0:
        reset(system)
        return
    copy_state(plain, system)
    run_true_cycle(plain, cycles, batch, sample, 1.0, 0.0)


@inlined
def _finish(system: System, spare: System, cycles: Cycles, batch: Batch, sample: int, weight: float) -> None:
    """Count the outage that has just begun, and end the cycle under the true law.

    Extra endings are run on `spare`. Semi-stationary cycles get none, as `spare` holds their plain run.
    """
    samples, work = batch.samples, batch.work
    samples[HIT, sample] += weight
    samples[OUTAGES, sample] += weight
    for group in range(len(batch.down_at_outage)):
        for units in range(min(system.groups[group].failed, batch.down_at_outage.shape[1])):
            batch.down_at_outage[group, units] += weight
    if cycles.restart:
        reset(system)
    if is_regeneration(system, cycles.cycle_start):
        return
    # A heavy weight that also draws a long outage would swamp the estimate, so it gets several endings.
    work.hits, work.hit_weight = work.hits + 1, work.hit_weight + weight
    heaviness = weight * work.hits / work.hit_weight if weight > 0 and cycles.cycle_start == 0 else 0.0
    endings = 1 + int(min(heaviness / _HEAVY, _MOST_ENDINGS - 1))
    weight /= endings
    for _ in range(endings - 1):
        copy_state(system, spare)
        open_path(batch.scores, sample)
        run_true_cycle(spare, cycles, batch, sample, weight, weight)
        close_path(batch.scores)
    run_true_cycle(system, cycles, batch, sample, weight * (cycles.cycle_start == 0), weight)
