"""The Compare page: race schemes on the visitor's model."""

import streamlit as st

from engine.errors import InputError
from engine.model.system import Model
from pages.race.form import goal_widgets, line_up_widgets
from pages.race.plan import current_plan
from pages.race.view import STYLE, show_race
from pages.shared.live_chart import preload_charts
from pages.shared.picture import show_picture
from pages.shared.shell import link_to, open_page
from pages.shared.text import escape_markdown
from pages.shared.wording import model_facts

workspace = open_page("Compare")
plan = current_plan(workspace)
st.html(STYLE)


def runnable_model() -> Model | None:
    try:
        model = workspace.model()
        model.require_rates()
    except InputError as error:
        st.warning(f"This model cannot run yet: {escape_markdown(error)}")
        link_to("Model", "Finish it on the Model page", ":material/edit:")
        return None
    return model


def start_race() -> None:
    try:
        workspace.start_race(plan.entrants())
    except InputError as error:
        st.error(f"The race cannot start: {escape_markdown(error)}")
    else:
        st.rerun()


def show_before_first_race(model: Model | None) -> None:
    line_up, about = st.columns([3, 2], gap="large")
    with line_up:
        st.subheader("Schemes in the race")
        line_up_widgets(plan)
    if model:
        with about:
            st.subheader(escape_markdown(model.name))
            st.caption(model_facts(model))
            show_picture(model)
            st.markdown(escape_markdown(model.description))
            link_to("Model", "Change the model", ":material/edit:")
    preload_charts()


toolbar = st.container(horizontal=True, vertical_alignment="bottom")
messages = st.container()
with messages:
    model = runnable_model()
with toolbar:
    goal_widgets(plan)
    if workspace.race:
        with st.popover("Schemes", icon=":material/tune:", key="line-up"):
            line_up_widgets(plan)
    label = "Start a new race" if workspace.race else "Start the race"
    clicked = st.button(label, type="primary", icon=":material/flag:", disabled=model is None)

if not workspace.race:
    show_before_first_race(model)
# Only now has every widget written its value into the plan.
if clicked:
    with messages:
        start_race()
if workspace.race:
    show_race(workspace, workspace.race)
