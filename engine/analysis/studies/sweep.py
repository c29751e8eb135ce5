"""A measure against one of the model's numbers: a multiplier on a rate, time or chance, or a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.analysis.studies.parameters import QUANTITIES, Swept, values_of
from engine.analysis.studies.ratios import ratio_of
from engine.analysis.studies.resources import pool_named
from engine.analysis.studies.study import Study
from engine.analysis.studies.trials import Row, Trial, TrialOutcome, interval_cells
from engine.analysis.studies.variants import with_multiplier, with_start_at
from engine.errors import InputError
from engine.model.system import Model
from engine.results import Interval
from engine.schemes.registry import scheme_named
from engine.settings import Settings


@dataclass(frozen=True)
class SweepPoint:
    step: float
    outcome: TrialOutcome[float]
    ratio: Interval  # to the model as it is; empty for that model itself
    ratio_trusted: bool


class Sweep(Study[float]):
    """A study with one run for each step. The model as it is, `today`, is always among them.

    The steps are multipliers, except for `start_at`, where they are its values.
    """

    def __init__(
        self,
        model: Model,
        settings: Settings,
        steps: Sequence[float],
        parameter: Swept,
        owners: Sequence[str] = (),
    ) -> None:
        super().__init__(model, settings)
        self.parameter, self.quantity = parameter, QUANTITIES[parameter]
        self.owners = tuple(dict.fromkeys(owners))
        self.multiplies = parameter != "start_at"
        if self.multiplies:
            self._values, self.today = set(values_of(model, parameter, self.owners)), 1.0
        else:
            if self.owners[1:]:
                raise InputError(f"the {self.quantity.name} is varied in one pool at a time")
            self.crews = pool_named(model, self.owners[0] if self.owners else None)
            self.today = next(pool.start_at for pool in model.crew_pools if pool.id == self.crews.id)
        self.steps = sorted({float(self.today), *steps})
        for step in (self.steps[0], self.steps[-1]):
            scheme_named(settings.scheme).planner_for(self._model_at(step), settings)  # refuses at once

    def _conduct(self) -> None:
        # Today's value and the two ends come first: they make the answer, and frame the chart.
        order = dict.fromkeys([float(self.today), self.steps[0], self.steps[-1], *self.steps])
        self._run(Trial(step, self._model_at(step), self.settings) for step in order)

    def _model_at(self, step: float) -> Model:
        if self.multiplies:
            return with_multiplier(self.model, self.parameter, step, self.owners)
        return with_start_at(self.model, self.crews.id, int(step))

    def value_at(self, step: float) -> float | None:
        """The parameter at this multiplier, if it has just one value. A rate must be of one named group."""
        if not self.multiplies or (self.parameter in ("failure", "repair") and len(self.owners) != 1):
            return None
        return min(step * min(self._values), self.quantity.largest) if len(self._values) == 1 else None

    def points(self) -> list[SweepPoint]:
        best = self.best()
        return [
            SweepPoint(
                step,
                outcome,
                Interval() if step == self.today else ratio_of(outcome.interval, best[self.today].interval),
                outcome.trusted and best[self.today].trusted,
            )
            for step, outcome in sorted(best.items())
        ]

    def rows(self) -> list[Row]:
        unit = self.model.time_unit
        headings = {"rate": f"rate (1/{unit})", "time": f"time ({unit})"}
        rows: list[Row] = []
        for point in self.points():
            row: Row
            if self.multiplies:
                owners = ", ".join(self.owners) or "all"
                row = {"groups": owners, "rate": self.parameter, "multiplier": point.step}
            else:
                row = {"pool": self.crews.id or "", "start_at": int(point.step)}
            if value := self.value_at(point.step):
                row[headings.get(self.quantity.dimension, self.quantity.dimension)] = value
            rows.append(row | interval_cells("ratio to today", point.ratio) | point.outcome.row(unit))
        return rows
