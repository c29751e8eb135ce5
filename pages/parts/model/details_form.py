"""What belongs to the model as a whole: its title, its unit of time, and the switches that apply to all."""

from functools import partial

import streamlit as st

from engine.editing.drafts import is_directed, is_on, time_unit
from engine.editing.scaling import change_time_unit
from engine.editing.service_entries import updated
from engine.formats.preset_text import truthfully_described
from engine.model.document import Document
from pages.parts.model.field_labels import UNIT_NAMES
from pages.parts.model.fields import binding, choice_field, switch, text_field
from pages.parts.model.session import EditorSession


def render_details(session: EditorSession) -> None:
    document = session.document
    text_field(session, "model-name", "Model name", str(document.get("name") or ""), partial(_put, "name"))
    for key in ("description", "source"):
        value = str(session.derived(truthfully_described).get(key) or "")
        text_field(session, f"model-{key}", key.capitalize(), value, partial(_put, key), tall=True, height=68)
    choice_field(
        session,
        "time-unit",
        "Unit of time",
        time_unit(document),
        list(UNIT_NAMES),
        change_time_unit,
        format_func=UNIT_NAMES.__getitem__,
        help="For results, and for numbers typed without a unit. Earlier numbers keep their meaning.",
    )
    directed = is_directed(document)
    st.toggle(
        "Links are one-way",
        directed,
        **binding(session, "directed", directed, lambda document, on: document | {"directed": on}),
    )
    switch(
        session,
        "fails-while-down",
        "Nothing fails while the system is down",
        [document.get("fails_while_down") is not None and not is_on(document["fails_while_down"])],
        lambda document, on: updated(document, fails_while_down=False if on else None),
        help="For a plant that stops as a whole. No unit fails and no shock comes until it is up again.",
    )


def _put(key: str, document: Document, typed: str) -> Document:
    if typed.strip():
        return document | {key: typed}
    return {other: document[other] for other in document if other != key}
