"""The Compare page: race schemes on the visitor's model."""

import streamlit as st

from engine.model.system import Model
from pages.parts.compare.advice import show_advice
from pages.shared.charts.live_chart import preload_charts
from pages.shared.forms.race_form import race_form_of
from pages.shared.forms.race_widgets import goal_widgets, line_up_widgets
from pages.shared.forms.refusals import saying_why_not
from pages.shared.live_view import LIVE_STYLE, follow, introduce, runnable_model
from pages.shared.race.race_view import STYLE, draw_race
from pages.shared.scheme_links import scheme_links
from pages.shared.shell import open_page

workspace = open_page("Compare")
form = race_form_of(workspace)
raced = "Compare" in workspace.races
st.html(LIVE_STYLE)
st.html(STYLE)
scheme_links()


def start_race(model: Model) -> None:
    with saying_why_not():
        workspace.start_race(form.entrants(model.time_unit))
        st.rerun()


def show_before_first_race(model: Model | None) -> None:
    line_up, about = st.columns([3, 2], gap="large")
    with line_up:
        st.subheader("Schemes in the race")
        line_up_widgets(form)
    if model:
        with about:
            advice = st.container(border=True)
            introduce(model)
    preload_charts()
    if model:
        with advice:  # last, as it may take a second
            show_advice(model)


toolbar = st.container(key="race-toolbar", horizontal=True, vertical_alignment="bottom")
messages = st.container()
with messages:
    model = runnable_model(workspace)
if model:
    form.fit_to(model)
with toolbar:
    goal_widgets(form, model)
    if raced:
        with st.popover("Schemes", icon=":material/tune:", key="line-up"):
            line_up_widgets(form)
        advice = st.popover(
            "Adviser", icon=":material/lightbulb:", key="adviser", on_change="rerun", disabled=not model
        )
        if advice.open and model:
            with advice:
                show_advice(model)
    label = "Start a new race" if raced else "Start the race"
    clicked = st.button(label, type="primary", icon=":material/flag:", disabled=model is None)

if not raced:
    show_before_first_race(model)
# The race starts down here, since only now has every widget written its value into the form.
if clicked and model:
    with messages:
        start_race(model)
if raced:
    follow(workspace, "Compare", draw_race)
