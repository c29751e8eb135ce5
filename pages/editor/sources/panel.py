"""The two panels that the Model page shows: where to get a model, and how to download it."""

from pathlib import Path

import streamlit as st

from engine.editing.drafts import blank_document
from pages.editor.sources.backbones import render_backbones
from pages.editor.sources.downloads import render_downloads
from pages.editor.sources.presets import render_presets
from pages.editor.sources.preview import open_document
from pages.editor.sources.shapes import render_shapes
from pages.editor.sources.upload import render_upload
from pages.shared.workspace import Workspace

_STYLE = Path(__file__).with_name("sources.css")
_SOURCES = {
    ":material/upload_file: Your file": render_upload,
    ":material/public: Real backbone": render_backbones,
    ":material/grid_4x4: Regular shape": render_shapes,
    ":material/bookmark: Preset": render_presets,
}


def render_sources(workspace: Workspace) -> None:
    st.html(_STYLE)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        source = st.segmented_control(
            "Start from",
            list(_SOURCES),
            default=next(iter(_SOURCES)),
            required=True,
            key="source",
            label_visibility="collapsed",
        )
        if st.button("Start with a blank page", icon=":material/draft:"):
            open_document(workspace, blank_document())
    with st.container(key="sources"):
        _SOURCES[source](workspace)


def render_exports(workspace: Workspace) -> None:
    render_downloads(workspace)
