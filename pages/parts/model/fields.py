"""Widgets bound to the document: each shows a value from it, and commits a change to it."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from engine.errors import InputError
from engine.model.document import Document
from pages.parts.model.session import EditorSession, Refusal
from pages.shared.text import escape_markdown

T = TypeVar("T")
Change = Callable[[Document, T], Document]


def text_field(
    session: EditorSession,
    name: str,
    label: str,
    value: str,
    change: Change[str],
    *,
    tall: bool = False,
    **options: Any,
) -> None:
    """A text box that commits `change(document, text)`.

    If `change` raises `InputError`, the text stays in the box, with the reason below it.
    """
    refusal = session.refusals.get(name)
    if refusal and refusal.instead_of != value:
        refusal = None
        del session.refusals[name]
    shown = refusal.typed if refusal else value
    key = key_showing(name, shown)

    def submit() -> None:
        typed = _entered(name, key, shown)
        if typed is None:
            return
        session.refusals.pop(name, None)
        try:
            session.commit(change(session.document, typed))
        except InputError as error:
            session.refusals[name] = Refusal(typed, value, str(error))
            session.last_refusal = str(error)

    if tall:
        st.text_area(label, shown, key=key, on_change=submit, **options)
    else:
        st.text_input(label, shown, key=key, on_change=submit, autocomplete="off", **options)
    if refusal:
        st.caption(f":red[Not used: {escape_markdown(refusal.cause)}]")


def choice_field(
    session: EditorSession,
    name: str,
    label: str,
    value: T | None,
    choices: Sequence[T],
    change: Change[T],
    **options: Any,
) -> None:
    listed = list(choices) if value is None or value in choices else [value, *choices]
    index = None if value is None else listed.index(value)
    st.selectbox(label, listed, index, **binding(session, name, value, change), **options)


def choices_field(
    session: EditorSession,
    name: str,
    label: str,
    value: list[str],
    choices: Sequence[str],
    change: Change[list[str]],
    **options: Any,
) -> None:
    value = list(dict.fromkeys(value))
    listed = list(dict.fromkeys([*choices, *value]))
    st.multiselect(label, listed, value, **binding(session, name, value, change), **options)


def switch(
    session: EditorSession,
    name: str,
    label: str,
    states: Sequence[bool],
    change: Change[bool],
    **options: Any,
) -> None:
    """A toggle for several parts, which is on if it is for all of them."""
    on = all(states)
    partly = " :orange[(only some)]" * (any(states) and not on)
    st.toggle(label + partly, on, **binding(session, name, on, change), **options)


def edit_button(
    session: EditorSession, name: str, label: str, change: Callable[[Document], Document], **options: Any
) -> None:
    st.button(label, key=name, on_click=session.attempt, args=(change,), **options)


def binding(session: EditorSession, name: str, value: object, change: Change[Any]) -> dict[str, Any]:
    """The `key` and `on_change` of a widget with fixed choices. A refused one is reported in the header."""
    key = key_showing(name, value)

    def submit() -> None:
        # Escape clears a select box that began empty. That is not an edit, and the next rerun shows the value
        # again.
        if (chosen := _entered(name, key, value)) is not None:
            session.attempt(lambda document: change(document, chosen))

    return {"key": key, "on_change": submit}


def key_showing(name: str, value: object) -> str:
    """A widget key, which is a new one whenever the widget holds something other than `value`.

    Writing to the old widget's state would race with the browser: during a quick second undo it still
    reports its old value, and that would count as an edit.
    """
    generations: dict[str, int] = st.session_state.setdefault("field-generations", {})
    generation = generations.setdefault(name, 0)
    if st.session_state.get(f"{name}-{generation}", value) != value:
        generations[name] += 1
    return f"{name}-{generations[name]}"


def _entered(name: str, key: str, shown: object) -> Any:
    """What the user entered, or None: Streamlit also calls back for a widget that it has just dropped."""
    entered = st.session_state.get(key)
    is_current = key == f"{name}-{st.session_state['field-generations'][name]}"
    return entered if is_current and entered != shown else None
