"""Which groups a cut's small model counts together, and up to how many failed units.

The groups of the cut go into bins by likeness, the few that propagate into it each alone, and all
others by profile.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.jit import Floats, Ints, floats, ints
from engine.schemes.auto.traits import Traits, cluster
from engine.structure.cut import Clause, Cut

OUTSIDE = -1
_MOST_CAUSES, _MOST_BINS_PER_CLAUSE, _HIGHEST_CAP = 4, 12, 4000


class Target(NamedTuple):
    """What a chain is to describe, and how well."""

    cut: Cut
    profile: Floats  # where there is no cut: the chance to be down, by failed units
    home: int  # a walk ends at this many failed units in the cut; -1 where it ends at all-up
    propagation: bool
    tail: float  # the share of time that its truncation may leave out
    reach: int = 0  # failed units outside the cut that it must cover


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
    Detail(0.6, False, False),
    Detail(1, False, False),
    Detail(math.inf, False, False),
    Detail(math.inf, False, False, clauses=False),
)


class Bin(NamedTuple):
    groups: Ints
    clause: int
    cause: bool = False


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

    def _causes(self) -> list[int]:
        """The groups that propagate most into the cut, its own first."""
        in_cut, pull = self.target.cut.groups, dict[int, float]()
        for victim in in_cut if self.target.propagation and self.detail.clauses else ():
            for cause, rate in self.traits.causes.get(victim, {}).items():
                pull[cause] = pull.get(cause, 0.0) + rate
        return sorted(pull, key=lambda cause: (cause not in in_cut, -pull[cause]))[:_MOST_CAUSES]

    def _near_bins(self) -> list[Bin]:
        traits, causes = self.traits, self._causes()
        clause_of = {group: at for at, clause in enumerate(self.clauses) for group in clause.groups}
        bins = [Bin(ints([cause]), clause_of.get(cause, OUTSIDE), True) for cause in causes]
        for position, clause in enumerate(self.clauses):
            groups = ints([group for group in clause.groups if group not in causes])
            # Where only some of a pool must fail, its seldom failing groups hardly matter.
            partial = clause.failed < traits.counts[list(clause.groups)].sum()
            importance = traits.work[groups] if partial else None
            sets = cluster(traits.features[groups], importance, self.detail.tolerance, _MOST_BINS_PER_CLAUSE)
            bins += [Bin(groups[rows], position) for rows in sets if len(rows)]
        return bins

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
