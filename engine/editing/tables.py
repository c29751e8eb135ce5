"""A section of a document as rows of text, and typed rows back into the document."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.editing.drafts import (
    Entry,
    PartId,
    Section,
    editable_copy,
    entries,
    groups,
    in_effect,
    names,
    parts,
    time_unit,
)
from engine.editing.reference_cells import REFERENCE_KEYS, ReferenceCell, reference_text, write_references
from engine.editing.shared_entries import without_abandoned
from engine.editing.structure import replace_names, without_parts
from engine.editing.values import KEYS_IN, Notation, shown, write
from engine.errors import InputError
from engine.model.dependencies import NONE
from engine.model.document import Document, link_ids

CRAMMED = "holds several cells; click a cell just once, then paste"
_ENDS = ("from", "to")
_RARER_KEYS = (*REFERENCE_KEYS, "active", "standby_factor", "priority", "down_probability")


@dataclass(frozen=True)
class EditorRow:
    """A row of the editor's table: the part that it shows, and what the user has typed over it."""

    origin: str | None  # the part that it shows, or None for a row that the user added
    typed: dict[str, str] = field(default_factory=dict)  # only the cells that the user has touched


@dataclass(frozen=True)
class CellFault:
    row: int  # counted from 1
    key: str
    cause: str


def columns(section: Section, notation: Notation) -> list[str]:
    if section == "links":
        return [*_ENDS, *KEYS_IN[notation], "count", "need", "capacity", "id", *_RARER_KEYS]
    return ["id", *KEYS_IN[notation], "count", "need", *_RARER_KEYS]


def rows_of(document: Document, section: Section) -> list[EditorRow]:
    return [EditorRow(name) for name in names(document, section)]


def cells(
    document: Document, section: Section, rows: Sequence[EditorRow], keys: Sequence[str]
) -> list[dict[str, str]]:
    """What each row shows: the typed text, or else the value in effect, defaults included."""
    known, unit = parts(document), time_unit(document)
    table = []
    for row in rows:
        values = {}
        if row.origin is not None:
            values = in_effect(document, section, known[PartId(section, row.origin)]) | {"id": row.origin}
        table.append({key: row.typed.get(key, _cell_text(values, key, unit)) for key in keys})
    return table


def apply_rows(
    document: Document, section: Section, rows: Sequence[EditorRow]
) -> tuple[Document, list[CellFault]]:
    """Make a section hold these rows. A cell that cannot be read is reported, and changes nothing."""
    edited = editable_copy(document)
    old = {entry["id"]: entry for entry in entries(edited, section)}
    faults: list[CellFault] = []
    kept: dict[int, str] = {}
    added: dict[int, Entry] = {}
    wanted: dict[int, str] = {}
    naming: dict[int, dict[str, str]] = {}  # cells that name something, and so wait until names are settled
    for number, row in enumerate(reclaimed(rows, set(old)), 1):
        if row.origin is None and not any(typed.strip() for typed in row.typed.values()):
            continue
        if crammed := [key for key, typed in row.typed.items() if "\t" in typed.strip()]:
            faults.append(CellFault(number, crammed[0], CRAMMED))
            row = EditorRow(row.origin)
            if row.origin is None:
                continue
        entry = {} if row.origin is None else old[row.origin]
        changed = _changed_cells(document, section, entry, row)
        naming[number] = {key: changed.pop(key) for key in REFERENCE_KEYS if key in changed}
        faults += _write_ends(entry, row, number) if section == "links" else []
        faults += _write_values(entry, changed, number, time_unit(document))
        wanted[number] = row.typed.get("id", "").strip() or row.origin or ""
        if row.origin is not None:
            kept[number] = row.origin
        elif section != "links" and not wanted[number]:
            faults.append(CellFault(number, "id", "is empty; the row is added once it has a name"))
        elif section != "links" or "from" in entry:
            added[number] = entry
    others = {part.id for part in groups(document) if part.section != section and section != "nodes"}
    final = _settle_names({row: wanted[row] for row in (*kept, *added)}, kept, {*others, NONE}, faults)
    edited = without_parts(edited, [PartId(section, name) for name in old.keys() - kept.values()])
    edited = replace_names(edited, {PartId(section, origin): final[row] for row, origin in kept.items()})
    new: list[Entry] = [{"id": final[row] or None} | entry for row, entry in added.items() if row in final]
    if section == "links":
        taken = [part.id for part in parts(edited)]
        for link, name in zip(
            new, link_ids([(e["id"], e["from"], e["to"]) for e in new], taken), strict=True
        ):
            link["id"] = name
    if new:
        edited[section] = [*entries(edited, section), *new]
    final |= zip((row for row in added if row in final), (entry["id"] for entry in new), strict=True)
    rows_by_cell = {
        ReferenceCell(PartId(section, name), key, typed): row
        for row, name in final.items()
        for key, typed in naming[row].items()
    }
    if rows_by_cell:
        edited, refused = write_references(edited, rows_by_cell)
        faults += [CellFault(rows_by_cell[cell], cell.key, cause) for cell, cause in refused.items()]
    return without_abandoned(document, edited), sorted(faults, key=lambda fault: fault.row)


