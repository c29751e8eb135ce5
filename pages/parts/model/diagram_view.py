"""The diagram, and beside it the forms that go with it."""

import streamlit as st

from engine.editing.drafts import PartId
from pages.parts.model.canvas.component import render_canvas
from pages.parts.model.cuts_panel import render_cuts
from pages.parts.model.details_form import render_details
from pages.parts.model.inspector import render_inspector
from pages.parts.model.repair_form import render_repair
from pages.parts.model.service_form import render_up_when
from pages.parts.model.session import EditorSession
from pages.parts.model.tabs import CREWS_PANEL, PANEL_KEY, RULE_PANEL, SELECTION_PANEL

_PANELS = {
    SELECTION_PANEL: render_inspector,
    RULE_PANEL: render_up_when,
    CREWS_PANEL: render_repair,
    "Cuts": render_cuts,
    "Settings": render_details,
}


def render_diagram(session: EditorSession) -> None:
    drawing, side = st.columns([2.15, 1], gap="medium")
    highlighted: set[PartId] = set()
    with side, st.container(key="side"):
        tabs = st.tabs(list(_PANELS), key=PANEL_KEY, on_change="rerun")
        for tab, render in zip(tabs, _PANELS.values(), strict=True):
            if tab.open:
                with tab:
                    highlighted = render(session) or set()
    with drawing:
        render_canvas(session, highlighted)
