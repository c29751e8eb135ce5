"""The Model page: draw a system, type it, or bring it in."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from engine.editing.missing import is_draft
from pages.parts.model.diagram_view import render_diagram
from pages.parts.model.downtime_view import render_downtime
from pages.parts.model.header import render_header
from pages.parts.model.session import EditorSession
from pages.parts.model.sources.exports import render_exports
from pages.parts.model.sources.panel import render_sources
from pages.parts.model.table_view import render_tables
from pages.parts.model.tabs import DIAGRAM_VIEW, VIEW_KEY
from pages.parts.model.yaml_view import render_yaml
from pages.shared.shell import open_page

VIEWS: dict[str, Callable[[EditorSession], None]] = {
    DIAGRAM_VIEW: render_diagram,
    ":material/table: Tables": render_tables,
    ":material/code: YAML": render_yaml,
    ":material/folder_open: Open or import": lambda session: render_sources(session.workspace),
    ":material/download: Download": lambda session: render_exports(session.workspace),
}

workspace = open_page("Model")
session = workspace.own(EditorSession, lambda: EditorSession(workspace))
st.html(Path(__file__).parent / "parts" / "model" / "model.css")
if session.catch_up():
    st.session_state[VIEW_KEY] = DIAGRAM_VIEW
render_header(session)
render_downtime(session)
if session.derived(is_draft):
    for tab, render in zip(
        st.tabs(list(VIEWS), key=VIEW_KEY, on_change="rerun"), VIEWS.values(), strict=True
    ):
        if tab.open:
            with tab:
                render(session)
else:
    render_yaml(session)
