"""A run that takes up where an earlier one left off, with the numbers of one that never stopped."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from engine.model.system import Model
from engine.results import Result
from engine.runs.history import History
from engine.runs.ledger import Ledger
from engine.runs.preparation import Prepared
from engine.runs.progress import Progress
from engine.runs.run import Run
from engine.runs.stopwatch import Stopwatch
from engine.stats.trust import Witness

OTHER_SAMPLES = (
    "It could not be continued: the simulator no longer draws the samples that it drew then, and the two "
    "kinds must not be mixed. Repeat it instead."
)


class ResumedRun(Run):
    """One that cannot go on is finished from the start, and gives the earlier result."""

    def __init__(
        self, model: Model, earlier: Progress, rivals: Callable[[], Iterable[Witness]] = tuple
    ) -> None:
        result = earlier.result
        super().__init__(model, result.settings, rivals)
        self._earlier = earlier
        self.history = History(earlier.history)
        self.witness = earlier.checkpoint.witness if earlier.checkpoint else None
        self._clock = Stopwatch(result.seconds)
        if self._time_limit:  # what was left of it; or, if it had run out, as much again
            self._time_limit *= result.seconds // self._time_limit + 1
        if not earlier.can_go_on:
            self._end(result.ending or "stopped", result.error)

    def result(self) -> Result:
        with self._lock:
            now = super().result()
            if self._ledger:
                return now
            return replace(self._earlier.result, phase=now.phase, ending=now.ending, error=now.error)

    def progress(self) -> Progress:
        with self._lock:
            return super().progress() if self._ledger else replace(self._earlier, result=self.result())

    def _begin(self, prepared: Prepared, ledger: Ledger) -> None:
        result, checkpoint = self._earlier.result, self._earlier.checkpoint
        if not (checkpoint and checkpoint.ledger):
            super()._begin(prepared, ledger)
        elif ledger.restore(checkpoint.ledger):
            self._doubts = result.doubts
            super()._begin(replace(prepared, cpu_seconds=result.cpu_seconds), ledger)
        else:
            self._earlier = Progress(
                replace(result, notes=(*result.notes, OTHER_SAMPLES)), self.history.points
            )
            self._end("stopped")
