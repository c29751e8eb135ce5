"""Finding what a draft's groups share: its pools of crews, its stocks and its common causes."""

from collections import defaultdict
from typing import Literal, NamedTuple

from engine.editing.drafts import Entry, groups, in_effect
from engine.editing.service_entries import updated
from engine.model.document import Document
from engine.model.schema import text

SharedKind = Literal["pool", "stock", "common_cause"]  # the first two are also a group's key for its own
NOUNS: dict[SharedKind, str] = {"pool": "depot", "stock": "stock", "common_cause": "common cause"}


class SharedId(NamedTuple):
    kind: SharedKind
    id: str


def shared_list(document: Document, kind: SharedKind) -> list[Entry]:
    holder = (document.get("repair") or {}) if kind == "pool" else document
    return holder.get(f"{kind}s") or []


def shared(document: Document, kind: SharedKind) -> dict[str, Entry]:
    """The entries of one kind, by id."""
    return {text(entry["id"]): entry for entry in shared_list(document, kind)}


def with_shared(document: Document, kind: SharedKind, listed: list[Entry]) -> Document:
    if listed == shared_list(document, kind):
        return document
    if kind == "pool":
        return updated(document, repair=updated(document.get("repair") or {}, pools=listed or None) or None)
    return updated(document, **{f"{kind}s": listed or None})


def members(document: Document, kind: SharedKind) -> dict[str, list[str]]:
    """For each entry of one kind, the groups that use it, or that it strikes."""
    listed = shared(document, kind)
    if kind == "common_cause":
        return {name: [text(each) for each in entry.get("strikes") or ()] for name, entry in listed.items()}
    users = defaultdict(list)
    for part, entry in groups(document).items() if listed else ():
        if (used := in_effect(document, part.section, entry).get(kind)) is not None:
            users[text(used)].append(part.id)
    return {name: users[name] for name in listed}


def without_abandoned(before: Document, edited: Document) -> Document:
    """The edited draft without the entries whose last group the edit took away, as a model may have none.

    One that had no group before either is still being set up, and stays.
    """
    for kind in NOUNS:
        if empty := {name for name, groups_left in members(edited, kind).items() if not groups_left}:
            gone = {name for name, had in members(before, kind).items() if had and name in empty}
            edited = without_shared(edited, kind, gone)
    return edited


def without_shared(document: Document, kind: SharedKind, gone: set[str]) -> Document:
    """The draft without these entries, and without a default that names one of them."""
    defaults = document.get("defaults") or {}
    if defaults.get(kind) is not None and text(defaults[kind]) in gone:
        document = document | {"defaults": updated(defaults, **{kind: None})}
    return with_shared(document, kind, [e for name, e in shared(document, kind).items() if name not in gone])
