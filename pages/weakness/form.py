"""What the visitor asks on the Weak points page, and the widgets that ask it."""

import threading
from dataclasses import dataclass
from functools import cache

import streamlit as st

from engine.measures import MEASURES
from engine.runs.compiling import compile_for
from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from pages.shared.choices import Limits, choose, sampling_widgets, stopping_widgets
from pages.shared.workspace import Workspace
from pages.weakness.wording import OUTCOMES

_STATE_KEY = "weak-points-question"


@dataclass(kw_only=True)
class Question(Limits):
    measure: str = "unavailability"
    scheme: str = "auto"
    precision: float | None = 0.02

    def entrant(self) -> Settings:
        return self.settings(measure=self.measure, scheme=self.scheme, sensitivities=True)


def current_question(workspace: Workspace) -> Question:
    question = workspace.state.get(_STATE_KEY)
    if not isinstance(question, Question):
        question = workspace.state[_STATE_KEY] = Question()
    return question


def question_widgets(question: Question) -> None:
    titles = {name: MEASURES[name].title for name in OUTCOMES}
    question.measure = choose("Improve", titles, question.measure, question.key, width=300)
    stopping_widgets(question)
    with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
        question.scheme = choose("Scheme", {name: name for name in SCHEMES}, question.scheme, question.key)
        sampling_widgets(question)
    _compile_ahead(question.scheme)


@cache
def _compile_ahead(scheme: str) -> None:
    """Sensitivities have kernels of their own."""
    settings = Settings(scheme=scheme, sensitivities=True)
    threading.Thread(target=compile_for, args=(settings,), name="raresight", daemon=True).start()
