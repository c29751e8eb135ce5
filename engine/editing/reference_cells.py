"""The cells of a table that name something: a group's pool, its stock and its shared-risk groups."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from engine.editing.dependencies import with_hazards
from engine.editing.drafts import (
    Entry,
    PartId,
    editable_copy,
    groups,
    in_effect,
    is_repaired,
    names,
    parts,
    unused_name,
)
from engine.editing.references import assign, setting
from engine.editing.shared_edits import Supply, add_shared
from engine.editing.shared_entries import NOUNS, shared, without_abandoned
from engine.editing.simple_conditions import all_of, requirements, rule_in_words
from engine.editing.values import set_value
from engine.errors import InputError
from engine.model.dependencies import NONE
from engine.model.document import Document

REFERENCE_KEYS = ("pool", "stock", "depends_on")
_SEPARATOR = re.compile("[,;]")


class ReferenceCell(NamedTuple):
    part: PartId
    key: str
    typed: str


def reference_text(values: Entry, key: str) -> str:
    """What a cell shows: names with commas between them, or a condition in words if it is more than that."""
    value = setting(values, key)
    return ", ".join(requirements(value)) if _fits_a_cell(value) else rule_in_words(value)


def write_references(
    document: Document, cells: Iterable[ReferenceCell]
) -> tuple[Document, dict[ReferenceCell, str]]:
    """The draft with these cells written, and the cause for each that could not be.

    A name that is not known yet adds a pool, a stock or a component, whose numbers are left to be given.
    An empty cell returns to the default, and `none` gives the part nothing.
    """
    edited, faults = editable_copy(document), {}
    known, nodes = parts(edited), set(names(edited, "nodes"))
    group_names = {part.id for part in groups(edited)}
    hazards: dict[str, None] = {}
    for cell in cells:
        (section, name), key, typed = cell.part, cell.key, cell.typed.strip()
        entry = known[cell.part]
        values = in_effect(edited, section, entry)
        try:
            if not _fits_a_cell(setting(values, key)):
                raise InputError("has a rule that a cell cannot hold; change it beside the diagram")
            if not typed:
                entry.pop(key, None)
            elif typed.lower() == NONE:
                assign(edited, section, entry, key, None)
            elif key == "depends_on":
                needed = _needed(typed, name, group_names, nodes)
                hazards |= dict.fromkeys(each for each in needed if each not in group_names)
                assign(edited, section, entry, key, all_of(needed))
            else:
                edited = _with_supply(edited, "pool" if key == "pool" else "stock", typed, values)
                assign(edited, section, entry, key, typed)
        except InputError as error:
            faults[cell] = str(error)
    return with_hazards(edited, list(hazards)), faults


def set_column(document: Document, chosen: Collection[PartId], key: str, typed: str) -> Document:
    """Type the same text into one column for all of these parts. Any fault raises `InputError`."""
    if key not in REFERENCE_KEYS:
        return set_value(document, chosen, key, typed)
    # A feed that all the other components need is in the same table as they are.
    own = {name.strip() for name in (typed, *_SEPARATOR.split(typed))} if key == "depends_on" else set()
    cells = [ReferenceCell(part, key, typed) for part in chosen if part.id not in own]
    edited, faults = write_references(document, cells)
    for cell, cause in faults.items():
        raise InputError(f"'{cell.part.id}': {cause}")
    return without_abandoned(document, edited)


def _fits_a_cell(value: object) -> bool:
    members = requirements(value)
    return all(isinstance(each, str) and not (members[1:] and _SEPARATOR.search(each)) for each in members)


def _needed(typed: str, own: str, group_names: Collection[str], nodes: Collection[str]) -> list[str]:
    listed = [typed] if typed in group_names else filter(None, map(str.strip, _SEPARATOR.split(typed)))
    needed = list(dict.fromkeys(listed))
    for name in needed:
        if name == own:
            raise InputError(f"'{own}' cannot need itself")
        if name not in group_names:
            if name in nodes:
                raise InputError(f"node '{name}' cannot fail; give it rates, or use another name")
            unused_name(name, ())
    return needed


def _with_supply(edited: Document, kind: Supply, name: str, values: Entry) -> Document:
    if not is_repaired(values):
        raise InputError(f"a part that is never repaired takes no {NOUNS[kind]}")
    return edited if name in shared(edited, kind) else add_shared(edited, kind, name)
