"""One rough figure, quick enough to follow edits: the share of the time that a model is down."""

from engine.analysis.answer.exact_figures import exact_figures, measures_of
from engine.analysis.answer.service_answer import Figure
from engine.analysis.studies.study import Study
from engine.analysis.studies.trials import Row, Trial, interval_cells
from engine.model.system import Model
from engine.settings import Settings

PRECISION, MOST_SECONDS = 0.05, 20.0


class RoughDowntime(Study[None]):
    """The unavailability alone, exact where that is quick.

    Without rates, it is the chance to be down. With parts that are never repaired, it is the MTTF.
    """

    def __init__(self, model: Model) -> None:
        settings = Settings(measure=measures_of(model)[0], precision=PRECISION, max_seconds=MOST_SECONDS)
        super().__init__(model, settings)
        self.figure: Figure | None = None

    def rows(self) -> list[Row]:
        return [interval_cells("estimate", self.figure.interval)] if self.figure else []

    def _conduct(self) -> None:
        self._in_turn([self._solve])
        if self.figure is None:
            (run,) = self._run([Trial(None, self.model, self.settings)])
            self.figure = Figure.from_run(run.result, self.settings.measure) if run.result else None

    def _solve(self) -> None:
        measure = self.settings.measure
        self.figure = exact_figures(self.model, PRECISION, by_chain=True, only=[measure]).get(measure)
