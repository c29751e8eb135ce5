"""The Weak points page: which failures and repairs matter most, and how the system goes down."""

from pathlib import Path

import streamlit as st

from engine.model.system import Model
from pages.parts.weak_points.csv_files import download_buttons
from pages.parts.weak_points.exact_values import redraw_when_solved
from pages.parts.weak_points.form import WeakPointsForm, form_widgets
from pages.parts.weak_points.view import draw_weak_points
from pages.shared.forms.refusals import saying_why_not
from pages.shared.live_view import LIVE_STYLE, follow, introduce, runnable_model
from pages.shared.shell import open_page

PAGE = "Weak points"
INVITATION = """<div class="rs-invitation"><h2>What should we fix first?</h2>
<p>The part that fails most often is seldom the one that matters most. Press <b>Find the weak points</b>,
and a single run shows</p>
<ul><li>what fewer failures or shorter repairs would gain, for every part,</li>
<li>which sets of failures make the downtime,</li>
<li>and a replay of a typical way in which the system goes down.</li></ul></div>"""

workspace = open_page(PAGE)
form = workspace.own(WeakPointsForm)
st.html(LIVE_STYLE)
st.html(Path(__file__).parent / "parts" / "weak_points" / "weak_points.css")


def start_run() -> None:
    with saying_why_not():
        workspace.start_race([form.entrant()], page=PAGE)
        st.rerun()


def show_before_first_run(model: Model) -> None:
    words, about = st.columns([3, 2], gap="large")
    words.html(INVITATION)
    with about:
        introduce(model)


toolbar = st.container(horizontal=True, vertical_alignment="bottom")
with st.container():
    model = runnable_model(workspace)
    with toolbar:
        form_widgets(form, model)
        clicked = st.button(
            "Find the weak points", type="primary", icon=":material/troubleshoot:", disabled=model is None
        )
    if clicked:
        start_run()

if live := workspace.races.get(PAGE):
    with toolbar:  # in the toolbar, the invisible timer shifts nothing when it appears or goes
        redraw_when_solved(live)
    follow(workspace, PAGE, draw_weak_points)
    download_buttons(live)
elif model:
    show_before_first_run(model)
