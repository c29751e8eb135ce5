"""A small model of one cut.

Groups are gathered in bins: those of the cut by likeness, the few that propagate into it each alone,
and all others by profile. A state counts, for each bin, the units that wait and those in repair at
each speed; these counts are its dimensions.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.jit import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.schemes.auto.lookup import CODE_BITS
from engine.schemes.auto.traits import MOST_SPEEDS, Traits, cluster
from engine.structure.cut import Clause, Cut

OUTSIDE = -1
_MOST_CAUSES, _MOST_BINS_PER_CLAUSE, _HIGHEST_CAP = 4, 12, 4000


class Lumps(NamedTuple):
    rules: Record  # crews, places, by_group, home, start_key, pending_code
    bins: Records  # units, groups, clause, priority, wait (a dimension), and spans of dims, entries, rates
    dims: Records  # bin, cap, code, probability, repair_rate (0 for waiting units)
    entries: Records  # propagation: bin (of the victim), probability, following (the next entry + 1, or 0)
    clauses: Records  # failed (how many it takes), cap
    rates: Floats  # each bin's failure rate by its failed units
    profile: Floats  # where there is no cut: the chance to be down, by failed units


@dataclass(frozen=True)
class Lumping:
    lumps: Lumps
    bin_of_near: dict[int, int]  # the groups that are not outside
    bin_of_profile: Ints
    slots: Ints  # for each bin, the dimension of a waiting unit and then of each speed
    size: float  # a lower bound on its states


class Detail(NamedTuple):
    tolerance: float  # spread of log rates allowed within a bin of the cut
    profiles: bool  # outside groups are told apart
    jobs: bool  # waiting units, and speeds of repair, are told apart
    clauses: bool = True


# From fine to coarse. Rates far apart within a cut do most harm, so they are the last to be merged.
DETAILS = (
    Detail(0, True, True),
    Detail(0.1, True, True),
    Detail(0.1, False, True),
    Detail(0.3, False, True),
    Detail(0.1, True, False),
    Detail(0.3, True, False),
    Detail(0.3, False, False),
    Detail(1, False, False),
    Detail(math.inf, False, False),
    Detail(math.inf, False, False, clauses=False),
)


class Target(NamedTuple):
    """What a chain is to describe, and how well."""

    cut: Cut
    profile: Floats
    home: int  # a walk ends at this many failed units in the cut; -1 where it ends at all-up
    propagation: bool
    tail: float  # the share of time that its truncation may leave out
    reach: int = 0  # failed units outside the cut that it must cover


class _Bin(NamedTuple):
    groups: Ints
    clause: int
    cause: bool = False


def lumpings(traits: Traits, target: Target, rng: np.random.Generator) -> Iterator[Lumping]:
    """Ever coarser models of the target."""
    seen = set()
    for detail in DETAILS:
        clauses = _merged_clauses(traits, target.cut, detail)
        near = _near_bins(traits, target, clauses, detail)
        outside = _outside_bins(traits, near, detail)
        shape = (len(near), len(outside), len(clauses), detail.jobs)
        if shape not in seen:
            seen.add(shape)
            yield _Builder(traits, target, detail, clauses, near, outside).build(rng)


def _merged_clauses(traits: Traits, cut: Cut, detail: Detail) -> list[Clause]:
    """Groups that must fail whole can share a clause, and so a bin, with no loss."""

    def joins(clause: Clause) -> bool:
        group = traits.model.groups[clause.groups[0]]
        whole = len(clause.groups) == 1 and clause.failed == group.count == group.active
        return whole or not detail.clauses

    joined = [clause for clause in cut.clauses if joins(clause)]
    merged = Clause(
        tuple(g for clause in joined for g in clause.groups), sum(clause.failed for clause in joined)
    )
    return [merged] * bool(joined) + [clause for clause in cut.clauses if not joins(clause)]


def _near_bins(traits: Traits, target: Target, clauses: list[Clause], detail: Detail) -> list[_Bin]:
    pull: dict[int, float] = {}
    for victim in target.cut.groups if target.propagation and detail.clauses else ():
        for cause, rate in traits.causes.get(victim, {}).items():
            pull[cause] = pull.get(cause, 0.0) + rate * (1e6 if cause in target.cut.groups else 1)
    causes = sorted(pull, key=lambda cause: -pull[cause])[:_MOST_CAUSES]
    clause_of = {group: position for position, clause in enumerate(clauses) for group in clause.groups}
    bins = [_Bin(ints([cause]), clause_of.get(cause, OUTSIDE), True) for cause in causes]
    for position, clause in enumerate(clauses):
        groups = ints([group for group in clause.groups if group not in causes])
        if len(groups) > 1:
            # Where only some of a pool must fail, its seldom failing groups hardly matter.
            partial = clause.failed < traits.counts[list(clause.groups)].sum()
            weights = (traits.rates * traits.repair_times)[groups] if partial else np.ones(len(groups))
            sets = cluster(traits.features[groups], weights, detail.tolerance, _MOST_BINS_PER_CLAUSE)
            bins += [_Bin(groups[rows], position) for rows in sets]
        elif len(groups):
            bins.append(_Bin(groups, position))
    return bins


def _outside_bins(traits: Traits, near: list[_Bin], detail: Detail) -> list[_Bin]:
    outside = traits.can_fail.copy()
    for bin_ in near:
        outside[bin_.groups] = False
    labels = traits.profiles * detail.profiles
    return [
        _Bin(np.flatnonzero(outside & (labels == label)), OUTSIDE) for label in np.unique(labels[outside])
    ]


class _Builder:
    def __init__(
        self,
        traits: Traits,
        target: Target,
        detail: Detail,
        clauses: list[Clause],
        near: list[_Bin],
        outside: list[_Bin],
    ) -> None:
        self.traits, self.target, self.detail, self.clauses = traits, target, detail, clauses
        self.near, self.bins = near, near + outside
        self.crews = traits.model.working_crews
        self.queues = traits.queues and detail.jobs
        self.bin_of_near = {int(group): at for at, bin_ in enumerate(near) for group in bin_.groups}
        self.bin_of_profile = np.full(traits.profiles.max() + 1, len(near) if outside else 0)
        for position, bin_ in enumerate(outside, start=len(near)):
            self.bin_of_profile[traits.profiles[bin_.groups]] = position
        self.units = ints([traits.counts[bin_.groups].sum() for bin_ in self.bins])
        self.work = floats(
            [traits.rates[bin_.groups] @ traits.repair_times[bin_.groups] for bin_ in self.bins]
        )
        self.clause_of = ints([bin_.clause for bin_ in self.bins])

    def build(self, rng: np.random.Generator) -> Lumping:
        clause_caps = [self._clause_cap(position) for position in range(len(self.clauses))]
        caps = self._bin_caps(clause_caps)
        slots, dims = self._dimensions(caps)
        entries = [self._entries(bin_) for bin_ in self.bins]
        first_entry, last_entry = spans([len(own) for own in entries])
        following = np.arange(2, last_entry[-1] + 2)
        following[last_entry[last_entry > first_entry] - 1] = 0
        rates = [self._rates(at, min(self.units[at], 5 * cap + 1)) for at, cap in enumerate(caps)]
        first_rate, last_rate = spans([len(own) for own in rates])
        first_dim, last_dim = spans(np.bincount([dim[0] for dim in dims]))
        owners, dim_caps, probabilities, repair_rates = zip(*dims, strict=True)
        start_key, pending_code, *codes = rng.integers(1, 2**CODE_BITS, len(dims) + 2).tolist()
        lumps = Lumps(
            record(
                crews=self.crews,
                places=self.crews if self.queues else self.traits.model.units,
                by_group=self.traits.model.discipline == "random-group",
                home=self.target.home,
                start_key=start_key,
                pending_code=pending_code,
            ),
            table(
                units=self.units,
                groups=[len(bin_.groups) for bin_ in self.bins],
                clause=self.clause_of,
                priority=[self._mean(self.traits.priorities, bin_).round(9) for bin_ in self.bins],
                wait=slots[:, 0],
                first_dim=first_dim,
                last_dim=last_dim,
                pending=np.where(last_entry > first_entry, first_entry + 1, 0),
                first_rate=first_rate,
                last_rate=last_rate,
            ),
            table(bin=owners, cap=dim_caps, code=codes, probability=probabilities, repair_rate=repair_rates),
            table(
                bin=ints([victim for own in entries for victim, _ in own]),
                probability=floats([chance for own in entries for _, chance in own]),
                following=following,
            ),
            table(failed=ints([clause.failed for clause in self.clauses]), cap=ints(clause_caps)),
            np.concatenate(rates),
            self.target.profile,
        )
        return Lumping(
            lumps, self.bin_of_near, self.bin_of_profile, slots, self._fewest_states(caps, clause_caps)
        )

    def _fewest_states(self, caps: Ints, clause_caps: list[int]) -> float:
        size = float(np.prod(caps[self.clause_of == OUTSIDE] + 1.0))
        for position, cap in enumerate(clause_caps):
            ways = np.ones(1)
            for own in caps[self.clause_of == position]:
                ways = np.convolve(ways, np.ones(own + 1))[: cap + 1]
            size *= ways.sum()
        return size

    def _mean(self, values: Floats, bin_: _Bin) -> Floats:
        rates = self.traits.rates[bin_.groups]
        return floats(rates @ values[bin_.groups] / rates.sum() if rates.any() else values[bin_.groups[0]])

    def _tail(self, work: float, units: int, held: int, others: int) -> int:
        """How many more of `units` may be down, on top of `held` of them and `others` elsewhere."""
        more = np.arange(min(units - held, _HIGHEST_CAP))
        down = held + others + more + 1
        steps = work * (1 - (held + more) / units) / (held + more + 1) * down / np.minimum(down, self.crews)
        logs = np.concatenate([[0.0], np.cumsum(np.log(np.maximum(steps, 1e-300)))])
        return int(np.flatnonzero(logs >= logs.max() + math.log(self.target.tail))[-1])

    def _clause_cap(self, position: int) -> int:
        own, clause = self.clause_of == position, self.clauses[position]
        units = int(self.units[own].sum())
        return clause.failed + 1 + self._tail(self.work[own].sum(), units, clause.failed, 0)

    def _bin_caps(self, clause_caps: list[int]) -> Ints:
        outside = self.clause_of == OUTSIDE
        caps = ints([0 if clause == OUTSIDE else clause_caps[clause] for clause in self.clause_of])
        # With a crew for every unit, the others matter to a cut only in deciding when all is up.
        matters = self.target.home < 0 or self.crews < self.traits.model.units
        if outside.any() and matters:
            work = self.work[outside].sum()
            most = self.target.reach + self._tail(
                work, int(self.units[outside].sum()), 0, self.target.cut.size
            )
            expected = most * self.work[outside] / max(work, 1e-300)
            caps[outside] = np.maximum(np.minimum(np.ceil(expected + 3 * np.sqrt(expected)), most), 2)
        return np.minimum(caps, self.units)

    def _dimensions(self, caps: Ints) -> tuple[Ints, list[tuple[int, int, float, float]]]:
        slots = np.zeros((len(self.bins), 1 + MOST_SPEEDS), np.int64)
        dims: list[tuple[int, int, float, float]] = []
        for position, (bin_, cap) in enumerate(zip(self.bins, caps.tolist(), strict=True)):
            chances = self._mean(self.traits.chance_by_speed, bin_)
            times = self._mean(self.traits.time_by_speed, bin_)
            slots[position] = len(dims)
            if not self.detail.jobs or not (self.queues or np.count_nonzero(chances) > 1):
                dims.append((position, cap, 1.0, 1 / (times.sum() or 1.0)))
                continue
            dims.append((position, cap, 0.0, 0.0))
            slots[position, 1:] = len(dims)
            for speed in np.flatnonzero(chances):
                slots[position, 1 + speed] = len(dims)
                dims.append((position, cap, chances[speed], chances[speed] / times[speed]))
        return slots, dims

    def _entries(self, bin_: _Bin) -> list[tuple[int, float]]:
        model = self.traits.model
        entries = model.groups[bin_.groups[0]].propagates if bin_.cause else ()
        victims = [(model.index[entry.to], entry.probability) for entry in entries]
        return [
            (self.bin_of_near.get(g, self.bin_of_profile[self.traits.profiles[g]]), p) for g, p in victims
        ]

    def _rates(self, position: int, count: int) -> Floats:
        traits, groups, failed = self.traits, self.bins[position].groups, np.arange(count)
        modelled = [int(bin_.groups[0]) for bin_ in self.near if bin_.cause]
        explained = sum(traits.causes.get(g, {}).get(c, 0.0) for c in modelled for g in groups.tolist())
        own = traits.own_rates[groups].sum()
        # Propagation that the chain does not follow counts as plain failure.
        struck = max(traits.rates[groups].sum() - own - explained, 1e-9 * explained)
        if len(groups) == 1:
            return floats([traits.model.groups[groups[0]].rate_with(down) + struck for down in range(count)])
        # The units that fail first are mostly those with high rates.
        drop = traits.own_rates[groups] @ traits.first_drop[groups] / own if own else 0.0
        return floats(
            np.maximum(own - drop * failed, 0.2 * own * (1 - failed / self.units[position])) + struck
        )
