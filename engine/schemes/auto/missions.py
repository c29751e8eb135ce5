"""Samples of a mission: a plain run through it, from which walks set out at evenly spaced times.

The plain run says how much time is spent in the states that a trip to a cut can start from. The walks
say how fast such trips fail. Neither is rare, so the error stays bounded however long the mission is.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.jit import inlined, kernel, routine
from engine.sampling.plan import Batch, begin_cycle, spend_event
from engine.sampling.random import exponential, uniform
from engine.schemes.auto.walk import Walk, WalkSpec
from engine.simulate.curve_points import CurvePoints
from engine.simulate.missions import most_downtime
from engine.simulate.moves import job_rate, make_move, repair_rate, true_move
from engine.simulate.state import System, copy_state, is_regeneration, reset
from engine.simulate.status import check_status


class Band(NamedTuple):
    """Points of a curve whose horizons are close enough to share their walks, and how those are made."""

    curve: CurvePoints
    spec: WalkSpec
    runs: int  # plain runs in one sample
    spacing: float  # between walks, counting only the time in states that they can start from
    failure_rate: float  # a guess at the whole system's, r in `after_failure`
    slowdown: float  # the factor on a cut's repair rates that makes an outage last the downtime asked about
    settling: float  # time after a failure by which its aftermath is over
    follow_up: float  # the chance to follow a failed walk on through the rest of the mission


class _Aftermath(NamedTuple):
    """How far a mission has come since its first failure."""

    clock: float
    downtime: float
    log_ratio: float  # of the path's likelihood with slowed repairs to its true one


Fill = Callable[[System, System, Any, Band, Batch], None]


def missions_kernel(walk: Walk, holds_up: Callable[[System, Any, int], bool]) -> Fill:
    """The kernel that adds a band's rows to a batch, compiled around a `walk`.

    `holds_up` says whether that walk's target waits for a job. The parts below are best read from the last.
    """

    @routine
    def continue_mission(
        system: System,
        importance: Any,
        band: Band,
        batch: Batch,
        start: _Aftermath,
        until: float,
        slowed: bool,
    ) -> _Aftermath:
        """Go on to the end of the mission, or to the first up state from `until` on. With 0, return at once.

        Half of the walks have their cut's repairs slowed during this aftermath. Each is weighed against the
        even mixture of both laws, by 2 / (1 + ℓ) with ℓ = exp(`log_ratio`). So a slowdown that does not help
        costs at most a factor of two.
        """
        now, point, enough = system.now, band.curve.points[0], most_downtime(band.curve)
        clock, downtime, log_ratio = start
        aftermath = until < math.inf
        while until > 0 and clock < point.horizon and downtime <= enough and spend_event(batch):
            if aftermath and not now.down and (clock >= until or is_regeneration(system, 0)):
                break
            repairs = repair_rate(system)
            stay = exponential(system.rng, now.failure_rate + repairs)
            # The law may change only at instants that both laws can see, so a stay is cut where it does.
            allowed = point.downtime - downtime
            stretching = aftermath and now.down and allowed > 0 and band.slowdown < 1
            limit = min(point.horizon - clock, allowed if stretching else math.inf)
            cut_short, stay = stay >= limit, min(stay, limit)
            downtime = point.downtime if stretching and stay == allowed else downtime + stay * now.down
            clock = point.horizon if stay == point.horizon - clock else clock + stay
            move = true_move(system, repairs)
            if stretching:
                for job in range(now.serving):
                    log_ratio += (
                        (1 - band.slowdown) * stay * job_rate(system, job) * holds_up(system, importance, job)
                    )
            held_up = stretching and move < 0 and holds_up(system, importance, ~move)
            if cut_short or (held_up and slowed and uniform(system.rng) >= band.slowdown):
                continue
            log_ratio += math.log(band.slowdown) if held_up else 0.0
            make_move(system, move, None)
            check_status(system)
        return _Aftermath(clock, downtime, log_ratio)

    @routine
    def after_failure(
        system: System,
        importance: Any,
        band: Band,
        batch: Batch,
        sample: int,
        clock: float,
        weight: float,
        walked: bool,
    ) -> None:
        """Score a mission's first failure, at `clock`. It was met by a walk if `walked`, or by the plain run.

        Both see first failures. One at the time t counts for the plain run with the share 1 − exp(−r (h −
        t)), and for a walk with the rest. Any shares would be unbiased; these cancel the luck of how long the
        plain run survives, which otherwise grows with the horizon h.
        """
        first = last = _Aftermath(clock, math.inf, 0.0)
        scale = extra = 1.0
        if most_downtime(band.curve) > 0:
            slowed = walked and uniform(system.rng) < 0.5
            until = clock + band.settling if walked else 0.0
            start = _Aftermath(clock, 0.0, 0.0)
            first = last = continue_mission(system, importance, band, batch, start, until, slowed)
            scale = 2 / (1 + math.exp(min(first.log_ratio, 700.0)))
            extra = 1 / band.follow_up if walked else 1.0
            if uniform(system.rng) * extra < 1:
                last = continue_mission(system, importance, band, batch, first, math.inf, False)
        for position in range(len(band.curve.points)):
            point = band.curve.points[position]
            if clock < point.horizon and last.downtime > point.downtime:
                share = -math.expm1(-band.failure_rate * (point.horizon - clock))
                own = scale * weight * (1 - share if walked else share)
                batch.samples[point.row, sample] += own * (1.0 if first.downtime > point.downtime else extra)

    @inlined
    def set_out(system: System, importance: Any, band: Band, batch: Batch, sample: int, clock: float) -> None:
        """Make one walk from the time `clock`.

        It gives a rate, and so counts for the spacing between walks.
        """
        points, walker, weight = band.curve.points, importance.walker, band.spacing / band.runs
        walk(system, importance, uniform(system.rng), band.spec, batch, sample, points[0].horizon - clock)
        if not band.curve.accumulates:
            if walker.hit > 0:
                failed_at = clock + walker.clock
                after_failure(system, importance, band, batch, sample, failed_at, weight * walker.hit, True)
            return
        for position in range(len(points)):
            if clock + walker.clock < points[position].horizon:
                batch.samples[points[position].row, sample] += (
                    weight * walker.downtime / points[position].horizon
                )

    @inlined
    def run_plainly(
        system: System, plain: System, importance: Any, band: Band, batch: Batch, sample: int
    ) -> None:
        """Run through one mission under the true law, and start a walk at each multiple of the spacing.

        The first starts after a uniform offset, so that the walks are a systematic sample of the mission's
        time.
        """
        horizon, now = band.curve.points[0].horizon, plain.now
        clock, wait = 0.0, uniform(plain.rng) * band.spacing
        reset(plain)
        while True:
            repairs = repair_rate(plain)
            stay = min(exponential(plain.rng, now.failure_rate + repairs), horizon - clock)
            if is_regeneration(plain, 0) or not band.spec.from_all_up:
                while wait < stay:
                    copy_state(plain, system)
                    set_out(system, importance, band, batch, sample, clock + wait)
                    wait += band.spacing
                wait -= stay
            if stay >= horizon - clock or not spend_event(batch):
                return
            clock += stay
            make_move(plain, true_move(plain, repairs), None)
            if not band.curve.accumulates and check_status(plain):  # the walks collect all the downtime
                after_failure(plain, importance, band, batch, sample, clock, 1 / band.runs, False)
                return

    def fill(system: System, plain: System, importance: Any, band: Band, batch: Batch) -> None:
        """Add one band's rows to a batch. `system` makes the walks, and `plain` the plain run."""
        for sample in range(batch.samples.shape[1]):
            for _ in range(band.runs):
                begin_cycle(batch)
                run_plainly(system, plain, importance, band, batch, sample)
                if batch.work.abandoned:
                    return

    fill.__qualname__ = (
        f"fill_with_missions_of_{walk.__module__.replace('.', '_')}"  # a cache file of its own
    )
    return kernel(fill)
