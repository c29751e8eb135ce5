"""What the forms of all kinds of study have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

import streamlit as st

from engine.analysis.studies.request import StudyKind, StudyRequest
from engine.measures import needs_long_run
from engine.model.document import Document, model_from_document
from engine.model.system import Model
from engine.store.recording import StudyRecording
from pages.shared.forms.limits import PRECISIONS, TIME_LIMITS, choose, sampling_widgets, widget_key
from pages.shared.forms.race_form import RaceEntry, RaceForm
from pages.shared.forms.race_widgets import goal_widgets
from pages.shared.live_view import introduce, is_stale
from pages.shared.session.workspace import Workspace


@dataclass(frozen=True)
class StudyExample:
    """A study of a preset, which leaves the visitor's own model as it is."""

    label: str
    preset: str
    form: "StudyForm"
    story: str  # what to look for


@dataclass
class StudyForm(RaceForm, ABC):
    """A study's settings, as the visitor has entered them. Each widget writes its value into a field."""

    kind: ClassVar[StudyKind]
    invitation: ClassVar[str]  # HTML
    action: ClassVar[str]  # the label of the button that starts the study
    for_any_model: ClassVar = True
    columns: ClassVar = (1, 1)  # the relative widths of a lone chart and of the table beside it
    offered: ClassVar = {"precision": ("Each run to", PRECISIONS)}

    entries: list[RaceEntry] = field(default_factory=lambda: [RaceEntry("auto")])
    had_long_run: bool = field(default=True, kw_only=True)  # the model that the form was last drawn for

    def suits(self, model: Model) -> bool:
        """Whether the page offers the study for this model."""
        return self.for_any_model

    @abstractmethod
    def widgets(self, model: Model) -> None:
        """Draws the widgets that only this kind of study has."""

    @abstractmethod
    def request(self, document: Document) -> StudyRequest:
        """The study that the form describes. Raises `InputError` for an entry that cannot be read."""

    def ask(self, model: Model) -> bool:
        """Draws the form, and returns whether the visitor pressed its button."""
        self.couplings = model.couplings
        self._suit_measure_to(model)
        with st.container(key="study-toolbar", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            self.widgets(model)
            goal_widgets(self)
            self.more()
            return st.button(self.action, type="primary", icon=":material/play_arrow:")

    def _suit_measure_to(self, model: Model) -> None:
        """Starts from the MTTF for a model that has no long run. A later choice is left to be refused."""
        has_long_run = not model.never_repaired
        if self.had_long_run and not has_long_run and needs_long_run(self.measure):
            self.measure, self.key = "mttf", widget_key()
        self.had_long_run = has_long_run

    def more(self) -> None:
        with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
            self.more_widgets()
            entry = self.entries[0]
            offered = dict.fromkeys(
                [*self.schemes, entry.scheme]
            )  # a choice that was made stays, to be refused
            entry.scheme = choose(
                "Scheme", {name: name for name in offered}, entry.scheme, self.key, width=150
            )
            self.time_limit_widget()
            sampling_widgets(self)

    def more_widgets(self) -> None:
        """Draws the widgets under More that only this kind of study has."""

    def time_limit_widget(self) -> None:
        """Offers time limits but not their absence, as an endless run would hold up the whole study."""
        self.max_seconds = choose("Time limit per run", TIME_LIMITS, self.max_seconds, self.key)

    def examples(self) -> list[StudyExample]:
        return []

    def introduce(self, model: Model) -> None:
        introduce(model)

    def follows_current_model(self) -> bool:
        """Whether a change to the model outdates its study."""
        return True

    def is_outdated(self, workspace: Workspace, request: StudyRequest) -> bool:
        return self.follows_current_model() and is_stale(workspace, *request.models)

    def next_steps(self, workspace: Workspace, live: StudyRecording) -> None:
        """Draws what the visitor can do with the findings."""

    def groups_widget(
        self, label: str, model: Model, chosen: list[str], placeholder: str, **look: Any
    ) -> list[str]:
        """A choice among the groups that can fail, which keeps what it can when the model changes."""
        names = dict.fromkeys(model.groups[position].id for position in sorted(model.failing))
        kept = [name for name in chosen if name in names]
        return st.multiselect(
            label, list(names), kept, key=f"{label}-{self.key}", placeholder=placeholder, **look
        )

    def request_with(self, document: Document, **particulars: Any) -> StudyRequest:
        """A request with the form's schemes and limits, and the fields that only this kind of study has."""
        entrants = tuple(self.entrants(model_from_document(document).time_unit))
        return StudyRequest(kind=self.kind, document=document, entrants=entrants, **particulars)