def reclaimed(rows: Sequence[EditorRow], existing: set[str]) -> list[EditorRow]:
    """The rows, where a new one with a deleted part's name becomes that part, so references survive."""
    deleted = existing - {row.origin for row in rows}
    result = []
    for row in rows:
        name = row.typed.get("id", "").strip()
        if row.origin is None and name in deleted:
            deleted.remove(name)
            row = EditorRow(name, row.typed)
        result.append(row)
    return result


def _cell_text(values: Entry, key: str, unit: str) -> str:
    return reference_text(values, key) if key in REFERENCE_KEYS else shown(values, key, unit)


def _changed_cells(document: Document, section: Section, entry: Entry, row: EditorRow) -> dict[str, str]:
    """The typed values that differ from those in effect.

    Writing an unchanged one would round a converted value, or override a default.
    """
    before, unit = {} if row.origin is None else in_effect(document, section, entry), time_unit(document)
    return {
        key: typed
        for key, typed in row.typed.items()
        if key not in ("id", *_ENDS) and typed.strip() != _cell_text(before, key, unit)
    }


def _write_ends(link: Entry, row: EditorRow, number: int) -> list[CellFault]:
    if row.origin is None or row.typed.keys() & _ENDS:
        pair = {end: str(row.typed.get(end, link.get(end, ""))).strip() for end in _ENDS}
        if empty := [end for end in _ENDS if not pair[end]]:
            return [CellFault(number, empty[0], "is empty; a link needs both its ends")]
        if pair["from"] == pair["to"]:
            return [CellFault(number, "to", f"a link cannot join node '{pair['to']}' to itself")]
        link.update(pair)
    return []


def _write_values(entry: Entry, changed: dict[str, str], number: int, unit: str) -> list[CellFault]:
    faults = []
    for key, typed in changed.items():
        try:
            write(entry, key, typed, unit)
        except InputError as error:
            faults.append(CellFault(number, key, str(error)))
    return faults


def _settle_names(
    wanted: dict[int, str], origins: dict[int, str], others: set[str], faults: list[CellFault]
) -> dict[int, str]:
    """The final name of each row.

    Where names clash, an existing row keeps its old one and a new row is left out.
    """
    final = dict(wanted)
    while True:
        uses = Counter([*final.values(), *others])
        clashing = [
            row for row, name in final.items() if name and uses[name] > 1 and name != origins.get(row)
        ]
        if not clashing:
            return final
        row = max(clashing)
        faults.append(CellFault(row, "id", f"the name '{final.pop(row)}' is already in use"))
        if row in origins:
            final[row] = origins[row]
