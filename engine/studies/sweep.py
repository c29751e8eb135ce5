"""A measure against a multiplier on the failure or repair rates of some groups, or of all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.model.system import Model, Rate
from engine.results import Interval
from engine.settings import Settings
from engine.studies.ratios import ratio_of
from engine.studies.study import Study
from engine.studies.trials import Outcome, Row, Trial, interval_cells
from engine.studies.variants import group_named, with_rates

MOST_POINTS = 50
# Alexopoulos and Shultes, table 4: the powers of 1.1 from −7 to 3.
PAPERS_RANGE = 0.513, 1.331, 11
_NEAR_ONE = 0.02  # of the step between two points


@dataclass(frozen=True)
class SweepPoint:
    factor: float
    outcome: Outcome[float]
    ratio: Interval  # to the model as it is; empty for that model itself
    ratio_trusted: bool


def spaced(first: float, last: float, points: int) -> list[float]:
    """Multipliers in equal proportion, rising, cut to the digits that tell them apart."""
    if not (0 < first < np.inf and 0 < last < np.inf):
        raise InputError("a multiplier must be above zero, and finite")
    if first == last:
        raise InputError("the two ends of the range must differ")
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"a study takes 2 to {MOST_POINTS} points, not {points}")
    logs = np.linspace(np.log(min(first, last)), np.log(max(first, last)), points)
    step = logs[1] - logs[0]
    digits = max(3, int(np.ceil(-np.log10(step))) + 1)
    inner = (1.0 if abs(log) < _NEAR_ONE * step else float(f"{np.exp(log):.{digits}g}") for log in logs[1:-1])
    return sorted({first, last, *inner})


class Sweep(Study[float]):
    """The model as it is, with the multiplier 1, is always one of the points."""

    def __init__(
        self,
        model: Model,
        settings: Settings,
        factors: Sequence[float],
        rate: Rate,
        groups: Sequence[str] = (),
    ) -> None:
        super().__init__(model, settings)
        self.rate, self.groups = rate, tuple(dict.fromkeys(groups))
        self.factors = sorted({1.0, *factors})
        for name in self.groups:
            if not self._rate_of(name):
                raise InputError(f"'{name}' has no {rate} rate to multiply")
        for factor in (self.factors[0], self.factors[-1]):
            with_rates(model, rate, factor, self.groups)  # a bad range is refused at once

    def _conduct(self) -> None:
        # Today's value and the two ends come first: they make the answer, and frame the chart.
        order = dict.fromkeys([1.0, self.factors[0], self.factors[-1], *self.factors])
        self._run(
            Trial(at, with_rates(self.model, self.rate, at, self.groups), self.settings) for at in order
        )

    def rate_at(self, factor: float) -> float | None:
        """Of one unit, if the study is of one group."""
        return factor * self._rate_of(self.groups[0]) if len(self.groups) == 1 else None

    def _rate_of(self, name: str) -> float:
        """With repair modes, the repair rate is one over their mean time."""
        group = group_named(self.model, name)
        if self.rate == "failure":
            return group.failure_rate or 0.0
        return 1 / group.mean_repair_time if group.modes else 0.0

    def points(self) -> list[SweepPoint]:
        best = self.best()
        return [
            SweepPoint(
                factor,
                outcome,
                Interval() if factor == 1 else ratio_of(outcome.interval, best[1.0].interval),
                outcome.trusted and best[1.0].trusted,
            )
            for factor, outcome in sorted(best.items())
        ]

    def rows(self) -> list[Row]:
        rows: list[Row] = []
        for point in self.points():
            row: Row = {
                "groups": ", ".join(self.groups) or "all",
                "rate": self.rate,
                "multiplier": point.factor,
            }
            if rate := self.rate_at(point.factor):
                row[f"rate (1/{self.model.time_unit})"] = rate
            rows.append(
                row | interval_cells("ratio to today", point.ratio) | point.outcome.row(self.model.time_unit)
            )
        return rows
