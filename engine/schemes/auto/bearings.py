"""Where the true system stands in its target's lumped chain, and what a move from there is worth."""

import math

from engine.arrays import Record
from engine.jit import inlined, routine
from engine.schemes.auto.binning import ANY_SIZE
from engine.schemes.auto.guide import Guide
from engine.schemes.auto.lookup import slot_of
from engine.simulate.system import System, ticket

WAITING = 0  # a slot; those of the jobs follow it, by speed
OUTSIDE = -1


@routine
def take_aim(guide: Guide) -> None:
    """Find the finest chain for the present target, and give each of its clauses a source in a bin."""
    targets, trail = guide.targets, guide.trail
    trail.chain = 0
    for level in range(len(guide.labels) - 1, -1, -1):
        key = 0
        for clause in range(targets.now.clauses):
            key += guide.shape_codes[targets.cut[clause], level]
        trail.chain = guide.shape_chains[slot_of(guide.shape_keys, key)] or trail.chain
    chain = guide.chains[trail.chain]
    trail.sources = 0
    for position in range(chain.first_bin, chain.last_bin):
        guide.bins[position].filled = guide.bins[position].progress = 0
        if position < chain.first_near:
            _add_source(guide, OUTSIDE, position)
    for clause in range(targets.now.clauses):
        _add_clause(guide, chain, targets.steps[targets.cut[clause]])


@inlined
def _add_source(guide: Guide, pool: int, bin_: int) -> Record:
    source = guide.sources[guide.trail.sources]
    guide.trail.sources += 1
    source.pool, source.bin, source.spill = pool, bin_, bin_
    source.need = source.room = source.failed = source.pending = 0
    return source


@inlined
def _add_clause(guide: Guide, chain: Record, step: Record) -> None:
    """A chain that stands in for a larger size has one near bin, which takes every clause."""
    position, pool, pools = chain.first_near, step.pool, guide.targets.cuts.diagram.pools
    while position + 1 < chain.last_bin and not (
        guide.bins[position].label == guide.labels[chain.level, pool]
        and guide.bins[position].size in (ANY_SIZE, step.failed)
        and guide.bins[position].filled < guide.bins[position].need
    ):
        position += 1
    bin_, source = guide.bins[position], _add_source(guide, pool, position)
    source.spill = (
        chain.first_bin
        + guide.profiles[chain.profiles, guide.targets.cuts.diagram.members[pools[pool].first]]
    )
    source.need, source.room = step.failed, step.units if bin_.whole else step.failed
    bin_.filled += step.failed
    source.repair_rate = guide.repair_rates[pool]


@inlined
def value_ratio(guide: Guide, source: Record, failed: int, progress: int, ratio: float) -> float:
    """The factor by which the value rises when a source with `failed` units down loses one more, given the
    chain's `ratio` for a unit of its bin, which has `progress` needed units down.

    A unit with the rates λ and μ is down after a time t with a chance that is 1 + (λ + μ) / (λ y) times
    higher if it is down now, where y = exp((λ + μ) t) − 1. The chain's ratio and its bin's rates thus tell
    how far off the outage is, and that time gives the ratio for the source's own rates. As the time is not
    sure, (1 + x / 2)² stands in for exp(x).
    """
    bin_ = guide.bins[source.bin]
    if failed >= source.need or bin_.whole:
        return ratio
    own = guide.targets.steps[guide.targets.first_steps[source.pool] + failed].rate / (source.need - failed)
    if progress >= bin_.need:  # past the end of the chain, units are made to fail as fast as repairs end
        return float(1 + source.repair_rate / own)
    if ratio <= 1:
        return ratio
    pace = guide.paces[bin_.first_pace + progress]
    y = (1 + bin_.repair_rate / pace) / (ratio - 1)
    x = 2 * y / (math.sqrt(1 + y) + 1) * (own + source.repair_rate) / (pace + bin_.repair_rate)
    return float(1 + (1 + source.repair_rate / own) / (x * (1 + x / 4)))


