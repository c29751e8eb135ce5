"""A run on a set-up that was made once for many seeds."""

from engine.model.system import Model
from engine.runs.ledger import Ledger
from engine.runs.preparation import Prepared
from engine.runs.run import Run
from engine.runs.site import Site
from engine.settings import Settings


class Replica(Run):
    def __init__(self, model: Model, settings: Settings, prepared: Prepared) -> None:
        super().__init__(model, settings)
        self._prepared = prepared

    def _prepare(self, _site: Site) -> None:
        self._begin(self._prepared, Ledger(self._prepared.plan, self.settings))
