"""What the exact solvers return, and how large a model they take."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.model.system import Rate

MAX_STATES = 120_000
SMALLEST_VALUE = 1e-300  # below it, floating-point numbers soon begin to lose digits

Rates = tuple[tuple[str, Rate], ...]  # each with its group's id
Elasticities = dict[tuple[str, Rate], float]


@dataclass(frozen=True)
class Solution:
    """`lower` and `upper` are proven bounds, given only where the chain had to be truncated.

    `states` counts those of the chain, or of the diagram's widest level.
    """

    value: float
    method: str
    states: int
    lower: float | None = None
    upper: float | None = None


class TooSmallError(InputError):
    def __init__(self) -> None:
        super().__init__(f"the answer rests on a chance below about {SMALLEST_VALUE:g}, too small to compute")
