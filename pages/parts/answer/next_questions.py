"""The questions that follow from an answer, each a button that leads to its page."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from engine.analysis.answer.exact_figures import measures_of
from engine.analysis.studies.kinds import KINDS
from engine.analysis.studies.request import StudyKind
from engine.analysis.studies.resources import has_prices
from engine.model.system import Model
from engine.settings import Settings
from pages.shared.forms.refusals import saying_why_not
from pages.shared.live_view import is_stale
from pages.shared.session.live_study import KIND_SWITCHES
from pages.shared.session.workspace import Workspace
from pages.shared.shell import go_to


class NextQuestion(NamedTuple):
    page: str
    question: str
    promise: str
    icon: str


_RANKING = Settings(sensitivities=True, precision=0.02, max_seconds=30)
_FIX = NextQuestion("Weak points", "What should we fix first?", "Every part ranked, and a replay", "build")
_SLA = NextQuestion("Mission", "Could we break the SLA?", "The risk in one month, or one year", "contract")
_LIFE = NextQuestion(
    "Mission", "How long will it last?", "The risk at every age, up to any horizon", "contract"
)
_RACE = NextQuestion("Compare", "How do the schemes compare?", "Ways to simulate it, in a race", "flag")
_STUDIES: dict[StudyKind, NextQuestion] = {
    "crews": NextQuestion(
        "What if", "How many crews does it take?", "The fewest that meet a target", "engineering"
    ),
    "stock": NextQuestion(
        "What if", "How many spares does it take?", "The fewest that meet a target", "inventory_2"
    ),
    "costs": NextQuestion("What if", "What should we buy?", "The cheapest way to meet a target", "sell"),
}
_WITHOUT_RATES = (
    NextQuestion("Snapshot", "Which parts matter most?", "Their importance, and how sure it is", "build"),
    NextQuestion("Model", "How often, and for how long?", "Give the parts rates to find out", "edit"),
)


def offer_next_questions(workspace: Workspace, model: Model) -> None:
    st.html('<h3 class="rs-section">The next question</h3>')
    with st.container(key="next-questions"):
        for each in _questions_for(model):
            label = f"**{each.question}** {each.promise}"
            if st.button(label, icon=f":material/{each.icon}:", width="stretch", wrap=True):
                with saying_why_not():
                    _prepare(workspace, model, each.page)
                    go_to(each.page)


def _questions_for(model: Model) -> tuple[NextQuestion, ...]:
    if model.without_rates:
        return _WITHOUT_RATES
    if model.never_repaired:
        return _FIX, _LIFE, _RACE
    return _FIX, _STUDIES[_study_for(model)], _SLA, _RACE


def _study_for(model: Model) -> StudyKind:
    """The What if study that makes the most of what the model states."""
    if has_prices(model):
        return "costs"
    return "stock" if model.stocks else "crews"


def _prepare(workspace: Workspace, model: Model, page: str) -> None:
    """Choose the page's tab, or start its run if that needs nothing typed. Its form finds the target."""
    if page == "What if":
        workspace.switches[KIND_SWITCHES[page]] = KINDS[_study_for(model)].title
    last = workspace.races.get(page)
    if page == "Weak points" and (last is None or is_stale(workspace, last.race.model)):
        workspace.start_race([replace(_RANKING, measure=measures_of(model)[0])], page=page)
