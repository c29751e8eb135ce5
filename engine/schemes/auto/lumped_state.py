"""Where the true system stands in its target's lumped chain, and the value V of the states next to it.

The lumped state is known by its key (see `lookup`), which a walk updates as units fail and are repaired.
"""

import math

from engine.jit import inlined, routine
from engine.jit.arrays import Record
from engine.schemes.auto.binning import ANY_SIZE
from engine.schemes.auto.importance_function import ImportanceFunction
from engine.schemes.auto.lookup import slot_of
from engine.simulate.state import System, ticket

WAITING = 0  # the column of `slots` for a waiting unit; those for units in repair follow it, by speed
OUTSIDE = -1  # in place of a bank, for the source that stands for a whole outside bin


@routine
def select_chain(importance: ImportanceFunction) -> None:
    """Find the finest chain for the present target, and give each of its clauses a source in a bin."""
    targets, walker = importance.targets, importance.walker
    walker.chain = 0
    for level in range(len(importance.labels) - 1, -1, -1):
        key = 0
        for clause in range(targets.now.clauses):
            key += importance.shape_codes[targets.cut[clause], level]
        walker.chain = importance.shape_chains[slot_of(importance.shape_keys, key)] or walker.chain
    chain = importance.chains[walker.chain]
    walker.sources = 0
    for position in range(chain.first_bin, chain.last_bin):
        importance.bins[position].filled = importance.bins[position].progress = 0
        if position < chain.first_near:
            _add_source(importance, OUTSIDE, position)
    for clause in range(targets.now.clauses):
        _add_clause(importance, chain, targets.steps[targets.cut[clause]])


@inlined
def _add_source(importance: ImportanceFunction, bank: int, bin_: int) -> Record:
    source = importance.sources[importance.walker.sources]
    importance.walker.sources += 1
    source.bank, source.bin, source.spill = bank, bin_, bin_
    source.need = source.room = source.failed = source.pending = 0
    return source


@inlined
def _add_clause(importance: ImportanceFunction, chain: Record, step: Record) -> None:
    """Give a clause its source, in the first near bin of its class that is not yet filled.

    A chain that stands in for a larger size has one near bin, which takes every clause.
    """
    position, bank, cuts = chain.first_near, step.bank, importance.targets.cuts.diagram
    while position + 1 < chain.last_bin and not (
        importance.bins[position].label == importance.labels[chain.level, bank]
        and importance.bins[position].size in (ANY_SIZE, step.failed)
        and importance.bins[position].filled < importance.bins[position].need
    ):
        position += 1
    bin_, source = importance.bins[position], _add_source(importance, bank, position)
    source.spill = chain.first_bin + importance.profiles[chain.profiles, cuts.members[cuts.banks[bank].first]]
    source.need, source.room = step.failed, step.units if bin_.whole else step.failed
    bin_.filled += step.failed
    source.repair_rate = importance.repair_rates[bank]


@inlined
def value_ratio(
    importance: ImportanceFunction, source: Record, failed: int, progress: int, ratio: float
) -> float:
    """The factor by which V rises when a source with `failed` units down loses one more.

    The chain gives only the `ratio` for an average unit of the source's bin, which has `progress` of its
    needed units down. This corrects that for the source's own rates.

    The chain has the `ratio` for its bin's rates, and `rise_for` turns that into the source's own.
    """
    bin_ = importance.bins[source.bin]
    if failed >= source.need or bin_.whole:
        return ratio
    step = importance.targets.steps[importance.targets.first_steps[source.bank] + failed]
    own = step.rate / (source.need - failed)
    if progress >= bin_.need:  # past the end of the chain, units are made to fail as fast as repairs end
        return float(1 + source.repair_rate / own)
    if ratio <= 1:
        return ratio
    pace = importance.paces[bin_.first_pace + progress]
    return rise_for(own, source.repair_rate, pace, bin_.repair_rate, ratio)


@inlined
def rise_for(
    rate: float, repair_rate: float, mean_rate: float, mean_repair_rate: float, rise: float
) -> float:
    """The factor by which V rises when a unit fails, given the `rise`, above 1, for one with the mean rates.

    A unit with the rates λ and μ is down after a time t with a chance that is 1 + (λ + μ) / (λ y) times
    higher if it is down now, where y = exp((λ + μ) t) − 1. The mean unit's rise and rates thus tell
    how far off the outage is, and that time gives the rise for any other rates. As the time is not
    sure, (1 + x / 2)² stands in for exp(x).
    """
    y = (1 + mean_repair_rate / mean_rate) / (rise - 1)
    x = 2 * y / (math.sqrt(1 + y) + 1) * (rate + repair_rate) / (mean_rate + mean_repair_rate)
    return float(1 + (1 + repair_rate / rate) / (x * (1 + x / 4)))


