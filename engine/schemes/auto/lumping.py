"""A cut's small model on flat arrays.

A state counts, for each bin, the units that wait and those in repair at each speed. These counts are
its dimensions.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.jit import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.schemes.auto.binning import Bin, Binning
from engine.schemes.auto.lookup import CODE_BITS
from engine.schemes.auto.traits import MOST_SPEEDS, Traits


class Lumps(NamedTuple):
    rules: Record  # crews, places, by_group, home, start_key, pending_code
    bins: (
        Records  # units, groups, clause, priority, wait (its first dimension), last_dim, pending, rates' span
    )
    dims: Records  # bin, cap, code, probability, repair_rate (0 for waiting units)
    entries: Records  # propagation: bin (the victim's), probability, following
    clauses: Records  # failed (how many it takes), cap
    rates: Floats  # each bin's failure rate by its failed units
    profile: Floats


@dataclass(frozen=True)
class Lumping:
    """A bin's `pending` and an entry's `following` name the entry to be drawn next, from 1; 0 is none."""

    lumps: Lumps
    bin_of_near: dict[int, int]  # the groups that are not outside
    bin_of_profile: Ints
    slots: Ints  # for each bin, the dimension of a waiting unit and then of each speed


def lump(binning: Binning, rng: np.random.Generator) -> Lumping:
    traits, bins, model = binning.traits, binning.bins, binning.traits.model
    bin_of_near = {int(group): at for at, bin_ in enumerate(binning.near) for group in bin_.groups}
    bin_of_profile = np.full(traits.profiles.max() + 1, len(binning.near) if binning.outside else 0)
    for position, bin_ in enumerate(binning.outside, start=len(binning.near)):
        bin_of_profile[traits.profiles[bin_.groups]] = position
    slots, dims = _dimensions(binning, rng)
    pending, entries = _entries(binning, bin_of_near, bin_of_profile)
    rates = [_failure_rates(binning, position) for position in range(len(bins))]
    first_rate, last_rate = spans([len(own) for own in rates])
    start_key, pending_code = rng.integers(1, 2**CODE_BITS, 2).tolist()
    rules = record(
        crews=model.working_crews,
        places=model.working_crews if traits.queues and binning.detail.jobs else model.units,
        by_group=model.discipline == "random-group",
        home=binning.target.home,
        start_key=start_key,
        pending_code=pending_code,
    )
    bin_table = table(
        units=binning.units,
        groups=[len(bin_.groups) for bin_ in bins],
        clause=binning.clause_of,
        priority=[_mean(traits, traits.priorities, bin_).round(9) for bin_ in bins],
        wait=slots[:, 0],
        last_dim=np.cumsum(np.bincount(dims["bin"])),
        pending=pending,
        first_rate=first_rate,
        last_rate=last_rate,
    )
    clauses = table(failed=ints([clause.failed for clause in binning.clauses]), cap=ints(binning.clause_caps))
    lumps = Lumps(rules, bin_table, dims, entries, clauses, np.concatenate(rates), binning.target.profile)
    return Lumping(lumps, bin_of_near, bin_of_profile, slots)


def _mean(traits: Traits, values: Floats, bin_: Bin) -> Floats:
    """Over a bin's groups, by how often each fails."""
    rates = traits.rates[bin_.groups]
    return floats(rates @ values[bin_.groups] / rates.sum() if rates.any() else values[bin_.groups[0]])


def _dimensions(binning: Binning, rng: np.random.Generator) -> tuple[Ints, Records]:
    traits = binning.traits
    slots = np.zeros((len(binning.bins), 1 + MOST_SPEEDS), np.int64)
    dims: list[tuple[int, float, float]] = []
    for position, bin_ in enumerate(binning.bins):
        chances, times = (
            _mean(traits, traits.chance_by_speed, bin_),
            _mean(traits, traits.time_by_speed, bin_),
        )
        slots[position] = len(dims)
        if not (binning.detail.jobs and (traits.queues or np.count_nonzero(chances) > 1)):
            dims.append((position, 1.0, 1 / (times.sum() or 1.0)))
            continue
        dims.append((position, 0.0, 0.0))
        for speed in np.flatnonzero(chances):
            slots[position, 1 + speed] = len(dims)
            dims.append((position, chances[speed], chances[speed] / times[speed]))
    owners, probabilities, repair_rates = zip(*dims, strict=True)
    codes = rng.integers(1, 2**CODE_BITS, len(dims))
    caps = binning.caps[list(owners)]
    return slots, table(bin=owners, cap=caps, code=codes, probability=probabilities, repair_rate=repair_rates)


def _entries(binning: Binning, bin_of_near: dict[int, int], bin_of_profile: Ints) -> tuple[Ints, Records]:
    model = binning.traits.model
    pending = np.zeros(len(binning.bins), np.int64)
    victims: list[int] = []
    chances: list[float] = []
    following: list[int] = []
    for position, bin_ in enumerate(binning.bins):
        own = model.groups[bin_.groups[0]].propagates if bin_.cause else ()
        pending[position] = len(victims) + 1 if own else 0
        for number, entry in enumerate(own, start=1):
            victim = model.index[entry.to]
            victims.append(bin_of_near.get(victim, bin_of_profile[binning.traits.profiles[victim]]))
            chances.append(entry.probability)
            following.append(len(victims) + 1 if number < len(own) else 0)
    return pending, table(bin=ints(victims), probability=floats(chances), following=ints(following))


def _failure_rates(binning: Binning, position: int) -> Floats:
    traits, groups, units = binning.traits, binning.bins[position].groups, binning.units[position]
    failed = np.arange(min(units, (1 + MOST_SPEEDS) * binning.caps[position] + 1))
    followed = [int(bin_.groups[0]) for bin_ in binning.near if bin_.cause]
    explained = sum(traits.causes.get(g, {}).get(cause, 0.0) for cause in followed for g in groups.tolist())
    own = traits.own_rates[groups].sum()
    # Propagation that the chain does not follow counts as plain failure.
    struck = max(traits.rates[groups].sum() - own - explained, 1e-9 * explained)
    if len(groups) == 1:
        return floats([traits.model.groups[groups[0]].rate_with(down) + struck for down in failed.tolist()])
    # The units that fail first are mostly those with high rates.
    drop = traits.own_rates[groups] @ traits.first_drop[groups] / own if own else 0.0
    return floats(np.maximum(own - drop * failed, 0.2 * own * (1 - failed / units)) + struck)
