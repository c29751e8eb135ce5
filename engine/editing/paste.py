"""Cells copied from a spreadsheet, with their header row, into a section of a document."""

import csv
import io
import re
from dataclasses import dataclass

from engine.editing.conditions import terminals
from engine.editing.drafts import Part, Section, ends, entries, is_group, names, parts
from engine.editing.structure import delete
from engine.editing.tables import Row, apply_rows, columns, rows_of
from engine.editing.values import RATE_KEYS
from engine.errors import InputError, suggestion
from engine.model.document import Document
from engine.model.units import parse_number

_SYNONYMS = {
    "name": "id",
    "source": "from",
    "target": "to",
    "mttf": "mtbf",
    "units": "count",
    "quantity": "count",
    "needed": "need",
}
_HEADING = re.compile(r"(?P<name>[^(\[]*)(?:[(\[](?P<unit>.*)[)\]])?\s*", re.DOTALL)


@dataclass(frozen=True)
class Pasted:
    document: Document
    rows: int
    ignored: tuple[str, ...]  # the headings of columns that were not understood


def paste(document: Document, section: Section, copied: str, *, replace: bool = False) -> Pasted:
    """Add the rows, or update those whose name exists. All or nothing: any fault raises `InputError`."""
    header, *lines = _split(copied)
    known = {*columns(section, "rates"), *columns(section, "times")}
    headings = [_heading(cell) for cell in header]
    _check_header([key for key, _ in headings], known)
    existing = {row.origin: row for row in rows_of(document, section)}
    pasted: list[Row] = []
    for line in lines:
        if any(line[len(header) :]):
            raise InputError(f"row {len(pasted) + 1} has more cells than the header")
        read = zip(headings, line, strict=False)
        typed = {key: _with_unit(cell, key, unit) for (key, unit), cell in read if key in known and cell}
        updated = existing.pop(typed.get("id"), None)
        pasted.append(Row(updated.origin if updated else None, typed))
    edited, faults = apply_rows(document, section, pasted if replace else [*pasted, *existing.values()])
    if faults:
        raise InputError(f"row {faults[0].row}, {faults[0].key}: {faults[0].cause}")
    ignored = tuple(
        cell for cell, (key, _) in zip(header, headings, strict=True) if cell and key not in known
    )
    return Pasted(_without_strays(edited) if replace and section == "links" else edited, len(lines), ignored)


def _split(copied: str) -> list[list[str]]:
    first_line = copied.strip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;" if mark in first_line), ",")
    try:
        table = [
            [cell.strip() for cell in line] for line in csv.reader(io.StringIO(copied), delimiter=delimiter)
        ]
    except csv.Error as error:
        raise InputError(f"this is not a table: {error}") from None
    lines = [line for line in table if any(line)]
    if len(lines) < 2:
        raise InputError("paste a header row and at least one row below it")
    return lines


def _heading(cell: str) -> tuple[str, str]:
    """The key and the unit in a heading such as `MTBF (years)`."""
    match = _HEADING.fullmatch(cell)
    name, unit = (match["name"], match["unit"] or "") if match else (cell, "")
    key = "_".join(name.lower().split())
    return _SYNONYMS.get(key, key), unit.strip()


def _check_header(keys: list[str], known: set[str]) -> None:
    understood = [key for key in keys if key in known]
    if "id" not in understood and not {"from", "to"} <= set(understood):
        needed = "From and To, or Name" if "from" in known else "Name"
        raise InputError(
            f"the first row must be a header that has {needed}{suggestion(keys[0], known - set(keys))}"
        )
    for key in understood:
        if understood.count(key) > 1:
            raise InputError(f"two columns give {key}")
    for pair in (("failure_rate", "mtbf"), ("repair_rate", "mttr")):
        if set(pair) <= set(understood):
            raise InputError(f"give a column for {pair[0]} or for {pair[1]}, not both")


def _with_unit(cell: str, key: str, unit: str) -> str:
    """A bare number takes the unit of its column."""
    if not unit or key in ("id", "from", "to", "capacity"):
        return cell
    try:
        number = parse_number(cell)
    except InputError:
        return cell
    if cell.endswith("%"):
        return cell
    digits = str(number) if "/" in cell else cell
    if key in RATE_KEYS and not unit.lower().startswith("fit"):
        return digits + "/" + re.sub(r"^(1\s*/|/|per\b)\s*", "", unit, flags=re.IGNORECASE)
    return f"{digits} {unit}"


def _without_strays(document: Document) -> Document:
    """Drop the plain nodes that only the replaced links used."""
    used = {*terminals(document), *(end for link in entries(document, "links") for end in ends(link))}
    known = parts(document)
    strays = [Part("nodes", name) for name in names(document, "nodes") if name not in used]
    return delete(document, [part for part in strays if not is_group("nodes", known[part])])
