"""The What if page: studies of rates, crews, upgrades and designs, and of the schemes themselves."""

from pathlib import Path

import streamlit as st

from engine.errors import InputError
from engine.model.system import Model
from engine.wording import sentence
from pages.shared.live_chart import preload_charts
from pages.shared.live_race import compile_ahead
from pages.shared.live_view import LIVE_STYLE, remembered_switch, runnable_model
from pages.shared.shell import open_page
from pages.shared.text import escape_markdown
from pages.studies.desk import current_desk
from pages.studies.view import download_button, follow_study, invite, offer_examples

workspace = open_page("What if")
desk = current_desk(workspace)
st.html(LIVE_STYLE)
st.html(Path(__file__).parent / "studies" / "studies.css")


def start_study(model: Model) -> None:
    try:
        desk.start(form, model)
    except InputError as error:
        st.error(escape_markdown(sentence(error)))
    else:
        st.rerun()


with st.container(key="study-kinds", horizontal=True, horizontal_alignment="distribute"):
    form = desk.forms[remembered_switch(workspace, "Study", list(desk.forms), "study-kind")]
    if live := desk.studies.get(form.title):
        download_button(live)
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
        with messages:
            start_study(model)
    compile_ahead(*(entry.scheme for entry in form.entries), mission=bool(form.needs))
if live:
    follow_study(workspace, desk, live)
    offer_examples(desk, form)
