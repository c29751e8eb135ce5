"""The two panels that the Model page shows: where to get a model, and how to download it."""

from pathlib import Path

import streamlit as st

from pages.editor.sources.backbones import render_backbones
from pages.editor.sources.downloads import render_exports
from pages.editor.sources.presets import render_presets
from pages.editor.sources.shapes import render_shapes
from pages.editor.sources.upload import render_upload
from pages.shared.workspace import Workspace

__all__ = ["render_exports", "render_sources"]

_STYLE = Path(__file__).with_name("sources.css")
_SOURCES = {
    ":material/upload_file: Your file": render_upload,
    ":material/public: Real backbone": render_backbones,
    ":material/grid_4x4: Regular shape": render_shapes,
    ":material/bookmark: Preset": render_presets,
}


def render_sources(workspace: Workspace) -> None:
    st.html(_STYLE)
    names = list(_SOURCES)
    source = st.segmented_control(
        "Start from", names, default=names[0], required=True, label_visibility="collapsed"
    )
    _SOURCES[source](workspace)
