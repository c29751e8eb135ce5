"""What the visitor asks on the Weak points page, and the widgets that ask it."""

from dataclasses import dataclass

import streamlit as st

from engine.analysis.weak_points.gain_words import CHANGE_WORDS
from engine.measures import MEASURES
from engine.model.system import Model
from engine.runs.compiling import compile_ahead
from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from pages.shared.forms.limits import Limits, choose, sampling_widgets, stopping_widgets


@dataclass(kw_only=True)
class WeakPointsForm(Limits):
    measure: str = "unavailability"
    scheme: str = "auto"
    precision: float | None = 0.02
    has_no_long_run: bool = False  # the model's; `measure` is then kept for the next one

    def entrant(self) -> Settings:
        measure = "mttf" if self.has_no_long_run else self.measure
        return self.settings(measure=measure, scheme=self.scheme, sensitivities=True)


def form_widgets(form: WeakPointsForm, model: Model | None) -> None:
    form.has_no_long_run = bool(model and model.never_repaired)
    if form.has_no_long_run:
        why = "Some parts are never repaired, so the system has no long run to improve."
        st.selectbox("Improve", [MEASURES["mttf"].title], help=why, width=300)
    else:
        titles = {name: MEASURES[name].title for name in CHANGE_WORDS}
        form.measure = choose("Improve", titles, form.measure, form.key, width=300)
    stopping_widgets(form)
    with st.popover("More", icon=":material/tune:"), st.container(horizontal=True):
        form.scheme = choose("Scheme", {name: name for name in SCHEMES}, form.scheme, form.key)
        sampling_widgets(form)
    compile_ahead(form.entrant())
