"""A range of multipliers on rates."""

import math
from dataclasses import dataclass

from engine.errors import InputError

MOST_POINTS = 50
_NEAR_ONE = 0.02  # of the step between two points


@dataclass(frozen=True)
class Multipliers:
    first: float
    last: float
    points: int

    def __post_init__(self) -> None:
        if not (0 < self.first < math.inf and 0 < self.last < math.inf):
            raise InputError("a multiplier must be above zero, and finite")
        if math.isclose(self.first, self.last):
            raise InputError("the two ends of the range must differ")
        if not 2 <= self.points <= MOST_POINTS:
            raise InputError(f"a study takes 2 to {MOST_POINTS} points, not {self.points}")

    def spaced(self) -> list[float]:
        """In equal proportion, rising, and cut to the digits that tell them apart."""
        low, high = sorted(map(math.log, (self.first, self.last)))
        step = (high - low) / (self.points - 1)
        digits = max(3, math.ceil(-math.log10(step)) + 1)
        logs = (low + at * step for at in range(1, self.points - 1))
        inner = (1.0 if abs(log) < _NEAR_ONE * step else float(f"{math.exp(log):.{digits}g}") for log in logs)
        return sorted({self.first, self.last, *inner})


# Alexopoulos and Shultes, table 4: the powers of 1.1 from −7 to 3.
PAPERS_RANGE = Multipliers(0.513, 1.331, 11)
