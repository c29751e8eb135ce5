"""A cut's small model on flat arrays.

A state counts, for each bin, the units that wait and those in repair at each speed. These counts are
its dimensions. Failures come through channels: one for each bin, and one more for each group that
propagates into the cut, so that a walk can favour it and its strikes.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.schemes.auto.binning import OUTSIDE, Bin, Binning
from engine.schemes.auto.lookup import CODE_BITS
from engine.schemes.auto.traits import MOST_SPEEDS, Traits
from engine.structure.cut import Cut

# Further causes count as plain failures of their victims.
_MOST_CAUSES = 500


class Lumps(NamedTuple):
    rules: Record  # crews, places, by_group, home, start_key, pending_code
    bins: Records  # units, groups, clause, priority, wait (its first dimension), last_dim, its rates' span
    channels: Records  # bin, share (of the bin's failure rate), pending
    dims: Records  # bin, cap, code, probability, repair_rate (0 for waiting units)
    entries: Records  # propagation: bin (the victim's), probability, following
    clauses: Records  # failed (how many it takes), cap
    rates: Floats  # each bin's failure rate by its failed units
    profile: Floats


@dataclass(frozen=True)
class Lumping:
    """A channel's `pending` and an entry's `following` name the entry to be drawn next, from 1; 0 is none."""

    lumps: Lumps
    channel_of_near: dict[int, int]  # the groups of the cut, and its causes
    channel_of_profile: Ints
    slots: Ints  # for each channel, the dimension of a waiting unit and then of each speed
    in_cut: NDArray[np.bool_]  # by channel
    blind_spot: float


def lump(binning: Binning, rng: np.random.Generator) -> Lumping:
    traits, bins, model = binning.traits, binning.bins, binning.traits.model
    bin_of_profile = np.full(traits.profiles.max() + 1, len(binning.near) if binning.outside else 0)
    for position, bin_ in enumerate(binning.outside, start=len(binning.near)):
        bin_of_profile[traits.profiles[bin_.groups]] = position
    bin_of = bin_of_profile[traits.profiles]
    for position, bin_ in enumerate(binning.near):
        bin_of[bin_.groups] = position
    causes = _causes(traits, binning.target.cut)
    explained = np.zeros(len(model.groups))  # the strikes that the chain follows
    for cause in causes:
        for entry in model.groups[cause].propagates:
            explained[model.index[entry.to]] += traits.own_rates[cause] * entry.probability
    rates = [_failure_rates(binning, position, explained) for position in range(len(bins))]
    first_rate, last_rate = spans([len(own) for own in rates])
    channels, entries = _channels(traits, causes, bin_of, floats([own[0] for own in rates]))
    slots, dims = _dimensions(binning, rng)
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
        first_rate=first_rate,
        last_rate=last_rate,
    )
    clauses = table(failed=ints([clause.failed for clause in binning.clauses]), cap=ints(binning.clause_caps))
    near = {group: int(bin_of[group]) for group in binning.target.cut.groups}
    return Lumping(
        Lumps(
            rules, bin_table, channels, dims, entries, clauses, np.concatenate(rates), binning.target.profile
        ),
        near | {cause: channel for channel, cause in enumerate(causes, start=len(bins))},
        bin_of_profile,
        slots[channels["bin"]],
        binning.clause_of[channels["bin"]] != OUTSIDE,
        binning.blind_spot(),
    )


def _causes(traits: Traits, cut: Cut) -> list[int]:
    """The groups that propagate into the cut, by how much likelier their failure makes it."""
    pull: dict[int, float] = {}
    for victim in cut.groups:
        for cause, chance in traits.causes.get(victim, ()):
            gain = math.log1p(chance * traits.counts[victim] / traits.work[victim])
            pull[cause] = pull.get(cause, math.log(traits.own_rates[cause])) + gain
    return sorted(pull, key=lambda cause: -pull[cause])[:_MOST_CAUSES]


def _channels(traits: Traits, causes: list[int], bin_of: Ints, bin_rates: Floats) -> tuple[Records, Records]:
    """The channels, and their propagation entries."""
    model, hosts = traits.model, bin_of[causes]
    own = [model.groups[cause].propagates for cause in causes]
    first, last = spans([len(entries) for entries in own])
    following = np.arange(2, sum(map(len, own)) + 2)
    following[last - 1] = 0
    shares = traits.own_rates[causes] / bin_rates[hosts]
    rest = np.maximum(1 - np.bincount(hosts, shares, len(bin_rates)), 0.0)
    channels = table(
        bin=np.concatenate([np.arange(len(rest)), hosts]),
        share=np.concatenate([rest, shares]),
        pending=np.concatenate([np.zeros(len(rest), np.int64), first + 1]),
    )
    victims = [model.index[entry.to] for entries in own for entry in entries]
    chances = floats([entry.probability for entries in own for entry in entries])
    return channels, table(bin=bin_of[victims], probability=chances, following=following)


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


def _failure_rates(binning: Binning, position: int, explained: Floats) -> Floats:
    traits, groups, units = binning.traits, binning.bins[position].groups, binning.units[position]
    failed = np.arange(min(units, (1 + MOST_SPEEDS) * binning.caps[position] + 1))
    own = traits.own_rates[groups].sum()
    # Propagation that the chain does not follow counts as plain failure.
    struck = max(traits.rates[groups].sum() - own - explained[groups].sum(), 1e-9 * explained[groups].sum())
    if len(groups) == 1:
        return floats([traits.model.groups[groups[0]].rate_with(down) + struck for down in failed.tolist()])
    # The units that fail first are mostly those with high rates.
    drop = traits.own_rates[groups] @ traits.first_drop[groups] / own if own else 0.0
    return floats(np.maximum(own - drop * failed, 0.2 * own * (1 - failed / units)) + struck)
