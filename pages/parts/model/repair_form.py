"""How many crews there are and whom they serve first, and the depots and the stocks of spare parts."""

from functools import partial

import streamlit as st

from engine.editing.shared_entries import shared
from engine.editing.values import set_repair
from engine.model.document import Document
from engine.model.schema import text
from pages.parts.model.field_labels import DISCIPLINES, SHARED_WORDS
from pages.parts.model.fields import binding, text_field
from pages.parts.model.session import EditorSession
from pages.parts.model.shared_forms import add_button, shared_forms


def render_repair(session: EditorSession) -> None:
    shared_forms(session, "pool")
    shared_forms(session, "stock")
    if shared(session.document, "pool") or shared(session.document, "stock"):
        _add_buttons(session)
        st.markdown("**The main crews** :gray[· for the parts with no depot]")
        _main_crews(session)
    else:
        _main_crews(session)
        _add_buttons(session)


def _add_buttons(session: EditorSession) -> None:
    with st.container(horizontal=True):
        add_button(session, "pool", "Crews with a queue of their own, who look after some of the parts.")
        add_button(session, "stock", "A shelf of spare parts, which can run empty.")


def _main_crews(session: EditorSession) -> None:
    repair = session.document.get("repair") or {}
    crews = text(repair.get("crews") or "unlimited")
    unlimited = crews.lower() == "unlimited"
    text_field(
        session,
        "crews",
        "Repair crews",
        "" if unlimited else crews,
        lambda document, typed: set_repair(document, "crews", typed.strip() or "unlimited"),
        placeholder="unlimited",
    )
    if unlimited:
        st.caption("No repair waits for a free crew. Type a number to make failed units queue.")
    else:
        st.caption("A crew repairs one unit at a time. Leave this empty for unlimited crews.")
    discipline = text(repair.get("discipline") or "fcfs").lower()
    st.radio(
        "When more units are down than there are crews",
        list(DISCIPLINES),
        list(DISCIPLINES).index(discipline),
        format_func=lambda option: DISCIPLINES[option].label,
        captions=[words.help for words in DISCIPLINES.values()],
        disabled=unlimited,
        **binding(session, "discipline", discipline, partial(_set, "discipline")),
    )
    if discipline == "priority" and not unlimited:
        st.caption("Set each part's priority under Rates, or in the tables.")
    keys = ("start_at", "cost")
    with st.expander("Deferred repair and cost", any(key in repair for key in keys), type="compact"):
        for key, column in zip(keys, st.columns(2), strict=True):
            words, value = SHARED_WORDS["pool"][key], "" if repair.get(key) is None else str(repair[key])
            with column:
                text_field(
                    session,
                    f"crews-{key}",
                    words.label,
                    value,
                    partial(_set, key),
                    placeholder=words.when_empty,
                    help=words.help,
                )


def _set(key: str, document: Document, typed: str) -> Document:
    return set_repair(document, key, typed)
