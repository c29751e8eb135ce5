"""What every kind of study has: a form that makes it, and a way to present it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

import streamlit as st

from engine.model.system import Model
from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from engine.studies.study import Study
from pages.race.form import goal_widgets
from pages.race.plan import Entry, Plan
from pages.shared.choices import PRECISIONS, TIME_LIMITS, choose, sampling_widgets
from pages.shared.live_chart import Chart, LegendEntry
from pages.shared.live_view import introduce

S = TypeVar("S", bound=Study[Any])


@dataclass(frozen=True)
class Display:
    answer: str  # HTML, like the table
    charts: Sequence[Chart] = ()
    table: str = ""
    legend: Sequence[LegendEntry] = ()
    footnote: str = ""  # plain text, like the method
    method: Sequence[str] = ()
    height: int = 360


@dataclass
class Form(Plan, ABC, Generic[S]):
    """It lives in the workspace, as a page switch resets widgets. Each widget writes its value into it."""

    title: ClassVar[str]
    question: ClassVar[str]
    invitation: ClassVar[str]  # HTML
    action: ClassVar[str]
    # A run with no limit would keep the rest of its study waiting.
    offered: ClassVar = {"precision": ("Each run to", PRECISIONS), "max_seconds": ("Or for", TIME_LIMITS)}

    entries: list[Entry] = field(default_factory=lambda: [Entry("auto")])

    @abstractmethod
    def widgets(self, model: Model) -> None:
        """Those that only this kind of study has."""

    @abstractmethod
    def study(self, model: Model) -> S:
        """Raises `InputError` for what cannot be read or run."""

    @abstractmethod
    def display(self, study: S) -> Display: ...

    def ask(self, model: Model) -> bool:
        """Whether the visitor asked for a run."""
        with st.container(key="study-toolbar", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            self.widgets(model)
            goal_widgets(self)
            self.more()
            return st.button(self.action, type="primary", icon=":material/play_arrow:")

    def more(self) -> None:
        with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
            self.scheme_widget()
            sampling_widgets(self)

    def scheme_widget(self) -> None:
        entry = self.entries[0]
        entry.scheme = choose("Scheme", {name: name for name in SCHEMES}, entry.scheme, self.key, width=150)

    def examples(self) -> bool:
        """Buttons below the invitation. Whether one was pressed."""
        return False

    def introduce(self, model: Model) -> None:
        introduce(model)

    def is_about_current_model(self) -> bool:
        return True

    def each_run(self, model: Model) -> Settings:
        return self.entrants(model.time_unit)[0]
