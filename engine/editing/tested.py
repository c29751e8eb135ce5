"""Recording how many units of a type were tested, and how many failed."""

from collections.abc import Collection
from dataclasses import asdict

from engine.editing.drafts import editable_copy, groups, in_effect
from engine.errors import InputError
from engine.model.document import Document, model_from_document
from engine.model.schema import text
from engine.model.system import TestedType


def with_tests(document: Document, record: TestedType, chosen: Collection[str]) -> Document:
    """The type goes to the groups chosen, and no others; with none chosen, to all that have no other.

    Raises `InputError` rather than leave a model that cannot run.
    """
    edited = editable_copy(without_tests(document, record.id))
    entries = {part.id: entry for part, entry in groups(edited).items()}
    types = {
        part.id: in_effect(edited, part.section, entry).get("type") for part, entry in groups(edited).items()
    }
    chosen = set(chosen) or {name for name, kind in types.items() if kind is None or text(kind) == record.id}
    if not chosen:
        raise InputError("every group has another type; choose the groups of this one")
    # A default cannot be taken from one group alone, so each gets its own.
    (edited.get("defaults") or {}).pop("type", None)
    for name, entry in entries.items():
        entry.pop("type", None)
        if name in chosen or (types[name] is not None and text(types[name]) != record.id):
            entry["type"] = record.id if name in chosen else types[name]
    edited["types"] = [*edited.get("types", ()), asdict(record)]
    model_from_document(edited)
    return edited


def without_tests(document: Document, name: str) -> Document:
    """Its groups keep the type."""
    others = [entry for entry in document.get("types") or () if text(entry["id"]) != name]
    rest = {key: value for key, value in document.items() if key != "types"}
    return rest | {"types": others} if others else rest
