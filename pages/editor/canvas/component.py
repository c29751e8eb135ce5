"""Mounts the canvas, and carries out the edits that it sends."""

import re
from functools import cache
from pathlib import Path

import streamlit as st

from engine.editing.drafts import Part
from engine.editing.missing import still_missing
from engine.errors import InputError
from pages.editor.canvas.edits import apply_edit
from pages.editor.canvas.payload import drawing_of
from pages.editor.session import Session

PANEL_KEY, SELECTION_PANEL = "side-panel", "Rates"
_HERE = Path(__file__).parent
_KEY = "canvas"


def render_canvas(session: Session, highlighted: set[Part]) -> None:
    html, css, script = _sources()
    mount = st.components.v2.component("raresight_canvas", html=html, css=css, js=script)
    data = session.derived(drawing_of) | {
        "selection": session.selected(),
        "marks": {
            "cut": sorted(highlighted),
            "lacking": [part for gap in session.derived(still_missing) for part in gap.parts],
        },
        "framing": session.history.present.framing,
        "confirmed": st.session_state.get("canvas-confirmed", {}),
        "refusal": st.session_state.pop("canvas-refusal", ""),
    }
    mount(key=_KEY, data=data, on_outbox_change=lambda: _receive(session))


def _receive(session: Session) -> None:
    outbox = st.session_state[_KEY].get("outbox")
    if not outbox:
        return
    confirmed = st.session_state.get("canvas-confirmed", {})
    seen = confirmed["number"] if confirmed.get("sender") == outbox["sender"] else 0
    session.catch_up()
    for edit in outbox["edits"]:
        if edit["number"] <= seen:
            continue
        try:
            apply_edit(session, edit)
        except InputError as error:
            st.session_state["canvas-refusal"] = f"Not done: {error}."
        st.session_state["canvas-confirmed"] = {"sender": outbox["sender"], "number": edit["number"]}
        if edit["kind"] == "select" and edit["parts"]:
            st.session_state[PANEL_KEY] = SELECTION_PANEL


@cache
def _sources() -> tuple[str, str, str]:
    """A component takes one script, so the modules are joined and their imports of each other dropped."""
    modules = [path.read_text(encoding="utf-8") for path in sorted(_HERE.glob("*.js"))]
    script = re.sub(r'^import .* from "\./.*";$', "", "\n".join(modules), flags=re.MULTILINE)
    html, css = ((_HERE / f"canvas.{kind}").read_text(encoding="utf-8") for kind in ("html", "css"))
    return html, css, script
