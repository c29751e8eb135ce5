"""Open one of the models that ship with Raresight."""

import streamlit as st

from engine.formats.presets import preset, preset_document, preset_names
from pages.editor.sources.preview import open_button, show_preview
from pages.shared.workspace import Workspace


def render_presets(workspace: Workspace) -> None:
    form, preview = st.columns([2, 3], gap="large")
    with form:
        name = st.selectbox("Preset", preset_names(), format_func=lambda name: f"{name}: {preset(name).name}")
        document = preset_document(name)
        open_button(workspace, "Open this preset", document)
    with preview:
        show_preview(document, filter(None, [preset(name).description, preset(name).source]))
