"""The moves of a walk: each draw is made in proportion to its true chance times the value it leads to.

A draw among options with true chances p(i) and values v(i) takes i with probability p(i) v(i) / Σ p v, so
its likelihood ratio is Σ p v / v(i). The draws of one move are its event, each propagation, whom a free
crew takes, and the repair mode. The system keeps its true state, and the trail the walk's weight.
"""

from engine.arrays import Record
from engine.jit import inlined, routine
from engine.schemes.auto.bearings import (
    OUTSIDE,
    WAITING,
    add_up_rates,
    bin_of_failed,
    bin_of_next,
    count,
    count_units,
    key_change,
    value_at,
    value_ratio,
)
from engine.schemes.auto.guide import Guide
from engine.simulate.moves import (
    DRIFT_GUARD,
    REJECTION_FLOOR,
    change_failed,
    end_job,
    job_rate,
    join_queue,
    leave_queue,
    propose_failure,
    start_job,
)
from engine.simulate.random import pick, uniform
from engine.simulate.scores import Scores, score_move
from engine.simulate.system import System, ticket

_AT_HOME, _AT_HOME_WITH_STRIKES = 1e-9, 1e-2


@inlined
def source_of_job(system: System, guide: Guide, job: int) -> Record:
    return guide.sources[guide.source_of[system.modes[system.jobs[job]].group]]


@inlined
def _dim_of_job(system: System, guide: Guide, job: int) -> int:
    slot = 1 + guide.speeds[system.jobs[job]]
    return int(guide.slots[bin_of_failed(guide, source_of_job(system, guide, job), slot), slot])


@inlined
def _worth_of_failure(guide: Guide, source: Record, ahead: float) -> float:
    """Given the chain's value after a failure in the source's bin."""
    value = guide.trail.value
    return float(value_ratio(guide, source, source.failed, guide.bins[source.bin].progress, ahead / value))


@inlined
def _key_after_failure(guide: Guide, bin_: int) -> int:
    return int(guide.trail.key + key_change(guide, guide.slots[bin_, WAITING], 1))


@inlined
def weigh_moves(system: System, guide: Guide, chain: Record, first: bool) -> float:
    """Rate times value for a failure in each source and then for each job. Returns their sum.

    Values are in units of the present one. A repair that would end the walk is worth nothing. Nor is a
    failure that leaves it at home, unless it propagates in a way that the chain does not know; it keeps a
    little probability for that case.
    """
    trail, total = guide.trail, 0.0
    staying = _AT_HOME_WITH_STRIKES if system.rules.propagates else _AT_HOME
    for position in range(chain.first_bin, chain.last_bin):
        guide.bins[position].ahead = value_at(guide, _key_after_failure(guide, position))
    for option in range(trail.sources):
        source = guide.sources[option]
        worth = guide.bins[bin_of_next(source)].ahead
        if source.pending > 0:
            worth = value_at(
                guide, _key_after_failure(guide, bin_of_next(source)) + source.pending * chain.pending_code
            )
        ends_walk = source.pending == 0 and trail.near + (source.failed < source.room) <= chain.home
        guide.worths[option] = _worth_of_failure(guide, source, worth) * (staying if ends_walk else 1.0)
        guide.weights[option] = source.rate * guide.worths[option]
        total += guide.weights[option]
    for dim in range(chain.first_dim, chain.last_dim):
        guide.dims[dim].behind = 0.0
    for job in range(system.now.serving):
        source, option, worth = source_of_job(system, guide, job), trail.sources + job, 0.0
        if not (first or system.now.failed == 1 or trail.near - (source.failed <= source.room) <= chain.home):
            dim = _dim_of_job(system, guide, job)
            if guide.dims[dim].behind == 0:
                guide.dims[dim].behind = value_at(guide, trail.key + key_change(guide, dim, -1))
            ratio, progress = trail.value / guide.dims[dim].behind, guide.bins[source.bin].progress
            worth = 1 / value_ratio(guide, source, source.failed - 1, progress - 1, ratio)
        guide.worths[option] = worth
        guide.weights[option] = job_rate(system, job) * worth
        total += guide.weights[option]
    return total


@inlined
def take_move(system: System, guide: Guide, chain: Record, total: float, scores: Scores | None) -> None:
    """Make one of the moves just weighed, with all that follows from it."""
    trail = guide.trail
    option = pick(system.rng, guide.weights, trail.sources + system.now.serving, total)
    trail.weight /= guide.worths[option]
    if option < trail.sources:
        cause = _pick_in_source(system, guide, option)
        score_move(scores, system, cause)
        _fail(system, guide, chain, cause)
    else:
        score_move(scores, system, ~(option - trail.sources))
        _repair(system, guide, option - trail.sources)
    if trail.stale:
        count_units(system, guide)
    trail.value = value_at(guide, trail.key)


@inlined
def _repair(system: System, guide: Guide, job: int) -> None:
    group, source = system.modes[system.jobs[job]].group, source_of_job(system, guide, job)
    old_rate = system.groups[group].rate
    count(guide, _dim_of_job(system, guide, job), -1)
    end_job(system, job)
    _note_change(system, guide, source, -1, system.groups[group].rate - old_rate)
    if system.now.tickets > 0:
        _admit(system, guide)


