"""What the exact solvers return, and how large a model they take."""

from dataclasses import dataclass, field

from engine.errors import InputError
from engine.model.system import Parameter
from engine.notebook_hook import ShownInNotebooks
from engine.results import Interval, Subject

MAX_STATES = 120_000
SMALLEST_VALUE = 1e-300  # below it, floating-point numbers soon begin to lose digits

Rates = tuple[tuple[str, Parameter], ...]  # entries of `Model.parameters`
Elasticities = dict[tuple[str, Parameter], float]


@dataclass(frozen=True)
class Solution(ShownInNotebooks):
    """A measure's exact value, and how it was found.

    `lower` and `upper` are proven bounds. They are given only where the Markov chain had to be truncated,
    and `value` is then their middle. `states` counts the chain's states, or the nodes in the widest level
    of the decision diagram.
    """

    value: float
    method: str
    states: int
    lower: float | None = None
    upper: float | None = None
    subject: Subject | None = field(default=None, compare=False, repr=False)  # set by the Python API

    @property
    def interval(self) -> Interval:
        """The value between its proven bounds, which equal it where nothing was truncated."""
        if self.lower is None or self.upper is None:
            return Interval(self.value, self.value, self.value, 0.0)
        width = (self.upper - self.lower) / (2 * self.value) if self.value else None
        return Interval(self.value, self.lower, self.upper, width)


class TooSmallError(InputError):
    def __init__(self) -> None:
        super().__init__(f"the answer rests on a chance below about {SMALLEST_VALUE:g}, too small to compute")
