"""What a study is made from, whether a form, the command line or the store asks for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from engine.analysis.studies.parameters import Swept, largest_multiplier
from engine.errors import InputError
from engine.model.document import Document, model_from_document
from engine.model.limits import MAX_UNITS
from engine.model.system import Model
from engine.settings import Settings

MOST_POINTS = 50
USUAL_DESIGNS, MOST_DESIGNS = 200, 2_000  # that a search for the cheapest may run
_NEAR_ONE = 0.02  # a point within this share of a step from 1 is moved to exactly 1


@dataclass(frozen=True)
class Multipliers:
    """A range of multipliers. A sweep of a threshold takes its ends as the values themselves."""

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
        """The multipliers in rising geometric progression, rounded to the digits that tell them apart."""
        low, high = sorted(map(math.log, (self.first, self.last)))
        step = (high - low) / (self.points - 1)
        digits = max(3, math.ceil(-math.log10(step)) + 1)
        logs = (low + at * step for at in range(1, self.points - 1))
        inner = (1.0 if abs(log) < _NEAR_ONE * step else float(f"{math.exp(log):.{digits}g}") for log in logs)
        return sorted({self.first, self.last, *inner})

    def whole_numbers(self) -> list[float]:
        """Evenly spaced counts from one end to the other: as many as `points`, if the range has so many."""
        low, high = sorted((self.first, self.last))
        if low % 1 or high % 1 or high > MAX_UNITS:
            raise InputError(f"a threshold is a whole number of units, from 1 to {MAX_UNITS:,}")
        return sorted(
            {float(round(low + (high - low) * at / (self.points - 1))) for at in range(self.points)}
        )


# Alexopoulos and Shultes, table 4: the powers of 1.1 from −7 to 3.
PAPERS_RANGE = Multipliers(0.513, 1.331, 11)


def range_for(model: Model, parameter: Swept, owners: Sequence[str], usual: Multipliers) -> Multipliers:
    """The range that a sweep starts from: the `usual` one, cut short where a chance would pass 100%."""
    if parameter == "start_at":
        last = max(5, 2 * max(pool.start_at for pool in model.crew_pools))
        return Multipliers(1, last, min(last, usual.points))
    largest = largest_multiplier(model, parameter, owners)
    return usual if usual.last <= largest else replace(usual, last=math.floor(100 * largest) / 100)


StudyKind = Literal["rates", "crews", "stock", "upgrades", "costs", "designs", "rarity", "coverage"]

# The fields that each kind reads, besides the document and the entrants.
PARTICULARS: dict[StudyKind, tuple[str, ...]] = {
    "rates": ("multipliers", "rate", "groups"),
    "crews": ("target", "pool"),
    "stock": ("target", "stock"),
    "upgrades": ("groups",),
    "costs": ("target", "most_extra", "most_designs"),
    "designs": ("against",),
    "rarity": ("multipliers",),
    "coverage": ("seeds",),
}


@dataclass(frozen=True, kw_only=True)
class StudyRequest:
    kind: StudyKind
    document: Document
    entrants: tuple[Settings, ...]  # how each run is made; only rarity and coverage take several
    multipliers: Multipliers = PAPERS_RANGE
    rate: Swept = "failure"  # the parameter that a sweep varies
    groups: tuple[str, ...] = ()  # or the common causes, stocks or pool whose parameter that is
    target: str = ""  # as typed
    pool: str | None = None
    stock: str | None = None
    most_extra: int | None = None  # of each priced item; None for the usual limits
    most_designs: int = USUAL_DESIGNS
    against: Document | None = None
    seeds: int = 200

    @property
    def documents(self) -> list[Document]:
        return [self.document] if self.against is None else [self.document, self.against]

    @cached_property
    def models(self) -> list[Model]:
        return [model_from_document(document) for document in self.documents]

    @property
    def model(self) -> Model:
        return self.models[0]

    def reseeded(self, shift: int) -> "StudyRequest":
        return replace(self, entrants=tuple(replace(each, seed=each.seed + shift) for each in self.entrants))
