"""Mounts the canvas, and carries out the edits that it sends."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from engine.editing.drafts import (
    SECTIONS,
    Entry,
    PartId,
    ends,
    in_effect,
    is_directed,
    is_group,
    parts,
    time_unit,
)
from engine.editing.missing import outline, still_missing
from engine.editing.node_positions import positions
from engine.editing.references import setting
from engine.editing.rules import named_groups
from engine.editing.up_when import terminals
from engine.errors import InputError
from engine.model.document import Document
from engine.model.schema import whole
from engine.reporting.pictures.marks import Marks
from engine.reporting.pictures.picture import picture_svg
from pages.parts.model.canvas.edits import apply_edit
from pages.parts.model.field_labels import read_back
from pages.parts.model.session import EditorSession
from pages.parts.model.tabs import PANEL_KEY, SELECTION_PANEL

_HERE = Path(__file__).parent
_KEY = "canvas"


def render_canvas(session: EditorSession, highlighted: set[PartId]) -> None:
    if _receive(session):  # edits are left over only if a rerun interrupted the callback
        st.rerun()
    sender = _outbox()["sender"]
    html, css, script = _sources()
    mount = st.components.v2.component("raresight_canvas", html=html, css=css, js=script)
    data = session.derived(drawing_of) | {
        "selection": session.selected(),
        "marks": {
            "cut": sorted(highlighted),
            "lacking": [part for gap in session.derived(still_missing) for part in gap.parts],
        },
        "framing": session.history.present.framing,
        "confirmed": {"sender": sender, "number": session.confirmed.get(sender, 0)},
        "refusal": st.session_state.pop("canvas-refusal", ""),
    }
    mount(key=_KEY, data=data, on_outbox_change=lambda: _on_edits(session))


def _outbox() -> dict[str, Any]:
    return st.session_state.get(_KEY, {}).get("outbox") or {"sender": "", "edits": []}


def _receive(session: EditorSession) -> bool:
    """Apply the edits from the browser that have not been applied yet, and return whether there were any."""
    outbox = _outbox()
    sender = outbox["sender"]
    fresh = [edit for edit in outbox["edits"] if edit["number"] > session.confirmed.get(sender, 0)]
    refusal = ""
    # Streamlit can interrupt a script at any use of `st`. The loop has none, so an edit is never marked as
    # confirmed without being applied.
    for edit in fresh:
        session.catch_up()
        session.confirmed[sender] = edit["number"]
        try:
            apply_edit(session, edit)
        except InputError as error:
            refusal = f"Not done: {error}."
    if refusal:
        st.session_state["canvas-refusal"] = refusal
    return bool(fresh)


def _on_edits(session: EditorSession) -> None:
    selections = session.selection_number
    _receive(session)
    if session.selection and session.selection_number != selections:
        st.session_state[PANEL_KEY] = SELECTION_PANEL


@cache
def _sources() -> tuple[str, str, str]:
    """The component's HTML, CSS and script.

    Streamlit takes one script, so the modules are joined and their imports of each other dropped.
    """
    modules = [path.read_text(encoding="utf-8") for path in sorted(_HERE.glob("*.js"))]
    script = re.sub(r'^import .* from "\./.*";$', "", "\n".join(modules), flags=re.MULTILINE)
    html, css = ((_HERE / f"canvas.{kind}").read_text(encoding="utf-8") for kind in ("html", "css"))
    return html, css, script


def drawing_of(document: Document) -> dict[str, Any]:
    """The document as the data that the browser draws; see drawing.js."""
    places, marked, unit = positions(document), set(terminals(document)), time_unit(document)
    drawing: dict[str, Any] = {section: [] for section in SECTIONS}
    applied = {part: in_effect(document, part.section, entry) for part, entry in parts(document).items()}
    marks = _marks(applied)
    legend = marks.legend()
    for part, values in applied.items():
        item: dict[str, Any] = {
            "id": part.id,
            "summary": f"{part.id}\n{read_back(values, unit)}".strip(),
            "badge": _redundancy(values),
        }
        if legend and is_group(part.section, values):
            item["summary"] += marks.remarks(part.id)
            item |= _marks_on(part.id, marks)
        if part.section == "nodes":
            x, y = places[part.id]
            item |= {"x": x, "y": y, "terminal": part.id in marked, "fallible": is_group("nodes", values)}
        elif part.section == "links":
            tail, head = ends(values)
            item |= {"from": tail, "to": head, "redundant": bool(item["badge"])}
        drawing[part.section].append(item)
    model = None if places else outline(document)
    return drawing | {
        "directed": is_directed(document),
        "blocks": picture_svg(model) if model else "",
        "legend": [entry._asdict() for entry in legend],
    }


def _marks(applied: dict[PartId, Entry]) -> Marks:
    def having(key: str) -> dict[str, Any]:
        return {part.id: value for part, values in applied.items() if (value := setting(values, key))}

    needs = {name: list(dict.fromkeys(named_groups(rule))) for name, rule in having("depends_on").items()}
    return Marks(needs, having("standby_for").keys(), having("pool"))


def _marks_on(name: str, marks: Marks) -> dict[str, Any]:
    """Only the marks that the group has, so that a large plain network sends no more than it must."""
    own = {
        "sleeves": [{"id": needed, "colour": marks.colours[needed]} for needed in marks.sleeves_of(name)],
        "behind": marks.behind(name),
        "colour": marks.colours.get(name),
        "standby": name in marks.standby,
        "depot": marks.symbol_of(name),
    }
    return {key: value for key, value in own.items() if value}


def _redundancy(values: Entry) -> str:
    count, need = whole(values.get("count", 1)), whole(values.get("need", 1))
    if count == 1:
        return ""
    return f"×{count}" if need == 1 else f"{need} of {count}"
