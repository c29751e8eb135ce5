"""One sample of `auto`: pick a stratum, walk toward its cut, and collect that cut's share of the totals.

While several listed cuts hold at once they share the outage evenly, so the strata add up to the whole.
In a state that has something to collect, stopping there is one more option of the walk, weighed by
what it collects. With exact values every walk would then give the same number.
"""

from typing import NamedTuple

from engine.jit import Floats, Record, inlined, kernel
from engine.schemes.auto import solve
from engine.schemes.auto.guide import ELAPSED, UNLISTED, Guide
from engine.schemes.auto.steer import take_bearings, take_move, value_at, weigh_moves
from engine.simulate.cycles import DOWNTIME, HIT, OUTAGES, TIME, UPTIME, Cycles, warm_up
from engine.simulate.moves import check_status, make_move, repair_rate, true_move
from engine.simulate.plan import Batch, begin_cycle, spend_event
from engine.simulate.random import uniform
from engine.simulate.system import System, copy_state, reset
from engine.structure.cut_table import cut_holds, cuts_holding

# A walk whose prospects have sunk to this share of their start survives with the second's chance.
_HOPELESS, _SURVIVAL = 1e-2, 0.1


class Walks(NamedTuple):
    column: int  # the value that steers until the system first goes down
    cycles: Cycles
    spacing: float  # mean events of the true chain between the starts of walks; 0 to start from all-up


@kernel
def fill_with_walks(system: System, backbone: System, guide: Guide, walks: Walks, batch: Batch) -> None:
    for sample in range(batch.samples.shape[1]):
        if walks.spacing > 0:
            warm_up(backbone, walks.cycles, batch)
        for _ in range(walks.cycles.per_sample):
            begin_cycle(batch)
            if walks.spacing > 0:
                _advance(backbone, system, guide, walks, batch, sample)
            else:
                reset(system)
            stratum = guide.strata[_pick_stratum(guide, uniform(system.rng))]
            if walks.spacing == 0 or stratum.cut >= 0:
                _walk(system, guide, stratum, walks, batch, sample)
            if batch.work.abandoned:
                return


@inlined
def _pick_stratum(guide: Guide, spot: float) -> int:
    low, high = 0, len(guide.strata) - 1
    while low < high:
        middle = (low + high) // 2
        if spot < guide.strata[middle].cumulative:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def _advance(backbone: System, system: System, guide: Guide, walks: Walks, batch: Batch, sample: int) -> None:
    """Run the true chain to a state picked at random, copy it, and collect what no listed cut explains."""
    now, picked = backbone.now, False
    while not picked and spend_event(batch):
        repairs = repair_rate(backbone)
        picked = uniform(backbone.rng) * walks.spacing < 1
        if picked:
            check_status(backbone)
            copy_state(backbone, system)
            holding = 1 / (now.failure_rate + repairs)
            batch.samples[TIME, sample] += holding
            batch.samples[UPTIME, sample] += holding
            batch.samples[DOWNTIME, sample] += holding * _share(backbone, guide, UNLISTED)
        make_move(backbone, true_move(backbone, repairs))
        if (picked or walks.cycles.restart) and check_status(backbone):
            if picked and _share(backbone, guide, UNLISTED) > 0:
                batch.samples[HIT, sample] += 1
                batch.samples[OUTAGES, sample] += 1
                batch.work.unlisted_hits += 1
            if walks.cycles.restart:
                reset(backbone)


@inlined
def _walk(system: System, guide: Guide, stratum: Record, walks: Walks, batch: Batch, sample: int) -> None:
    chain, trail, samples = guide.chains[stratum.chain], guide.trail, batch.samples
    take_bearings(system, guide, stratum)
    if trail.in_cut > max(chain.home, 0):
        return  # in the middle of a trip; each trip is counted from the state that it leaves
    trail.weight, trail.value, trail.column = 1 / stratum.probability, 1.0, walks.column
    trail.value = value_at(guide, trail.key)
    first, been_down, share, prospects = True, False, 0.0, 0.0
    while spend_event(batch):
        rate = system.now.failure_rate + repair_rate(system)
        reward = share
        if stratum.cut == ELAPSED:
            reward = 0.0 if first else 1.0
            if first:
                _collect_time(samples, sample, 1 / rate, been_down)
        moves = weigh_moves(system, guide, chain, first)
        trail.weight *= (reward + moves) / rate
        if uniform(system.rng) * (reward + moves) >= moves:
            if stratum.cut == ELAPSED:
                _collect_time(samples, sample, trail.weight, been_down)
            else:
                samples[DOWNTIME, sample] += trail.weight
            return
        take_move(system, guide, chain, moves)
        went_down = _went_down(system, guide, stratum, walks)
        share = _share(system, guide, stratum.cut)
        if went_down:
            samples[OUTAGES, sample] += trail.weight * share
            batch.work.unlisted_hits += stratum.cut == UNLISTED and share > 0
        if went_down and not been_down:
            samples[HIT, sample] += trail.weight * share
            been_down, trail.column = True, solve.DOWNTIME
            trail.value = value_at(guide, trail.key)
            prospects = trail.weight * trail.value
        if trail.in_cut <= chain.home or (been_down and walks.cycles.restart):
            return
        if first:
            first, prospects = False, trail.weight * trail.value
        if trail.weight * trail.value < _HOPELESS * prospects:
            if uniform(system.rng) >= _SURVIVAL:
                return
            trail.weight /= _SURVIVAL


@inlined
def _went_down(system: System, guide: Guide, stratum: Record, walks: Walks) -> bool:
    """A trip from a plain run collects nothing until its cut holds, so it tests only near that."""
    one_move_on = guide.trail.in_cut + 1 + len(system.entries)
    if walks.spacing > 0 and not walks.cycles.restart and one_move_on < guide.cuts.cuts[stratum.cut]["size"]:
        system.now.down = False
        return False
    return check_status(system)


@inlined
def _collect_time(samples: Floats, sample: int, time: float, been_down: bool) -> None:
    samples[TIME, sample] += time
    samples[UPTIME, sample] += 0.0 if been_down else time


@inlined
def _share(system: System, guide: Guide, cut: int) -> float:
    """The part of the present outage that belongs to a stratum."""
    if not system.now.down or cut == ELAPSED or (cut >= 0 and not cut_holds(guide.cuts, cut, system.groups)):
        return 0.0
    holding = cuts_holding(guide.cuts, system.groups, system.now.failed)
    if cut == UNLISTED:
        return 0.0 if holding else 1.0
    return 1 / holding
