"""Likelihood-ratio derivatives of the totals, with respect to the logarithm of every group's rates.

A path's score for one rate is its number of moves at that rate, less the chance that each state on the
way had of such a move. The derivative of a total is whatever it collects times the score so far.
Turned around, each change of a score counts with all that is collected after it: with the total at the
path's end, less the total now. So a step touches only the groups that have a unit down.

Paths nest. One that branches off another, such as a walk from a plain run, has scores of its own.

Every hook takes the batch's scores, and is compiled away where those are None.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.jit import inlined
from engine.jit.arrays import Floats, Ints, Record, Records, record, table
from engine.measures import CYCLE_TOTALS, Total
from engine.model.system import Model

FAILURE, REPAIR = 0, 1
RANKED_CUTS = 40
_TOTALS, _HIT = len(CYCLE_TOTALS), int(Total.HIT)
_DEEPEST, _LARGE_MODEL = 3, 200  # nested paths; and the groups from which a model gets fewer chunks
_END, _ABSENT = -1, -2  # in a path's linked list of groups: no next one, and not listed


class Scores(NamedTuple):
    """A batch's derivatives so far, and the scores of its open paths.

    The samples fall into *chunks*, each with sums of its own, which become folds. The row after the groups'
    holds what they all share: the score of an all-up failure rate of 1.
    """

    samples: Floats  # the batch's
    sums: Floats  # by chunk, group, rate and total
    by_cut: Floats  # by chunk and rank
    hits_with: Ints  # by group: failed paths on which it lost a unit
    paths: Records  # by depth: first (of its listed groups), hits (at its start)
    entries: Records  # by depth and group: failure, repair (the scores), next (listed group)
    now: Record


@lru_cache(maxsize=16)
def score_places(model: Model) -> dict[tuple[str, str], tuple[int, int]]:
    """The row and the column of each of `Model.parameters`, in the scores and in all that is made from them.

    Each group has a row for its two rates. Every other parameter has one to itself, after those.
    """
    rates, others = model.rates_in_use, model.parameters[len(model.rates_in_use) :]
    places: dict[tuple[str, str], tuple[int, int]] = {
        (name, rate): (model.index[name], REPAIR if rate == "repair" else FAILURE) for name, rate in rates
    }
    return places | {key: (len(model.groups) + at, FAILURE) for at, key in enumerate(others)}


def score_rows(model: Model) -> int:
    return len(model.groups) + len(model.parameters) - len(model.rates_in_use)


def most_chunks(groups: int) -> int:
    return 64 if groups < _LARGE_MODEL else 32


def new_scores(samples: Floats, groups: int) -> Scores:
    chunks = min(most_chunks(groups), samples.shape[1])
    entries = table(failure=np.zeros(_DEEPEST * (groups + 1)), repair=0.0, next=_ABSENT)
    return Scores(
        samples,
        np.zeros((chunks, groups + 1, 2, _TOTALS)),
        np.zeros((chunks, RANKED_CUTS)),
        np.zeros(groups + 1, np.int64),
        table(first=[_END] * _DEEPEST, hits=0.0),
        entries.reshape(_DEEPEST, -1),
        record(sample=0, chunk=0, depth=-1),
    )


@inlined
def chunk_start(chunk: int, chunks: int, samples: int) -> int:
    return -(-chunk * samples // chunks)


@inlined
def open_path(scores: Scores | None, sample: int) -> None:
    """Begin a path with scores of zero, inside any that is open."""
    if scores is not None:
        now = scores.now
        now.sample, now.chunk = sample, sample * len(scores.sums) // scores.samples.shape[1]
        now.depth += 1
        scores.paths[now.depth].hits = scores.samples[_HIT, sample]


@inlined
def close_path(scores: Scores | None) -> None:
    """End the innermost path, and book its scores against the totals as they now stand."""
    if scores is not None:
        now = scores.now
        path = scores.paths[now.depth]
        has_failed = scores.samples[_HIT, now.sample] > path.hits
        while path.first != _END:
            entry = scores.entries[now.depth, path.first]
            _book(scores, path.first, entry.failure, entry.repair)
            scores.hits_with[path.first] += has_failed
            path.first = entry.next
            entry.failure, entry.repair, entry.next = 0.0, 0.0, _ABSENT
        now.depth -= 1


@inlined
def credit_cut(scores: Scores | None, rank: int, amount: float) -> None:
    """Note what a walk collected for the likely cut of this rank."""
    if scores is not None and rank < RANKED_CUTS:
        scores.by_cut[scores.now.chunk, rank] += amount


@inlined
def spread(scores: Scores | None, spot: float) -> float:
    """A uniform number, moved into this sample's own slice, so that a chunk covers [0, 1) evenly."""
    if scores is None:
        return spot
    now, chunks, samples = scores.now, len(scores.sums), scores.samples.shape[1]
    start, stop = chunk_start(now.chunk, chunks, samples), chunk_start(now.chunk + 1, chunks, samples)
    return float((now.sample - start + spot) / (stop - start))


@inlined
def add_scores(scores: Scores, group: int, failure: float, repair: float) -> None:
    """Change the open path's scores for one group. What was collected before now is booked against that."""
    path, entry = scores.paths[scores.now.depth], scores.entries[scores.now.depth, group]
    if entry.next == _ABSENT:
        entry.next, path.first = path.first, group
    entry.failure += failure
    entry.repair += repair
    _book(scores, group, -failure, -repair)


@inlined
def _book(scores: Scores, group: int, failure: float, repair: float) -> None:
    """Add these scores, times each total of the sample so far, to the chunk's derivatives."""
    chunk, sample = scores.now.chunk, scores.now.sample
    for total in range(_TOTALS):
        collected = scores.samples[total, sample]
        if collected > 0:
            scores.sums[chunk, group, FAILURE, total] += failure * collected
            scores.sums[chunk, group, REPAIR, total] += repair * collected
