"""The moves of a walk: each draw is made in proportion to its true chance times the value it leads to.

The system keeps its true state. Beside it the trail keeps the key of the lumped state, the value of
that state, and the walk's likelihood ratio.
"""

from engine.arrays import Record
from engine.jit import inlined, routine
from engine.schemes.auto.guide import Guide
from engine.schemes.auto.lookup import slot_of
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

WAITING = 0


@inlined
def value_at(guide: Guide, key: int) -> float:
    """Beyond the chain's truncation every state is taken to be worth the same as this one."""
    slot = slot_of(guide.keys, key)
    return float(guide.values[slot, guide.trail.column] if guide.keys[slot] == key else guide.trail.value)


@inlined
def _key_change(guide: Guide, dim: int, change: int) -> int:
    """A dimension counts up to its cap and no further."""
    row = guide.dims[dim]
    return int(change * row.code if max(row.count, row.count + change) <= row.cap else 0)


@inlined
def _count(guide: Guide, dim: int, change: int) -> None:
    guide.trail.key += _key_change(guide, dim, change)
    guide.dims[dim].count += change


@inlined
def _waiting_dim(guide: Guide, group: int) -> int:
    return int(guide.slots[guide.groups[group].channel, WAITING])


@inlined
def _job_dim(system: System, guide: Guide, mode: int) -> int:
    return int(guide.slots[guide.groups[system.modes[mode].group].channel, 1 + guide.speeds[mode]])


@inlined
def take_bearings(system: System, guide: Guide, stratum: Record) -> None:
    """Sort the groups into the stratum's channels, and find the system's lumped state."""
    chain, trail = guide.chains[stratum.chain], guide.trail
    for group in range(len(guide.groups)):
        guide.groups[group].channel = guide.channel_of_profile[stratum.chain, guide.groups[group].profile]
    trail.key, trail.in_cut = chain.start_key, 0
    for position in range(stratum.first, stratum.last):
        member = guide.members[position]
        guide.groups[member.group].channel = member.channel
        trail.in_cut += system.groups[member.group].failed * guide.channels[member.channel].in_cut
    for dim in range(chain.first_dim, chain.last_dim):
        guide.dims[dim].count = 0
    for job in range(system.now.serving):
        _count(guide, _job_dim(system, guide, system.jobs[job]), 1)
    for place in range(system.now.tickets):
        group = system.queue[ticket(system, place)]
        for _ in range(system.groups[group].waiting if system.rules.by_group else 1):
            _count(guide, _waiting_dim(guide, group), 1)
    _add_up_rates(system, guide, chain)


@routine
def _add_up_rates(system: System, guide: Guide, chain: Record) -> None:
    for position in range(chain.first_channel, chain.last_channel):
        guide.channels[position].rate = 0.0
    for group in range(len(guide.groups)):
        guide.channels[guide.groups[group].channel].rate += system.groups[group].rate
    for position in range(chain.first_channel, chain.last_channel):
        guide.channels[position].peak = guide.channels[position].rate


@inlined
def _note_change(
    system: System, guide: Guide, chain: Record, group: int, change: int, old_rate: float
) -> None:
    channel = guide.channels[guide.groups[group].channel]
    guide.trail.in_cut += change * channel.in_cut
    channel.rate += system.groups[group].rate - old_rate
    channel.peak = max(channel.peak, channel.rate)
    if channel.rate < DRIFT_GUARD * channel.peak:
        _add_up_rates(system, guide, chain)


@inlined
def weigh_moves(system: System, guide: Guide, chain: Record, first: bool) -> float:
    """Rate times value for a failure in each channel and then for each job. Returns their sum."""
    trail, channels, total = guide.trail, chain.last_channel - chain.first_channel, 0.0
    for option in range(channels):
        position = chain.first_channel + option
        key = trail.key + _key_change(guide, guide.slots[position, WAITING], 1)
        guide.worths[option] = value_at(guide, key + guide.channels[position].pending * chain.pending_code)
        guide.weights[option] = guide.channels[position].rate * guide.worths[option]
        total += guide.weights[option]
    known_dim, worth = -1, 0.0
    for job in range(system.now.serving):
        mode = system.jobs[job]
        dim = _job_dim(system, guide, mode)
        if dim != known_dim:
            in_cut = trail.in_cut - guide.channels[guide.groups[system.modes[mode].group].channel].in_cut
            ends_walk = first or system.now.failed == 1 or in_cut <= chain.home
            known_dim, worth = (
                dim,
                0.0 if ends_walk else value_at(guide, trail.key + _key_change(guide, dim, -1)),
            )
        guide.worths[channels + job] = worth
        guide.weights[channels + job] = job_rate(system, job) * worth
        total += guide.weights[channels + job]
    return total


