"""All that is remembered of one stream's samples."""

from dataclasses import dataclass

import numpy as np

from engine.jit import Floats
from engine.stats.moments import Moments
from engine.stats.weights import Weights


@dataclass(frozen=True)
class Tally:
    totals: tuple[int, ...]
    moments: Moments  # a row for each of `totals`
    weights: Weights  # of the total that the run's measure is most sensitive to, where this stream has it
    cycles: int
    events: int
    unlisted_hits: int

    @classmethod
    def of(
        cls,
        totals: tuple[int, ...],
        watched: int,
        samples: Floats,
        cycles_per_sample: int = 1,
        events: int = 0,
        unlisted_hits: int = 0,
    ) -> "Tally":
        """`samples` has a row for every total, by its number."""
        weights = Weights.of(samples[watched] if watched in totals else np.empty(0))
        cycles = samples.shape[1] * cycles_per_sample
        return cls(totals, Moments.of(samples[list(totals)]), weights, cycles, events, unlisted_hits)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.totals,
            self.moments + other.moments,
            self.weights + other.weights,
            self.cycles + other.cycles,
            self.events + other.events,
            self.unlisted_hits + other.unlisted_hits,
        )

    @property
    def count(self) -> int:
        return self.moments.count

    def mean(self, total: int) -> float:
        return self.moments.mean(self.totals.index(total))

    def relative_covariance(self, total: int, other: int) -> float:
        return self.moments.relative_covariance(self.totals.index(total), self.totals.index(other))

    def effective_samples(self, total: int) -> float:
        return self.moments.effective_samples(self.totals.index(total))
