"""Sums of the totals' derivatives, kept apart in a few dozen independent folds of the samples.

A large model has thousands of derivatives. The spread between folds gives an interval for any function
of them, at far less cost than their covariances would have.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Floats, Ints
from engine.sampling.scores import FAILURE, Scores, chunk_start, most_chunks


class Ratio(NamedTuple):
    """The ratio of two sums over the folds, with the residuals that give its variance by the delta method."""

    value: Floats
    residuals: Floats  # by fold first; their squares add up to the variance

    @classmethod
    def of(cls, top: Floats, bottom: Floats) -> "Ratio":
        """The ratio of `top`, which has an array for each fold, to `bottom`, which has a number for each."""
        top, shares = top / bottom.sum(), bottom / bottom.sum()
        value = top.sum(axis=0)
        return cls(value, top - np.multiply.outer(shares, value))


@dataclass(frozen=True)
class Folds:
    """One stream's sums, by fold. Those of batches add up to those of the run."""

    counts: Floats  # samples, by fold
    totals: Floats  # by total and fold
    slopes: Floats  # by total, fold, group and rate
    by_cut: Floats  # by fold and rank: what each likely cut collected
    hits_with: Ints  # see `Scores`

    @classmethod
    def of(cls, scores: Scores, totals: tuple[int, ...], full_rates: Floats, number: int) -> "Folds":
        """The folds of one batch. A batch too small to fill them all fills those that its `number` picks."""
        folds, chunks, samples = most_chunks(len(full_rates)), len(scores.sums), scores.samples.shape[1]
        starts = np.array([chunk_start(chunk, chunks, samples) for chunk in range(chunks)], np.int64)
        places = (number * chunks + np.arange(chunks)) % folds
        kept = cls(
            np.zeros(folds),
            np.zeros((len(totals), folds)),
            np.zeros((len(totals), folds, len(full_rates), 2)),
            np.zeros((folds, scores.by_cut.shape[1])),
            scores.hits_with[:-1],
        )
        kept.counts[places] = np.diff(starts, append=samples)
        kept.by_cut[places] = scores.by_cut
        for row, total in enumerate(totals if samples else ()):
            own = scores.sums[..., total]
            own[:, :-1, FAILURE] += np.outer(own[:, -1, FAILURE], full_rates)
            kept.slopes[row, places] = own[:, :-1]
            kept.totals[row, places] = np.add.reduceat(scores.samples[total], starts)
        return kept

    def __add__(self, other: "Folds") -> "Folds":
        return Folds(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))

    def summed(self, sets: Sequence[Sequence[int]]) -> "Folds":
        """The folds for changing several parameters at once: a row for each set of rows, with their sum."""
        slopes = np.stack([self.slopes[:, :, rows].sum(axis=2) for rows in sets], axis=2)
        hits_with = np.array([self.hits_with[list(rows)].max() for rows in sets])
        return replace(self, slopes=slopes, hits_with=hits_with)

    @property
    def freedom(self) -> float:
        """Degrees of freedom, which are fewer while the folds differ in size."""
        return float(self.counts.sum() ** 2 / max(self.counts @ self.counts, 1.0)) - 1

    def variance(self, residuals: Floats) -> Floats:
        return np.array(np.einsum("f...,f...->...", residuals, residuals) * (1 + 1 / self.freedom))

    def elasticities(self, row: int) -> Ratio:
        """The elasticities of one total, by group and rate."""
        return Ratio.of(self.slopes[row], self.totals[row])

    def relative_residuals(self, row: int) -> Floats:
        """By fold, the residuals of one total's mean, in units of that mean."""
        mean = Ratio.of(self.totals[row], self.counts)
        return mean.residuals / mean.value
