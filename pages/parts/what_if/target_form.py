"""The base of the forms whose studies search for a way to meet a target."""

from abc import ABC
from dataclasses import dataclass, field
from typing import Any, Self

import streamlit as st

from engine.analysis.studies.request import StudyRequest
from engine.analysis.studies.targets import SHARES_OF_TIME, parse_target
from engine.measures import MEASURES
from engine.model.document import Document
from engine.model.sla import naming_its_period
from engine.model.system import Model
from pages.shared.forms.limits import widget_key
from pages.shared.forms.refusals import reading
from pages.shared.studies.base_form import StudyForm

_USUAL_TARGETS = {"share": "5 min per year", "time": "10 yr", "rate": "0.1/yr", "probability": "1%"}
_TIP = (
    "For downtime: `99.999%`, `5 min per year`, `five nines` or `1e-5`. For a mean time: `10 yr`. "
    "For a frequency: `0.1/yr`. For a chance: `1%`."
)


@dataclass
class TargetForm(StudyForm, ABC):
    targets: dict[str, str] = field(default_factory=_USUAL_TARGETS.copy)  # as typed, by kind of measure
    suggested: str = _USUAL_TARGETS["share"]  # what the target for downtime started from

    @classmethod
    def aiming_at(cls, target: str) -> Self:
        """A new form with this target for downtime."""
        return cls(targets=_USUAL_TARGETS | {"share": target})

    @property
    def _dimension(self) -> str:
        return "share" if self.measure in SHARES_OF_TIME else MEASURES[self.measure].dimension

    def target_widget(self, model: Model) -> None:
        self._start_from_target(model)
        slot = self._dimension
        self.targets[slot] = st.text_input(
            "Target", self.targets[slot], key=f"target-{slot}-{self.key}", help=_TIP, width=190
        )

    def _start_from_target(self, model: Model) -> None:
        """Put the model's target in the field. What is then typed stays until the target changes."""
        suggested = naming_its_period(model.target.typed) if model.target else _USUAL_TARGETS["share"]
        if suggested != self.suggested:
            self.targets["share"], self.suggested, self.key = suggested, suggested, widget_key()

    def request_with(self, document: Document, **particulars: Any) -> StudyRequest:
        request = super().request_with(document, target=self.targets[self._dimension], **particulars)
        with reading("target"):
            parse_target(request.target, request.entrants[0], request.model.time_unit)
        return request
