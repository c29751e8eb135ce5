"""The same model as the text of its file."""

import re
from functools import partial

import streamlit as st

from engine.editing.missing import draft_from_text
from engine.formats.model_file import document_to_text
from engine.formats.preset_text import truthfully_described
from engine.model.document import Document
from pages.parts.model.fields import text_field
from pages.parts.model.session import EditorSession, Refusal
from pages.shared.text import escape_markdown


def render_yaml(session: EditorSession) -> None:
    notice = st.empty()
    # The user's own text, comments and all, is shown for as long as it says what the document says.
    typed, meaning = session.typed_file or ("", None)
    text = typed if meaning == session.document else session.derived(file_text)
    with st.container(key="yaml"):
        text_field(
            session,
            "yaml",
            "Model file",
            text,
            partial(_read, session),
            tall=True,
            height=520,
            label_visibility="collapsed",
        )
    if refusal := session.refusals.get("yaml"):
        with notice.container(gap="xsmall"):
            _explain(session, refusal)
    else:
        notice.caption("Edit the model file as text. Ctrl+Enter, or a click outside the box, applies it.")


def file_text(document: Document) -> str:
    return document_to_text(truthfully_described(document))


def _explain(session: EditorSession, refusal: Refusal) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":red[**The model is unchanged.** {escape_markdown(refusal.cause)}]")
        st.button("Discard my changes", on_click=_discard, args=(session,))
    # The box has no line numbers, so the line is quoted.
    if line := re.match(r"YAML, line (\d+)", refusal.cause):
        quoted = dict(enumerate(refusal.typed.split("\n"), 1)).get(int(line[1]), "")
        st.code(quoted.strip() or "(the end of the text)", language=None)


def _discard(session: EditorSession) -> None:
    session.refusals.pop("yaml", None)
    session.last_refusal = ""


def _read(session: EditorSession, document: Document, typed: str) -> Document:
    draft = draft_from_text(typed, document)
    session.typed_file = (typed, draft)
    return draft
