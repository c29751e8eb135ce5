"""Pasting cells from a spreadsheet, with their header row, into a section of a document."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.editing.copied_cells import split_cells
from engine.editing.drafts import Section, ends, entries, is_group, parts
from engine.editing.reference_cells import REFERENCE_KEYS
from engine.editing.service_entries import conditions
from engine.editing.structure import delete
from engine.editing.tables import EditorRow, apply_rows, columns, rows_of
from engine.editing.up_when import named_nodes
from engine.errors import InputError
from engine.formats.cells import decimal_marks, is_number, restore, standard_number
from engine.formats.headings import read_heading, unit_named
from engine.formats.roles import TEXT_ROLES
from engine.model.document import Document

# Headings that the importer's `read_heading` would miss or misread: those of the editor's own tables.
_OWN_HEADINGS = {
    "units": "count",
    "quantity": "count",
    "needed": "need",
    "active": "active",
    "priority": "priority",
    "component": "id",
    "node": "id",
    "depot": "pool",
    "stock": "stock",
    "shared risk": "depends_on",
    "needs": "depends_on",
    "depends on": "depends_on",
}
_KEY_OF_ROLE = {"mttf": "mtbf", "shared_risk": "depends_on"}
_TEXT_KEYS = (*TEXT_ROLES, *REFERENCE_KEYS)
_PASTED_ONLY = ("beta", "start_failure", "repair_delay", "cost")  # too rare to have a column in the tables


@dataclass(frozen=True)
class Pasted:
    document: Document
    rows: int
    ignored: tuple[str, ...]  # the headings of columns that were not understood
    titles: int  # how many rows above the header were passed over


class _Column(NamedTuple):
    position: int
    key: str
    unit: str


def paste(document: Document, section: Section, copied: str, *, replace: bool = False) -> Pasted:
    """Add the rows, or update those whose name exists. All or nothing: any fault raises `InputError`."""
    table = split_cells(copied, _is_header)
    header, lines = table.header, table.rows
    understood = _columns(header, section)
    numbers = [
        line[column.position] for line in lines for column in understood if column.key not in _TEXT_KEYS
    ]
    decimal = "," if decimal_marks(numbers) == {","} else None
    existing = {row.origin: row for row in rows_of(document, section)}
    pasted: list[EditorRow] = []
    for line in lines:
        typed = {c.key: _typed(line[c.position], c, decimal) for c in understood if line[c.position]}
        updated = existing.pop(typed.get("id"), None)
        pasted.append(EditorRow(updated.origin if updated else None, typed))
    edited, faults = apply_rows(document, section, pasted if replace else [*pasted, *existing.values()])
    if faults:
        raise InputError(f"row {faults[0].row}, {faults[0].key}: {faults[0].cause}")
    used = {column.position for column in understood}
    ignored = tuple(cell for position, cell in enumerate(header) if cell and position not in used)
    return Pasted(
        _without_strays(edited) if replace and section == "links" else edited,
        len(lines),
        ignored,
        table.titles,
    )


def _is_header(line: list[str]) -> bool:
    roles = {_OWN_HEADINGS.get(cell.lower()) or getattr(read_heading(cell), "role", None) for cell in line}
    return "id" in roles or {"from", "to"} <= roles


def _columns(header: list[str], section: Section) -> list[_Column]:
    known = {*columns(section, "rates"), *columns(section, "times"), *_PASTED_ONLY}
    read = (_column(position, heading) for position, heading in enumerate(header))
    understood = [column for column in read if column and column.key in known]
    keys = [column.key for column in understood]
    if "id" not in keys and not {"from", "to"} <= set(keys):
        needed = "From and To, or Name" if section == "links" else "Name"
        raise InputError(f"the first row must be a header that has {needed}")
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"two columns give {key}")
    for pair in (("failure_rate", "mtbf"), ("repair_rate", "mttr")):
        if set(pair) <= set(keys):
            raise InputError(f"give a column for {pair[0]} or for {pair[1]}, not both")
    return understood


def _column(position: int, heading: str) -> _Column | None:
    if heading.lower() in _OWN_HEADINGS:
        return _Column(position, _OWN_HEADINGS[heading.lower()], "")
    meaning = read_heading(heading)
    if meaning is None:
        return None
    key = _KEY_OF_ROLE.get(meaning.role, meaning.role)
    if not meaning.unit_text or key in (*_TEXT_KEYS, "capacity", "length", "cost"):
        return _Column(position, key, "")
    unit = unit_named(meaning.unit_text, meaning.role)
    if unit is None:
        raise InputError(f"the unit in the heading '{heading}' is not one that can be read")
    return _Column(position, key, "" if unit == "fraction" else unit)


def _typed(cell: str, column: _Column, decimal: str | None) -> str:
    """The cell as one would type it: a bare number takes the unit of its column."""
    if column.key in _TEXT_KEYS:
        return restore(cell)
    number = standard_number(cell, decimal) if decimal else cell
    if not column.unit or (
        not is_number(number) and any(letter.isalpha() or letter == "%" for letter in number)
    ):
        return number
    if "/" in number:
        raise InputError(f"'{cell}' is a fraction in a column that has a unit; write it as a decimal")
    return number + column.unit if column.unit.startswith("/") else f"{number} {column.unit}"


def _without_strays(document: Document) -> Document:
    """Drop the plain nodes that only the replaced links used."""
    used = {end for link in entries(document, "links") for end in ends(link)}
    used.update(*map(named_nodes, conditions(document)))
    plain = (part for part, entry in parts(document).items() if not is_group(part.section, entry))
    return delete(document, [part for part in plain if part.id not in used])
