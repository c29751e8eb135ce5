"""How many more failures the system is from down, and which groups lie on the shortest ways."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Record, Records, ints, record, spans, table
from engine.jit import routine
from engine.model.system import Model
from engine.structure.cut_table import CutTable, build_cut_table
from engine.structure.cuts import smallest_cuts

# Distances are measured to this many of the smallest cuts. Any list leaves a scheme unbiased.
MOST_CUTS = 1000


class Distances(NamedTuple):
    cuts: CutTable
    groups: Records  # seen (failed units as last counted), nearest, restores, first, last (its clauses)
    clauses_of: Ints
    lacking: Ints  # by clause; negative when it holds with units to spare
    gaps: Ints  # by cut
    now: Record  # distance


def distance_tracker(model: Model) -> tuple[Callable[[], Distances], float]:
    """A maker of trackers that start from all-up, and what one update costs in crude events."""
    cuts = build_cut_table(smallest_cuts(model, MOST_CUTS))
    clause_of_member = np.repeat(np.arange(len(cuts.clauses)), cuts.clauses["last"] - cuts.clauses["first"])
    clauses_of = clause_of_member[np.argsort(cuts.members, kind="stable")]
    first, last = spans(np.bincount(cuts.members, minlength=len(model.groups)))

    def new() -> Distances:
        groups = table(seen=0, nearest=False, restores=False, votes=0, first=first, last=last)
        lacking, gaps = ints(cuts.clauses["failed"]), ints(cuts.cuts["size"])
        return Distances(cuts, groups, clauses_of, lacking, gaps, record(distance=0))

    return new, 3 + (len(cuts.cuts) + 3 * len(model.groups)) / 30


@routine
def update_distances(distances: Distances, groups: Records) -> None:
    """A group is `nearest` if its failure shortens the way, and `restores` if its repair lengthens it."""
    for group in range(len(groups)):
        tracked = distances.groups[group]
        tracked.nearest, tracked.votes = False, 0
        if tracked.seen != groups[group].failed:
            _count_change(distances, tracked, groups[group].failed)
    distance = distances.gaps[0]
    for gap in distances.gaps:
        distance = min(distance, gap)
    shortest_ways = 0
    for cut in range(len(distances.gaps)):
        if distances.gaps[cut] == distance:
            shortest_ways += 1
            _mark(distances, distances.cuts.cuts[cut])
    for group in range(len(groups)):
        distances.groups[group].restores = distances.groups[group].votes == shortest_ways
    distances.now.distance = distance


@routine
def _count_change(distances: Distances, tracked: Record, failed: int) -> None:
    for position in range(tracked.first, tracked.last):
        clause = distances.clauses_of[position]
        before = distances.lacking[clause]
        after = distances.lacking[clause] = before - (failed - tracked.seen)
        distances.gaps[distances.cuts.clauses[clause].cut] += max(after, 0) - max(before, 0)
    tracked.seen = failed


@routine
def _mark(distances: Distances, cut: Record) -> None:
    for position in range(cut.first, cut.last):
        clause = distances.cuts.clauses[position]
        for member in range(clause.first, clause.last):
            tracked = distances.groups[distances.cuts.members[member]]
            tracked.nearest |= distances.lacking[position] > 0
            tracked.votes += distances.lacking[position] >= 0
