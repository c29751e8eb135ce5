"""What is known so far of one service: its figures, how each was had, and whether it meets its target."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.measures import STATIC
from engine.model.system import Service
from engine.results import Doubt, Interval, Result, Sensitivity

# "bounds" are proven by the exact solver from part of the chain, and "auto" is a run of that scheme.
Method = Literal["exact", "bounds", "auto"]
# A measure that comes with another's run is left at that if it is within this many times the precision.
BY_THE_WAY = 2
WITHIN_A_YEAR = "unreliability"  # in an answer, this measure's horizon is always a year
TargetVerdict = Literal["meets", "misses", "too close to call"]


@dataclass(frozen=True)
class Figure:
    """One measure's value, with its interval. An exact one has equal ends."""

    interval: Interval
    method: Method
    trusted: bool = True
    warnings: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()  # those behind the warnings of a run that did not fail

    @classmethod
    def exactly(cls, value: float, *warnings: str) -> "Figure":
        return cls(Interval(value, value, value, 0.0), "exact", True, warnings)

    @classmethod
    def from_run(cls, result: Result, measure: str) -> "Figure":
        warnings = (result.error,) if result.error else tuple(result.warnings)
        doubts = () if result.error else result.doubts
        return cls(result.measures.get(measure, Interval()), "auto", result.trusted, warnings, doubts)


@dataclass(frozen=True)
class ServiceAnswer:
    service: Service
    figures: Mapping[str, Figure] = field(default_factory=dict)  # by measure; empty until its turn comes
    settled: bool = False  # no more work will be done on it
    has_no_long_run: bool = False  # some parts are never repaired, so there is no downtime per year

    @property
    def down(self) -> Figure | None:
        """The share of the time that it is down; in a model without rates, its chance to be down."""
        figure = self.figures.get("unavailability") or self.figures.get(STATIC)
        return figure if figure and figure.interval.estimate is not None else None

    @property
    def lead(self) -> Figure | None:
        """The figure that the answer leads with: `down`, or the MTTF of a model that has no long run."""
        mttf = self.figures.get("mttf") if self.has_no_long_run else None
        return mttf if mttf and mttf.interval.estimate is not None else self.down

    @property
    def method(self) -> str:
        """Such as `exact`, `auto`, or `exact+auto` where only some of the figures are exact."""
        return "+".join(dict.fromkeys(figure.method for figure in self.figures.values()))

    @property
    def trusted(self) -> bool:
        return self.lead is not None and all(figure.trusted for figure in self.figures.values())

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(line for figure in self.figures.values() for line in figure.warnings))

    @property
    def verdict(self) -> TargetVerdict | None:
        """By the whole interval. None with no target, or with no unavailability that can be believed."""
        target, down = self.service.target, self.down
        if target is None or down is None or not down.trusted:
            return None
        if (down.interval.high or 0) <= target.unavailability:
            return "meets"
        return "misses" if (down.interval.low or 0) > target.unavailability else "too close to call"


def about_as_weak(weaker: Sensitivity, other: Sensitivity) -> bool:
    """Whether the other's elasticity may be as large, or so nearly that two digits would hardly show it."""
    return (other.elasticity.high or 0) >= 0.99 * (weaker.elasticity.low or 0)


def worst_first(answers: list[ServiceAnswer]) -> list[ServiceAnswer]:
    """Those that miss their targets, by how far; then the close calls; then the rest by their downtime.

    Without a long run, the shortest MTTF comes first.
    """

    def badness(answer: ServiceAnswer) -> tuple[int, float]:
        if answer.has_no_long_run:
            return 0, -(answer.lead.interval.estimate or 0.0) if answer.lead else -math.inf
        down, target = answer.down.interval.estimate or 0.0 if answer.down else -1.0, answer.service.target
        if target and answer.verdict in ("misses", "too close to call"):
            return 2 if answer.verdict == "misses" else 1, down / target.unavailability
        return 0, down

    return sorted(answers, key=badness, reverse=True)
