"""A measure against a multiplier on one rate, or on all of a kind."""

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
        self, model: Model, settings: Settings, factors: Sequence[float], rate: Rate, group: str | None = None
    ) -> None:
        super().__init__(model, settings)
        self.rate, self.group = rate, group
        self.factors = sorted({1.0, *factors})
        if group is not None and not self.rate_at(1.0):
            raise InputError(f"'{group}' has no {rate} rate to multiply")
        for factor in (self.factors[0], self.factors[-1]):
            with_rates(model, rate, factor, group)  # a bad range is refused at once

    def _conduct(self) -> None:
        # Today's value and the two ends come first: they make the answer, and frame the chart.
        order = dict.fromkeys([1.0, self.factors[0], self.factors[-1], *self.factors])
        self._run(Trial(at, with_rates(self.model, self.rate, at, self.group), self.settings) for at in order)

    def rate_at(self, factor: float) -> float | None:
        """Of one unit of the group, if the study is of one. With repair modes, one over their mean time."""
        if self.group is None:
            return None
        group = group_named(self.model, self.group)
        if self.rate == "failure":
            return factor * (group.failure_rate or 0.0)
        return factor / group.mean_repair_time if group.modes else 0.0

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
            row: Row = {"group": self.group or "all", "rate": self.rate, "multiplier": point.factor}
            if rate := self.rate_at(point.factor):
                row[f"rate (1/{self.model.time_unit})"] = rate
            rows.append(
                row | interval_cells("ratio to today", point.ratio) | point.outcome.row(self.model.time_unit)
            )
        return rows
