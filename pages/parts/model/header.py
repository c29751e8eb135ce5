"""The line above the editor: what is still missing, undo and redo, and the way on to an answer."""

from functools import partial
from html import escape

import streamlit as st

from engine.editing.drafts import blank_document, parts
from engine.editing.missing import idle_components, still_missing
from engine.editing.rules import kind_of
from engine.editing.service_entries import condition_in_view, in_view, listed_services
from engine.editing.services import view_service
from engine.editing.shared_entries import NOUNS, SharedId, shared
from engine.editing.up_when import terminals
from engine.model.document import Document
from engine.model.services import service_title
from engine.phrases import plural
from pages.parts.model.fields import edit_button
from pages.parts.model.session import EditorSession
from pages.parts.model.tabs import CREWS_PANEL, DIAGRAM_VIEW, PANEL_KEY, SELECTION_PANEL, VIEW_KEY
from pages.shared.shell import go_to
from pages.shared.text import escape_markdown

_MOST_SIDE_EFFECTS = 3


def render_header(session: EditorSession) -> None:
    gaps = session.derived(still_missing)
    with st.container(horizontal=True, vertical_alignment="center", key="editor-header"):
        also = _in_brief(session.side_effects())
        # Refused text is reported here too: the click that ended the typing may have hidden its field.
        if session.last_refusal:
            _status("todo", "Something you typed was not used.", session.last_refusal)
        elif gaps:
            later = " ".join(gap.advice for gap in gaps[1:])
            _status("todo", gaps[0].advice, also or (later and f"Then: {later}"))
        else:
            _status("ready", "Ready to run.", also or session.derived(_summary))
        if gaps and gaps[0].shared:
            st.button("Show it", icon=":material/visibility:", on_click=_show, args=(session, gaps[0].shared))
        if gaps and gaps[0].service and gaps[0].service != in_view(session.document):
            show = partial(view_service, service=gaps[0].service)
            edit_button(session, "show-service", "Show it", show, icon=":material/visibility:")
        history = session.history
        st.button("Undo", icon=":material/undo:", on_click=session.undo, disabled=not history.past)
        st.button("Redo", icon=":material/redo:", on_click=session.redo, disabled=not history.future)
        st.button(
            "New",
            icon=":material/note_add:",
            on_click=lambda: session.workspace.replace_document(blank_document()),
        )
        if st.button("Calculate", icon=":material/arrow_forward:", type="primary", disabled=bool(gaps)):
            _leave(session)


def _show(session: EditorSession, shown: SharedId) -> None:
    """Open the form of a depot, a stock or a common cause."""
    session.opened[shown.kind] = shown.id
    session.select(())
    st.session_state[VIEW_KEY] = DIAGRAM_VIEW
    st.session_state[PANEL_KEY] = SELECTION_PANEL if shown.kind == "common_cause" else CREWS_PANEL


def _leave(session: EditorSession) -> None:
    """Go to the answer, unless typed text was just refused: then warn, and go at the second click.

    Otherwise someone who types a bad number and clicks straight on would run the old one without knowing.
    """
    cause, session.last_refusal = session.last_refusal, ""
    if not cause:
        go_to("Answer")
    st.toast(f"Something you typed was not used: {escape_markdown(cause)}. Click again to go on without it.")


def _in_brief(sentences: list[str]) -> str:
    more = len(sentences) - _MOST_SIDE_EFFECTS
    return " ".join(sentences[:_MOST_SIDE_EFFECTS]) + f" And {plural(more, 'more change')}." * (more > 0)


def _status(state: str, lead: str, rest: str) -> None:
    st.html(f'<div class="rs-status {state}" role="status"><p><b>{escape(lead)}</b> {escape(rest)}</p></div>')


def _summary(document: Document) -> str:
    sections = [part.section[:-1] for part in parts(document)]
    sections += [noun for kind, noun in NOUNS.items() for _ in shared(document, kind)]
    size = ", ".join(plural(sections.count(noun), noun) for noun in dict.fromkeys(sections))
    if services := listed_services(document):
        size += f", {plural(len(services), 'service')}"
    if idle := idle_components(document):
        others = f" and {len(idle) - 1:,} more" if idle[1:] else ""
        return f"{size}. “Up when” leaves out '{idle[0]}'{others}."
    marked = terminals(document)
    up = f"{service_title(in_view(document))}: up" if services else "Up"
    match kind_of(condition_in_view(document)):
        case "all_connected":
            return f"{size}. {up} while all nodes are connected."
        case "connected" if len(marked) == 2:
            return f"{size}. {up} while {marked[0]} reaches {marked[1]}."
        case "connected":
            return f"{size}. {up} while {len(marked):,} terminals are connected."
    return f"{size}."