@inlined
def _note_change(system: System, guide: Guide, source: Record, change: int, rate_change: float) -> None:
    trail, unit = guide.trail, max(source.failed, source.failed + change)
    source.failed += change
    trail.near += change * (unit <= source.room)
    trail.stale |= unit > source.room > 0
    if unit <= source.need:
        guide.bins[source.bin].progress += change
        trail.missing -= change
    source.rate += rate_change
    source.peak = max(source.peak, source.rate)
    if source.rate < DRIFT_GUARD * source.peak:
        if source.pool == OUTSIDE:
            add_up_rates(system, guide)
        else:
            source.rate = source.peak = _rate_of_pool(system, guide, source.pool)


@inlined
def _rate_of_pool(system: System, guide: Guide, pool: int) -> float:
    cuts, rate = guide.targets.cuts.diagram, 0.0
    for member in range(cuts.pools[pool].first, cuts.pools[pool].last):
        rate += system.groups[cuts.members[member]].rate
    return rate


@inlined
def _fail(system: System, guide: Guide, chain: Record, cause: int) -> None:
    row, trail = system.groups[cause], guide.trail
    pending = guide.sources[guide.source_of[cause]].pending
    trail.key += pending * chain.pending_code
    _take_down(system, guide, cause)
    for number in range(row.first_entry, row.last_entry):
        following = pending + 1 if pending > 0 and number + 1 < row.last_entry else 0
        trail.key += (following - pending) * chain.pending_code
        pending, entry = following, system.entries[number]
        if system.groups[entry.target].failed < system.groups[entry.target].count:
            victim = guide.sources[guide.source_of[entry.target]]
            trail.value = value_at(guide, trail.key)
            struck = _worth_of_failure(
                guide, victim, value_at(guide, _key_after_failure(guide, bin_of_next(victim)))
            )
            total = entry.probability * struck + 1 - entry.probability
            strikes = uniform(system.rng) * total < entry.probability * struck
            trail.weight *= total / (struck if strikes else 1.0)
            if strikes:
                _take_down(system, guide, entry.target)


@inlined
def _pick_in_source(system: System, guide: Guide, position: int) -> int:
    """One of its groups, in proportion to their failure rates or nearly so."""
    source, cuts, chosen = guide.sources[position], guide.targets.cuts.diagram, -1
    first, last = 0, len(cuts.members)
    if source.pool != OUTSIDE:
        first, last = cuts.pools[source.pool].first, cuts.pools[source.pool].last
    elif source.rate > REJECTION_FLOOR * system.rules.full_rate:
        while chosen < 0 or guide.source_of[chosen] != position:
            chosen = propose_failure(system)
        return chosen
    # A pool that has to lose more units keeps a higher rate for that if it spares its quickest to fail.
    thrift = max(source.need - source.failed - 1, 0) / source.rate if last - first > 1 else 0.0
    total = source.rate
    if thrift:
        total = 0.0
        for member in range(first, last):
            row = system.groups[cuts.members[member]]
            total += row.rate / (1 + thrift * row.unit_rate)
    left = uniform(system.rng) * total
    for member in range(first, last):
        group = cuts.members[member]
        if guide.source_of[group] == position and system.groups[group].rate > 0:
            chosen = group
            left -= system.groups[group].rate / (1 + thrift * system.groups[group].unit_rate)
            if left < 0:
                break
    guide.trail.weight *= total / source.rate * (1 + thrift * system.groups[chosen].unit_rate)
    return chosen


@routine
def _take_down(system: System, guide: Guide, group: int) -> None:
    source, old_rate = guide.sources[guide.source_of[group]], system.groups[group].rate
    count(guide, guide.slots[bin_of_next(source), WAITING], 1)
    change_failed(system, system.groups[group], 1)
    _note_change(system, guide, source, 1, system.groups[group].rate - old_rate)
    join_queue(system, group)
    if system.now.serving < system.rules.places:
        _admit(system, guide)


@routine
def _admit(system: System, guide: Guide) -> None:
    """A crew is free: choose who is served, and in which mode."""
    places = 1 if system.rules.in_order else system.now.tickets
    place, total = 0, 0.0
    if places > 1:
        for place in range(places):
            guide.weights[place] = _weigh_modes(system, guide, system.queue[ticket(system, place)], places)
            total += guide.weights[place]
        place = pick(system.rng, guide.weights, places, total)
    group = leave_queue(system, place)
    row = system.groups[group]
    mode, modes = row.first_mode, row.last_mode - row.first_mode
    if places > 1 or modes > 1:
        own = _weigh_modes(system, guide, group, 0)
        option = pick(system.rng, guide.weights, modes, own) if modes > 1 else 0
        mode += option
        guide.trail.weight *= (total / places if places > 1 else own) / guide.worths[option]
    bin_ = bin_of_failed(guide, guide.sources[guide.source_of[group]], WAITING)
    count(guide, guide.slots[bin_, WAITING], -1)
    count(guide, guide.slots[bin_, 1 + guide.speeds[mode]], 1)
    start_job(system, mode)


@inlined
def _weigh_modes(system: System, guide: Guide, group: int, offset: int) -> float:
    """Chance times value for each mode of a waiting unit, from `offset` in the scratch. Returns their sum."""
    row, total = system.groups[group], 0.0
    bin_ = bin_of_failed(guide, guide.sources[guide.source_of[group]], WAITING)
    waiting = guide.slots[bin_, WAITING]
    for mode in range(row.first_mode, row.last_mode):
        dim, option = guide.slots[bin_, 1 + guide.speeds[mode]], offset + mode - row.first_mode
        change = 0 if dim == waiting else key_change(guide, waiting, -1) + key_change(guide, dim, 1)
        guide.worths[option] = value_at(guide, guide.trail.key + change)
        guide.weights[option] = system.modes[mode].probability * guide.worths[option]
        total += guide.weights[option]
    return total