@routine
def locate_state(system: System, importance: ImportanceFunction) -> None:
    """Sort the groups into sources, and find the system's lumped state. Call `select_chain` first."""
    walker, cuts = importance.walker, importance.targets.cuts.diagram
    chain = importance.chains[walker.chain]
    for group in range(len(importance.source_of)):
        importance.source_of[group] = importance.profiles[chain.profiles, group]
    walker.near = walker.missing = 0
    for position in range(chain.first_near - chain.first_bin, walker.sources):
        source = importance.sources[position]
        for member in range(cuts.banks[source.bank].first, cuts.banks[source.bank].last):
            importance.source_of[cuts.members[member]] = position
            source.failed += system.groups[cuts.members[member]].failed
        importance.bins[source.bin].progress += min(source.failed, source.need)
        walker.near += min(source.failed, source.room)
        walker.missing += max(source.need - source.failed, 0)
    for position in range(chain.first_cause, chain.last_cause):
        cause = importance.causes[position]
        group = cuts.members[cuts.banks[cause.bank].first]
        if importance.sources[importance.source_of[group]].bank == OUTSIDE:
            _add_source(importance, cause.bank, importance.sources[importance.source_of[group]].bin)
            importance.source_of[group] = walker.sources - 1
        importance.sources[importance.source_of[group]].pending = cause.pending
    add_up_rates(system, importance)
    count_units(system, importance)
    walker.value = 1.0
    walker.value = value_at(importance, walker.key)


@routine
def add_up_rates(system: System, importance: ImportanceFunction) -> None:
    """Sum each source's failure rate afresh from its groups."""
    for position in range(importance.walker.sources):
        importance.sources[position].rate = 0.0
    for group in range(len(importance.source_of)):
        importance.sources[importance.source_of[group]].rate += system.groups[group].rate
    for position in range(importance.walker.sources):
        importance.sources[position].peak = importance.sources[position].rate


@routine
def count_units(system: System, importance: ImportanceFunction) -> None:
    """Count the failed units into the chain's dimensions afresh, and so find the lumped state's key.

    Where a source has more units down than its room, those that wait are the ones kept in its bin.
    """
    walker, chain = importance.walker, importance.chains[importance.walker.chain]
    walker.key, walker.stale = chain.start_key, False
    for dim in range(chain.first_dim, chain.last_dim):
        importance.dims[dim].count = 0
    for position in range(walker.sources):
        importance.sources[position].failed = 0
    for place in range(system.now.tickets + system.now.serving):
        job = place - system.now.tickets
        group = system.queue[ticket(system, place)] if job < 0 else system.modes[system.jobs[job]].group
        slot = WAITING if job < 0 else 1 + importance.speeds[system.jobs[job]]
        source = importance.sources[importance.source_of[group]]
        for _ in range(system.groups[group].waiting if job < 0 and system.rules.by_group else 1):
            count(importance, importance.slots[bin_of_next(source), slot], 1)
            source.failed += 1


@inlined
def bin_of_next(source: Record) -> int:
    """The bin that will count the source's next failed unit."""
    return int(source.bin if source.failed < source.room else source.spill)


@inlined
def bin_of_failed(importance: ImportanceFunction, source: Record, slot: int) -> int:
    """The bin that counts one of the source's failed units in that slot. Units beyond its room go first."""
    spilt = source.failed > source.room and importance.dims[importance.slots[source.spill, slot]].count > 0
    return int(source.spill if spilt else source.bin)


@inlined
def value_at(importance: ImportanceFunction, key: int) -> float:
    """V of the lumped state with this key. One beyond the chain's truncation gets the present state's V."""
    slot, walker = slot_of(importance.keys, key), importance.walker
    return float(importance.values[slot, walker.column] if importance.keys[slot] == key else walker.value)


@inlined
def key_change(importance: ImportanceFunction, dim: int, change: int) -> int:
    """What a change of one in a dimension's count adds to the key. Past its cap a count is not told apart."""
    row = importance.dims[dim]
    return int(change * row.code if max(row.count, row.count + change) <= row.cap else 0)


@inlined
def count(importance: ImportanceFunction, dim: int, change: int) -> None:
    importance.walker.key += key_change(importance, dim, change)
    importance.dims[dim].count += change
