"""The forms of a depot, a stock and a common cause, and the lists of them."""

from functools import partial

import streamlit as st

from engine.editing import shared_edits
from engine.editing.drafts import UNKNOWN, Entry, groups, time_unit
from engine.editing.shared_entries import NOUNS, SharedId, SharedKind, members, shared
from engine.editing.values import shown
from engine.model.document import Document
from engine.model.schema import text
from engine.phrases import plural, shortened
from pages.parts.model.field_labels import DISCIPLINES, SHARED_WORDS, with_unit
from pages.parts.model.fields import choice_field, choices_field, edit_button, key_showing, text_field
from pages.parts.model.session import EditorSession
from pages.shared.text import escape_markdown

_ROWS: dict[SharedKind, list[tuple[str, ...]]] = {
    "pool": [("crews", "start_at"), ("discipline",), ("cost",)],
    "stock": [("size", "lead_time"), ("cost",)],
    "common_cause": [("mtbf", "probability")],
}
_MEMBERS = {"pool": "Looks after", "stock": "Has the spares for", "common_cause": "Strikes"}


def shared_forms(session: EditorSession, kind: SharedKind) -> None:
    """Every entry of one kind in a list, with the form of the one that is chosen there."""
    listed, users = shared(session.document, kind), members(session.document, kind)
    if not listed:
        return
    names = list(listed)
    opened = session.opened.get(kind)
    opened = opened if opened in listed else names[0]
    st.markdown(f"**{NOUNS[kind].capitalize()}s**")
    if names[1:]:
        key, unit = key_showing(f"{kind}-opened", opened), time_unit(session.document)
        st.radio(
            f"The {NOUNS[kind]} to edit",
            names,
            names.index(opened),
            format_func=lambda name: escape_markdown(shortened(name)),
            captions=[escape_markdown(_summary(kind, listed[name], users[name], unit)) for name in names],
            key=key,
            on_change=lambda: session.opened.update({kind: st.session_state.get(key, opened)}),
            label_visibility="collapsed",
        )
    shared_form(session, SharedId(kind, opened), users[opened])


def add_button(session: EditorSession, kind: SharedKind, explanation: str) -> None:
    def add(document: Document) -> Document:
        session.opened[kind] = name = shared_edits.free_shared_name(document, kind)
        return shared_edits.add_shared(document, kind, name)

    label = f"Add a {NOUNS[kind]}"
    edit_button(session, f"add-{kind}", label, add, icon=":material/add:", type="tertiary", help=explanation)


def shared_form(session: EditorSession, shown_id: SharedId, users: list[str] | None = None) -> None:
    """An entry's name and numbers. Given its `users`, those can be chosen too."""
    kind, name = shown_id
    listed, noun = shared(session.document, kind), NOUNS[kind]
    scope = f"{kind}{list(listed).index(name)}"

    def rename(document: Document, typed: str) -> Document:
        renamed = shared_edits.rename_shared(document, kind, name, typed)
        session.opened[kind] = typed.strip()
        return renamed

    with st.container(border=True):
        title, remove = st.columns([6, 1], vertical_alignment="bottom")
        with title:
            text_field(session, f"{scope}-id", f"{noun.capitalize()} name", name, rename)
        with remove:
            delete = partial(shared_edits.delete_shared, kind=kind, name=name)
            about = f"Delete this {noun}"
            edit_button(
                session, f"{scope}-delete", "", delete, icon=":material/delete:", help=about, type="tertiary"
            )
        for row in _ROWS[kind]:
            for key, column in zip(row, st.columns(len(row)), strict=True):
                with column:
                    _field(session, f"{scope}-{key}", shown_id, listed[name], key)
        if users is not None:
            choices_field(
                session,
                f"{scope}-members",
                _MEMBERS[kind],
                users,
                [part.id for part in session.derived(groups)],
                lambda document, chosen: shared_edits.set_members(document, kind, name, chosen),
                placeholder="choose its parts",
            )


def _field(session: EditorSession, name: str, shown_id: SharedId, entry: Entry, key: str) -> None:
    def store(document: Document, typed: str) -> Document:
        return shared_edits.set_shared_value(document, *shown_id, key, typed)

    words, unit = SHARED_WORDS[shown_id.kind][key], time_unit(session.document)
    if key == "discipline":
        present = text(entry.get(key) or "fcfs").lower()
        names = {option: each.label for option, each in DISCIPLINES.items()}
        choice_field(
            session, name, words.label, present, list(names), store, format_func=names.get, help=words.help
        )
        return
    # A pool with no `crews` has unlimited ones, unless its number is still to be given.
    when_empty = "like 2" if entry.get(key) == UNKNOWN else words.when_empty
    label = with_unit(words.label, key, unit)
    text_field(session, name, label, shown(entry, key, unit), store, placeholder=when_empty, help=words.help)


def _summary(kind: SharedKind, entry: Entry, users: list[str], unit: str) -> str:
    parts = plural(len(users), "part")
    if kind == "pool":
        crews = text(entry.get("crews") or "unlimited")
        return f"{crews} crew{'s' * (crews != '1')} for {parts}"
    if kind == "stock":
        return f"{shown(entry, 'size', unit) or UNKNOWN} on the shelf for {parts}"
    return f"Strikes {parts}"
