"""The mission loop that the papers' schemes share (Goyal et al. 1989, section 4 and appendix A).

A scheme chooses the moves, except between a system failure and the next return to all-up. The stays
in all-up are drawn as they are (plain), drawn to end within the mission (forcing), or not drawn at all
and allowed for by the Erlang law of their sum (conditioning).
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from engine.jit import inlined, kernel, routine
from engine.sampling.plan import Batch, begin_cycle, spend_event
from engine.sampling.random import exponential, uniform
from engine.simulate.curve_points import CurvePoints
from engine.simulate.cycles import Choose
from engine.simulate.moves import make_move, ratio_of_draws, repair_rate, true_move
from engine.simulate.state import System, is_regeneration, reset
from engine.simulate.status import check_status

PLAIN, FORCING, CONDITIONING = range(3)
# Told that cycles end here, a scheme leaves out no repair: a cycle with no failure still passes time.
_NO_CYCLE_START = -2


class Missions(NamedTuple):
    """What a stream of missions estimates, and how it treats the stays in all-up."""

    curve: CurvePoints
    method: int  # `PLAIN`, `FORCING` or `CONDITIONING`
    stays: int  # the method applies to this many stays in all-up; later ones are drawn as they are


class Stay(NamedTuple):
    """One stay of a mission in a down state."""

    clock: float  # at its start, without the stays in all-up that were left undrawn
    undrawn: int  # the number of those stays
    length: float
    mean_length: float
    downtime: float  # of the mission before this stay


@cache
def mission_kernel(choose: Choose) -> Callable[[System, Any, Missions, Batch], None]:
    """The kernel that fills a batch with biased missions, compiled around a scheme's `choose`."""

    def fill(system: System, biasing: Any, missions: Missions, batch: Batch) -> None:
        now, curve = system.now, missions.curve
        horizon, enough = curve.points[0].horizon, most_downtime(curve)
        for sample in range(batch.samples.shape[1]):
            begin_cycle(batch)
            reset(system)
            weight, clock, downtime, stays, undrawn, biased = 1.0, 0.0, 0.0, 0, 0, True
            while weight > 0:
                repairs = repair_rate(system)
                rate, all_up = now.failure_rate + repairs, is_regeneration(system, 0)
                stays += all_up
                biased |= all_up
                method = missions.method if all_up and stays <= missions.stays else PLAIN
                length, chance = _stay_length(system, method, rate, horizon - clock)
                weight, undrawn = weight * chance, undrawn + (method == CONDITIONING)
                if now.down:
                    stay = Stay(clock, undrawn, length, 1 / rate, downtime)
                    _score(system, missions, batch, sample, weight, stay)
                    downtime += length
                clock += length
                if clock >= horizon or downtime > enough or not spend_event(batch):
                    break
                move, ratio = (
                    choose(system, biasing, repairs, _NO_CYCLE_START, all_up)
                    if biased
                    else (true_move(system, repairs), 1.0)
                )
                make_move(system, move, None)
                weight *= ratio * ratio_of_draws(system.coupled)
                biased &= not check_status(system)
            if batch.work.abandoned:
                return

    # A cache file of its own, as for the cycle loop.
    fill.__qualname__ = f"fill_{choose.__module__.rpartition('.')[2]}_{choose.__name__}"
    return kernel(fill)


@inlined
def most_downtime(curve: CurvePoints) -> float:
    """The downtime past which a mission has nothing more to tell about any point of the curve."""
    most = 0.0
    for position in range(len(curve.points)):
        most = max(most, curve.points[position].downtime)
    return math.inf if curve.accumulates else most


@inlined
def _stay_length(system: System, method: int, rate: float, time_left: float) -> tuple[float, float]:
    """The length of a stay as the method draws it, and the likelihood ratio of that draw."""
    if method == CONDITIONING:
        return 0.0, 1.0
    if method == FORCING:
        in_time = -math.expm1(-rate * time_left)
        return -math.log1p(-uniform(system.rng) * in_time) / rate, in_time
    return exponential(system.rng, rate), 1.0


@routine
def _score(system: System, missions: Missions, batch: Batch, sample: int, weight: float, stay: Stay) -> None:
    """Add what a stay in a down state gives to each point of the curve."""
    rate = system.rules.full_rate
    for position in range(len(missions.curve.points)):
        point = missions.curve.points[position]
        time_left, value = point.horizon - stay.clock, 0.0
        if not missions.curve.accumulates:
            allowed = point.downtime - stay.downtime
            if 0 <= allowed < stay.length:
                value = erlang_below(stay.undrawn, rate * (time_left - allowed))
        elif missions.method == CONDITIONING:
            # Equation 4.9: a stay that ends within the mission counts with its mean length.
            in_time = erlang_below(stay.undrawn, rate * (time_left - stay.length))
            value = stay.mean_length * in_time / point.horizon
        else:
            value = min(max(time_left, 0.0), stay.length) / point.horizon
        batch.samples[point.row, sample] += weight * value


@routine
def erlang_below(stages: int, limit: float) -> float:
    """The chance that `stages` unit exponentials sum to less than `limit`: a Poisson tail.

    Whichever tail is the smaller is summed outward from `stages`, so that tiny chances keep their digits.
    """
    if limit <= 0 or stages == 0:
        return 1.0 if limit > 0 else 0.0
    upward = stages > limit
    count = stages if upward else stages - 1
    total = term = math.exp(count * math.log(limit) - limit - math.lgamma(count + 1.0))
    while term > 1e-17 * total and (upward or count > 0):
        term *= limit / (count + 1) if upward else count / limit
        count += 1 if upward else -1
        total += term
    return total if upward else 1 - total
