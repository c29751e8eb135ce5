"""Which groups a cut's small model counts together, and up to how many failed units.

The groups of the cut go into bins by likeness, and all others by profile.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, floats, ints
from engine.schemes.auto.traits import RARE, Traits, cluster
from engine.structure.cut import Clause, Cut

OUTSIDE = -1
_MOST_BINS_PER_CLAUSE, _HIGHEST_CAP = 12, 4000


class Target(NamedTuple):
    """What a chain is to describe, and how well."""

    cut: Cut
    profile: Floats  # where there is no cut: the chance to be down, by failed units
    home: int  # a walk ends at this many failed units in the cut; -1 where it ends at all-up
    tail: float  # the share of time that its truncation may leave out
    reach: int = 0  # failed units outside the cut that it must cover


class Detail(NamedTuple):
    tolerance: float  # spread of log rates allowed within a bin of the cut
    profiles: bool  # outside groups are told apart
    jobs: bool  # waiting units, and speeds of repair, are told apart
    clauses: bool = True


def details(traits: Traits) -> tuple[list[Detail], list[Detail]]:
    """From fine to coarse: those that leave no likely way to fail unsteered, and then the rough ones."""
    rough = [Detail(1, False, False), Detail(math.inf, False, False), Detail(math.inf, False, False, False)]
    if traits.slow_rarity > 1:
        return [Detail(tolerance, True, True) for tolerance in (0, 0.1, 0.3, 1)], rough
    with_jobs = [
        Detail(0, True, True),
        Detail(0.1, True, True),
        Detail(0.1, False, True),
        Detail(0.3, False, True),
    ]
    without = [Detail(0.1, True, False), Detail(0.3, True, False), Detail(0.3, False, False)]
    return [*with_jobs, *without, Detail(0.6, False, False), rough[0]], rough[1:]


class Bin(NamedTuple):
    groups: Ints
    clause: int


class Binning:
    def __init__(self, traits: Traits, target: Target, detail: Detail) -> None:
        self.traits, self.target, self.detail = traits, target, detail
        self.clauses = self._merged_clauses()
        self.near = self._near_bins()
        self.outside = self._outside_bins()
        self.bins = self.near + self.outside
        self.clause_of = ints([bin_.clause for bin_ in self.bins])
        self.units = ints([traits.counts[bin_.groups].sum() for bin_ in self.bins])
        self._work = floats([traits.work[bin_.groups].sum() for bin_ in self.bins])
        self.clause_caps = [self._clause_cap(position) for position in range(len(self.clauses))]
        self.caps = self._bin_caps()

    @property
    def shape(self) -> tuple[int, int, int, bool]:
        """The same for two levels of detail that come to the same thing."""
        return len(self.near), len(self.outside), len(self.clauses), self.detail.jobs

    def blind_spot(self) -> float:
        """The rarest draw that may matter, and that this binning leaves to chance: one in how many, or 1."""
        traits = self.traits
        worst = (
            1.0
            if self.detail.jobs and self.detail.profiles and self.detail.tolerance <= 1
            else traits.slow_rarity
        )
        for bin_ in self.near:
            if self._fails_whole(self.clauses[bin_.clause]) or not self.detail.clauses:
                unit_rates = (traits.rates / traits.counts)[bin_.groups]
                worst = max(worst, float(unit_rates.max() / unit_rates.min()))
        return worst if worst > RARE else 1.0

    def fewest_states(self) -> float:
        size = float(np.prod(self.caps[self.clause_of == OUTSIDE] + 1.0))
        for position, cap in enumerate(self.clause_caps):
            ways = np.ones(1)
            for own in self.caps[self.clause_of == position]:
                ways = np.convolve(ways, np.ones(own + 1))[: cap + 1]
            size *= ways.sum()
        return size

    def _merged_clauses(self) -> list[Clause]:
        """Groups that must fail whole can share a clause, and so a bin, with no loss."""
        joined: list[Clause] = []
        apart: list[Clause] = []
        for clause in self.target.cut.clauses:
            group = self.traits.model.groups[clause.groups[0]]
            whole = len(clause.groups) == 1 and clause.failed == group.count == group.active
            (joined if whole or not self.detail.clauses else apart).append(clause)
        groups = tuple(group for clause in joined for group in clause.groups)
        return [Clause(groups, sum(clause.failed for clause in joined)), *apart] if joined else apart

    def _near_bins(self) -> list[Bin]:
        traits, bins = self.traits, []
        for position, clause in enumerate(self.clauses):
            groups = ints(clause.groups)
            importance = None if self._fails_whole(clause) else traits.work[groups]
            features = traits.features[groups]
            if not self.target.cut.groups.isdisjoint(traits.causes):
                struck = [
                    np.log(traits.rates[g] / (traits.own_rates[g] or traits.rates[g] * 1e-3)) for g in groups
                ]
                features = np.column_stack([features, struck])
            sets = cluster(features, importance, self.detail.tolerance, _MOST_BINS_PER_CLAUSE)
            bins += [Bin(groups[rows], position) for rows in sets]
        return bins

    def _fails_whole(self, clause: Clause) -> bool:
        """Where only some of a pool must fail, its seldom failing groups hardly matter."""
        return bool(clause.failed == self.traits.counts[list(clause.groups)].sum())

    def _outside_bins(self) -> list[Bin]:
        labels = np.where(self.traits.can_fail, self.traits.profiles * self.detail.profiles, -1)
        for bin_ in self.near:
            labels[bin_.groups] = -1
        used = np.flatnonzero(np.bincount(labels + 1)[1:])
        return [Bin(np.flatnonzero(labels == label), OUTSIDE) for label in used]

    def _tail(self, work: float, units: int, held: int, others: int) -> int:
        """How many more of `units` may be down, on top of `held` of them and `others` elsewhere."""
        own = held + 1 + np.arange(min(units - held, _HIGHEST_CAP))
        queueing = (own + others) / np.minimum(own + others, self.traits.model.working_crews)
        steps = work * (1 - (own - 1) / units) / own * queueing
        logs = np.concatenate([[0.0], np.cumsum(np.log(np.maximum(steps, 1e-300)))])
        return int(np.flatnonzero(logs >= logs.max() + math.log(self.target.tail))[-1])

    def _clause_cap(self, position: int) -> int:
        own, failed = self.clause_of == position, self.clauses[position].failed
        return failed + 1 + self._tail(self._work[own].sum(), int(self.units[own].sum()), failed, 0)

    def _bin_caps(self) -> Ints:
        model, outside = self.traits.model, self.clause_of == OUTSIDE
        caps = ints([0 if clause == OUTSIDE else self.clause_caps[clause] for clause in self.clause_of])
        # With a crew for every unit, the others matter to a cut only in deciding when all is up.
        if outside.any() and (self.target.home < 0 or model.working_crews < model.units):
            work, units = self._work[outside].sum(), int(self.units[outside].sum())
            most = self.target.reach + self._tail(work, units, 0, self.target.cut.size)
            expected = most * self._work[outside] / max(work, 1e-300)
            caps[outside] = np.maximum(np.minimum(np.ceil(expected + 3 * np.sqrt(expected)), most), 2)
        return np.minimum(caps, self.units)
