"""A walk toward one stratum's cut, which collects that cut's share of the totals.

While several listed cuts hold at once they share the outage evenly, so the strata add up to the whole.
In a state that has something to collect, stopping there is one more option of the walk, weighed by
what it collects. With exact values every walk would then give the same number.
"""

import math
from typing import NamedTuple

from engine.arrays import Record
from engine.jit import inlined
from engine.schemes.auto.guide import ELAPSED, UNLISTED, Guide
from engine.schemes.auto.solve import DOWNTIME as BY_DOWNTIME
from engine.schemes.auto.steer import take_bearings, take_move, value_at, weigh_moves
from engine.simulate.cycles import DOWNTIME, HIT, OUTAGES, TIME, UPTIME
from engine.simulate.moves import check_status, repair_rate
from engine.simulate.plan import Batch, spend_event
from engine.simulate.random import exponential, uniform
from engine.simulate.scores import score_stay
from engine.simulate.system import System
from engine.structure.cut_table import cut_holds, cuts_holding

# A walk whose prospects have sunk to this share of their start survives with the second's chance.
_HOPELESS, _SURVIVAL = 1e-2, 0.1


class Aim(NamedTuple):
    column: int  # the value that steers until the system first goes down
    until_down: bool  # the walk ends there
    from_all_up: bool  # or else from any state of a plain run, until its cut has recovered


@inlined
def pick_stratum(guide: Guide, spot: float) -> Record:
    low, high = 0, len(guide.strata) - 1
    while low < high:
        middle = (low + high) // 2
        if spot < guide.strata[middle].cumulative:
            high = middle
        else:
            low = middle + 1
    return guide.strata[low]


@inlined
def walk(
    system: System, guide: Guide, stratum: Record, aim: Aim, batch: Batch, sample: int, time_left: float
) -> None:
    """Adds its weighted totals to a sample, per move out of the state that it started in.

    The trail keeps its hit and its downtime.

    Given a finite `time_left` it also keeps a clock, hurried by its chain's discount, and collects only
    while in time. Its totals are then per unit of time in the starting state.
    """
    chain, trail = guide.chains[stratum.chain], guide.trail
    trail.hit = trail.downtime = trail.clock = 0.0
    take_bearings(system, guide, stratum)
    if trail.in_cut > max(chain.home, 0) or not (aim.from_all_up or stratum.cut >= 0):
        return  # in the middle of a trip; each trip is counted from the state that it leaves
    trail.weight, trail.value, trail.column = 1 / stratum.probability, 1.0, aim.column
    trail.value = value_at(guide, trail.key)
    first, been_down, share, prospects = True, False, 0.0, 0.0
    while spend_event(batch):
        rate = system.now.failure_rate + repair_rate(system)
        if time_left < math.inf:
            rate = 1.0 if first else rate + chain.discount
            trail.clock += 0.0 if first else exponential(system.rng, rate)
            if trail.clock >= time_left:
                return
        score_stay(batch.scores, system, 1 / rate)
        reward = share
        if stratum.cut == ELAPSED:
            reward = 0.0 if first else 1.0
            _collect_time(batch, sample, (1 - reward) / rate, been_down)
        moves = weigh_moves(system, guide, chain, first)
        trail.weight *= (reward + moves) / rate
        if uniform(system.rng) * (reward + moves) >= moves:
            if stratum.cut == ELAPSED:
                _collect_time(batch, sample, trail.weight, been_down)
            else:
                trail.downtime = _unhurried(trail, chain)
                batch.samples[DOWNTIME, sample] += trail.downtime
            return
        take_move(system, guide, chain, moves, batch.scores)
        went_down = _went_down(system, guide, stratum, aim)
        share = share_of(system, guide, stratum.cut)
        if went_down:
            batch.samples[OUTAGES, sample] += trail.weight * share
            batch.work.unlisted_hits += stratum.cut == UNLISTED and share > 0
        if went_down and not been_down:
            trail.hit = _unhurried(trail, chain) * share
            batch.samples[HIT, sample] += trail.hit
            been_down, trail.column = True, BY_DOWNTIME
            trail.value = value_at(guide, trail.key)
            prospects = trail.weight * trail.value
        if trail.in_cut <= chain.home or (been_down and aim.until_down):
            return
        if first:
            first, prospects = False, trail.weight * trail.value
        if trail.weight * trail.value < _HOPELESS * prospects:
            if uniform(system.rng) >= _SURVIVAL:
                return
            trail.weight /= _SURVIVAL


@inlined
def _unhurried(trail: Record, chain: Record) -> float:
    """The weight, with the part of the likelihood ratio that undoes a hurried clock."""
    return float(trail.weight * math.exp(chain.discount * trail.clock) if chain.discount else trail.weight)


@inlined
def _went_down(system: System, guide: Guide, stratum: Record, aim: Aim) -> bool:
    """A trip from a plain run collects nothing until its cut holds, so it tests only near that."""
    one_move_on = guide.trail.in_cut + 1 + len(system.entries)
    if not (aim.from_all_up or aim.until_down) and one_move_on < guide.cuts.cuts[stratum.cut]["size"]:
        system.now.down = False
        return False
    return check_status(system)


@inlined
def _collect_time(batch: Batch, sample: int, time: float, been_down: bool) -> None:
    batch.samples[TIME, sample] += time
    batch.samples[UPTIME, sample] += 0.0 if been_down else time


@inlined
def share_of(system: System, guide: Guide, cut: int) -> float:
    """The part of the present outage that belongs to a stratum."""
    if not system.now.down or cut == ELAPSED or (cut >= 0 and not cut_holds(guide.cuts, cut, system.groups)):
        return 0.0
    holding = cuts_holding(guide.cuts, system.groups, system.now.failed)
    if cut == UNLISTED:
        return 0.0 if holding else 1.0
    return 1 / holding
