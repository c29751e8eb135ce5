"""The Mission page: outages and downtime over a horizon, and the chance to break an SLA."""

from pathlib import Path

import streamlit as st

from engine.model.system import Model
from engine.runs.compiling import compile_ahead
from engine.settings import Settings
from pages.parts.mission.mission_form import MissionForm, ask_about_mission, example_buttons
from pages.parts.mission.mission_view import draw_mission
from pages.shared.charts.live_chart import preload_charts
from pages.shared.forms.refusals import saying_why_not
from pages.shared.live_view import LIVE_STYLE, follow, introduce, runnable_model
from pages.shared.shell import open_page

INVITATION = """<div class="rs-invitation"><h2>Will it keep its promise?</h2>
<p>A system that meets its target on average can still miss it in any one month, since a single outage may
spend the whole allowance. Type a horizon and an SLA above, and press <b>Work it out</b> for</p>
<ul><li>the chance of breaking the SLA in one period, and in any period within the horizon,</li>
<li>the chance of an outage and the downtime to expect, at every time up to the horizon,</li>
<li>and the chance of any other amount of downtime.</li></ul>
<p>The mission starts with every unit working.</p></div>"""

workspace = open_page("Mission")
question = workspace.own(MissionForm)
st.html(LIVE_STYLE)
st.html(Path(__file__).parent / "parts" / "mission" / "mission.css")


def start_mission(model: Model) -> None:
    with saying_why_not():
        entrants = question.entrants(model.time_unit)
        if model.never_repaired:  # its risk rises with age, so a curve drawn from the MTTF would be far off
            entrants = [each for each in entrants if each.measure != "mttf"]
        workspace.start_race(entrants, page="Mission")
        st.rerun()


def show_before_first_run(model: Model) -> bool:
    """Explains the page, and returns whether the visitor picked an example."""
    words, about = st.columns([3, 2], gap="large")
    with words:
        st.html(INVITATION)
        picked = example_buttons(question)
    with about:
        introduce(model)
    preload_charts()
    return picked


toolbar, messages = st.container(), st.container()
with messages:
    model = runnable_model(workspace)
if model:
    question.start_from_target(model)
with toolbar:
    asked = ask_about_mission(question, disabled=model is None)
if model and "Mission" not in workspace.races:
    asked |= show_before_first_run(model)
if model and asked:
    with messages:
        start_mission(model)
if "Mission" in workspace.races:
    follow(workspace, "Mission", draw_mission)
compile_ahead(Settings(measure="unreliability", horizon=1))