@inlined
def take_move(system: System, guide: Guide, chain: Record, total: float, scores: Scores | None) -> None:
    """Make one of the moves just weighed, with all that follows from it."""
    channels = chain.last_channel - chain.first_channel
    option = pick(system.rng, guide.weights, channels + system.now.serving, total)
    guide.trail.value = guide.worths[option]
    guide.trail.weight /= guide.trail.value
    if option < channels:
        cause = _pick_in_channel(system, guide, chain.first_channel + option)
        score_move(scores, system, cause)
        _fail(system, guide, chain, cause)
        return
    score_move(scores, system, ~(option - channels))
    mode = system.jobs[option - channels]
    group = system.modes[mode].group
    old_rate = system.groups[group].rate
    _count(guide, _job_dim(system, guide, mode), -1)
    end_job(system, option - channels)
    _note_change(system, guide, chain, group, -1, old_rate)
    if system.now.tickets > 0:
        _admit(system, guide)


@inlined
def _fail(system: System, guide: Guide, chain: Record, cause: int) -> None:
    row, trail = system.groups[cause], guide.trail
    pending = guide.channels[guide.groups[cause].channel].pending
    trail.key += pending * chain.pending_code
    _take_down(system, guide, chain, cause)
    for number in range(row.first_entry, row.last_entry):
        following = pending + 1 if pending > 0 and number + 1 < row.last_entry else 0
        trail.key += (following - pending) * chain.pending_code
        pending, entry = following, system.entries[number]
        if system.groups[entry.target].failed < system.groups[entry.target].count:
            struck = value_at(guide, trail.key + _key_change(guide, _waiting_dim(guide, entry.target), 1))
            spared = value_at(guide, trail.key)
            total = entry.probability * struck + (1 - entry.probability) * spared
            strikes = uniform(system.rng) * total < entry.probability * struck
            trail.value = struck if strikes else spared
            trail.weight *= total / trail.value
            if strikes:
                _take_down(system, guide, chain, entry.target)


@inlined
def _pick_in_channel(system: System, guide: Guide, position: int) -> int:
    rate, chosen = guide.channels[position].rate, -1
    if rate > REJECTION_FLOOR * system.rules.full_rate:
        while chosen < 0 or guide.groups[chosen].channel != position:
            chosen = propose_failure(system)
        return chosen
    left = uniform(system.rng) * rate
    for group in range(len(guide.groups)):
        if guide.groups[group].channel == position and system.groups[group].rate > 0:
            chosen = group
            left -= system.groups[group].rate
            if left < 0:
                break
    return chosen


@routine
def _take_down(system: System, guide: Guide, chain: Record, group: int) -> None:
    old_rate = system.groups[group].rate
    change_failed(system, system.groups[group], 1)
    _note_change(system, guide, chain, group, 1, old_rate)
    join_queue(system, group)
    _count(guide, _waiting_dim(guide, group), 1)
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
        guide.trail.value = guide.worths[option]
        guide.trail.weight *= (total / places if places > 1 else own) / guide.trail.value
    _count(guide, _waiting_dim(guide, group), -1)
    _count(guide, _job_dim(system, guide, mode), 1)
    start_job(system, mode)


@inlined
def _weigh_modes(system: System, guide: Guide, group: int, offset: int) -> float:
    """Chance times value for each mode of a waiting unit, from `offset` in the scratch. Returns their sum."""
    row, waiting, total = system.groups[group], _waiting_dim(guide, group), 0.0
    for mode in range(row.first_mode, row.last_mode):
        dim, option = _job_dim(system, guide, mode), offset + mode - row.first_mode
        change = 0 if dim == waiting else _key_change(guide, waiting, -1) + _key_change(guide, dim, 1)
        guide.worths[option] = value_at(guide, guide.trail.key + change)
        guide.weights[option] = system.modes[mode].probability * guide.worths[option]
        total += guide.weights[option]
    return total