@routine
def take_bearings(system: System, guide: Guide) -> None:
    """After `take_aim`: sort the groups into sources, and find the system's lumped state."""
    trail, cuts, chain = guide.trail, guide.targets.cuts.diagram, guide.chains[guide.trail.chain]
    for group in range(len(guide.source_of)):
        guide.source_of[group] = guide.profiles[chain.profiles, group]
    trail.near = trail.missing = 0
    for position in range(chain.first_near - chain.first_bin, trail.sources):
        source = guide.sources[position]
        for member in range(cuts.pools[source.pool].first, cuts.pools[source.pool].last):
            guide.source_of[cuts.members[member]] = position
            source.failed += system.groups[cuts.members[member]].failed
        guide.bins[source.bin].progress += min(source.failed, source.need)
        trail.near += min(source.failed, source.room)
        trail.missing += max(source.need - source.failed, 0)
    for position in range(chain.first_cause, chain.last_cause):
        cause = guide.causes[position]
        group = cuts.members[cuts.pools[cause.pool].first]
        if guide.sources[guide.source_of[group]].pool == OUTSIDE:
            _add_source(guide, cause.pool, guide.sources[guide.source_of[group]].bin)
            guide.source_of[group] = trail.sources - 1
        guide.sources[guide.source_of[group]].pending = cause.pending
    add_up_rates(system, guide)
    count_units(system, guide)
    trail.value = 1.0
    trail.value = value_at(guide, trail.key)


@routine
def add_up_rates(system: System, guide: Guide) -> None:
    for position in range(guide.trail.sources):
        guide.sources[position].rate = 0.0
    for group in range(len(guide.source_of)):
        guide.sources[guide.source_of[group]].rate += system.groups[group].rate
    for position in range(guide.trail.sources):
        guide.sources[position].peak = guide.sources[position].rate


@routine
def count_units(system: System, guide: Guide) -> None:
    """Where a source has more units down than its room, those that wait are the ones kept in its bin."""
    trail, chain = guide.trail, guide.chains[guide.trail.chain]
    trail.key, trail.stale = chain.start_key, False
    for dim in range(chain.first_dim, chain.last_dim):
        guide.dims[dim].count = 0
    for position in range(trail.sources):
        guide.sources[position].failed = 0
    for place in range(system.now.tickets + system.now.serving):
        job = place - system.now.tickets
        group = system.queue[ticket(system, place)] if job < 0 else system.modes[system.jobs[job]].group
        slot = WAITING if job < 0 else 1 + guide.speeds[system.jobs[job]]
        source = guide.sources[guide.source_of[group]]
        for _ in range(system.groups[group].waiting if job < 0 and system.rules.by_group else 1):
            count(guide, guide.slots[bin_of_next(source), slot], 1)
            source.failed += 1


@inlined
def bin_of_next(source: Record) -> int:
    """Where the source's next failed unit goes."""
    return int(source.bin if source.failed < source.room else source.spill)


@inlined
def bin_of_failed(guide: Guide, source: Record, slot: int) -> int:
    """Where one of the source's failed units in that slot is counted. Its units beyond room go first."""
    spilt = source.failed > source.room and guide.dims[guide.slots[source.spill, slot]].count > 0
    return int(source.spill if spilt else source.bin)


@inlined
def value_at(guide: Guide, key: int) -> float:
    """Beyond the chain's truncation every lumped state is taken to be worth the same as the present one."""
    slot = slot_of(guide.keys, key)
    return float(guide.values[slot, guide.trail.column] if guide.keys[slot] == key else guide.trail.value)


@inlined
def key_change(guide: Guide, dim: int, change: int) -> int:
    """A dimension counts up to its cap and no further."""
    row = guide.dims[dim]
    return int(change * row.code if max(row.count, row.count + change) <= row.cap else 0)


@inlined
def count(guide: Guide, dim: int, change: int) -> None:
    guide.trail.key += key_change(guide, dim, change)
    guide.dims[dim].count += change
