"""The What if page: studies of rates, crews, upgrades and designs, and of the schemes themselves."""

from pathlib import Path

import streamlit as st

from pages.shared.keeping import download_buttons
from pages.shared.live_chart import preload_charts
from pages.shared.live_view import LIVE_STYLE, remembered_switch, runnable_model
from pages.shared.refusals import saying_why_not
from pages.shared.shell import open_page
from pages.studies.desk import KIND_SWITCH, Desk
from pages.studies.view import follow_study, invite, offer_examples

workspace = open_page("What if")
desk = workspace.own(Desk, lambda: Desk(workspace))
st.html(LIVE_STYLE)
st.html(Path(__file__).parent / "studies" / "studies.css")


with st.container(key="study-kinds", horizontal=True, horizontal_alignment="distribute"):
    form = desk.forms[remembered_switch(workspace, "Study", list(desk.forms), KIND_SWITCH)]
    if live := workspace.studies.get(form.kind):
        with st.container(horizontal=True, width="content", gap="xsmall"):
            download_buttons(live.run, live.about.title, key="study")
toolbar, messages = st.container(), st.container()
with messages:
    model = runnable_model(workspace)
if model:
    with toolbar:
        asked = form.ask(model)
    if not live:
        invite(desk, form, model)
        preload_charts()
    if asked:
        with messages, saying_why_not():
            desk.start(form)
            st.rerun()
    form.compile_ahead()
if live:
    follow_study(workspace, form, live)
    offer_examples(desk, form)
