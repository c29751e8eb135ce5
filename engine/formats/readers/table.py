"""From the rows of a sheet or a text table to links: finds the header, and what is not data around it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from engine.formats.cells import Cell, cell_text, is_blank, is_number
from engine.formats.headings import guess_roles, unit_named
from engine.formats.network import FileError, FileLink, Network, check_count
from engine.formats.roles import ENDS, ROLES
from engine.limits import MAX_CELLS, MAX_COLUMNS, MAX_LINKS, MAX_UNPACKED_BYTES
from engine.phrases import plural, some

_HEADER_WITHIN = 50


@dataclass
class Row:
    place: str
    cells: list[Cell]

    @cached_property
    def texts(self) -> list[str]:
        return [cell_text(cell) for cell in self.cells]

    @cached_property
    def filled(self) -> int:
        return sum(cell != "" for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return bool(re.match(r"[#%]+( |$)|%%|//|#[^\W\d]\S*[:=]", cell_text(self.cells[0])))


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    kept, cells, characters = [], 0, 0
    for row in rows:
        check_count(len(row.cells), MAX_COLUMNS, "columns", row.place)
        cells += len(row.cells)
        check_count(cells, MAX_CELLS, "cells")
        if row.filled:
            # A workbook stores a text once, however many cells show it.
            characters += sum(len(cell) for cell in row.cells if isinstance(cell, str))
            check_count(characters, MAX_UNPACKED_BYTES, "characters")
            kept.append(row)
            check_count(len(kept) - _HEADER_WITHIN, MAX_LINKS, "rows")
    return kept


def named_header(rows: list[Row]) -> int | None:
    """The position of the first row that names both ends of a link."""
    for position, row in enumerate(rows[:_HEADER_WITHIN]):
        roles = guess_roles(row.texts)
        if all(end in roles for end in ENDS) and not _is_prose(row, rows) and not _is_link(row, rows):
            return position
    return None


def table_network(file_format: str, rows: list[Row], *, ragged: bool = False) -> Network:
    """`ragged` rows may differ in length, as a sheet's do. In text, that is a sign of a stray separator."""
    _refuse_matrix(rows)
    network = Network(file_format, [])
    named = named_header(rows)
    start, has_header = (named, True) if named is not None else _find_start(rows)
    body = rows[start + has_header :]
    headings = rows[start].texts if has_header else [""] * len(rows[start].cells)
    if ragged:
        headings += [""] * (max(len(row.cells) for row in rows[start:]) - len(headings))
    skipped = rows[:start]
    if not has_header:
        skipped += [row for row in body if row.is_comment]
        body = [row for row in body if not row.is_comment]
        network.notes.append("Found no header, so every row is a link.")
    if skipped:
        network.notes.append(f"Skipped {some(row.place for row in skipped)}: not part of the table.")
    network.header = _column_names(headings)
    if body and has_header and _is_unit_row(body[0], headings):
        network.unit_row = dict(zip(network.header, body[0].texts, strict=False))
        network.notes.append(f"Took {body.pop(0).place} as the columns' units.")
    for row in body:
        too_wide = any(cell != "" for cell in row.cells[len(headings) :])
        if (
            not ragged
            and not row.is_comment
            and (too_wide or (not has_header and len(row.cells) < len(headings)))
        ):
            cause = f"has {plural(len(row.cells), 'cell')} where the table has {len(headings)} columns"
            hint = "; put quotation marks around a value that holds the separator" if too_wide else ""
            raise FileError(cause + hint, row.place)
        network.links.append(FileLink(row.place, dict(zip(network.header, row.cells, strict=False))))
    used = {name for link in network.links for name, cell in link.cells.items() if cell != ""}
    network.header = [
        name for name, given in zip(network.header, headings, strict=True) if given or name in used
    ]
    return network


def _is_prose(row: Row, rows: list[Row]) -> bool:
    """A comment such as `# links from Oslo to Bergen`, cut at its spaces."""
    return row.texts[0] in ("#", "%") and len(row.cells) != len(rows[-1].cells)


def _is_link(row: Row, rows: list[Row]) -> bool:
    """A link between nodes that happen to be called `source` and `sink`, or `u` and `v`."""
    roles = guess_roles(row.texts)
    others = (other.texts for other in rows[:1000] if other.cells != row.cells)
    return len(roles) == len(ENDS) and any(set(roles.values()).intersection(texts) for texts in others)


def _find_start(rows: list[Row]) -> tuple[int, bool]:
    """Where a table with no familiar header begins, and whether it begins with a header all the same."""
    widths = Counter(row.filled for row in rows if row.filled > 1 and not row.is_comment)
    if not widths:
        raise FileError("has no links: a link is a row with at least two cells, one for each end")
    usual = widths.most_common(1)[0][0]
    data = [position for position, row in enumerate(rows) if row.filled > 1 and not row.is_comment]
    if _is_count_line(rows[data[0]], [rows[position] for position in data[1:]]):
        data.pop(0)
    # A narrow row is a title only if it names no node of the rows below.
    names = {text for position in data if rows[position].filled >= usual for text in rows[position].texts} - {
        ""
    }
    start = next(
        (at for at in data if rows[at].filled >= usual or names.intersection(rows[at].texts)), data[0]
    )
    first, below = rows[start], rows[start + 1 :]
    recurs = any(set(row.texts).intersection(filter(None, first.texts)) for row in below)
    return start, bool(below) and not recurs and not any(map(is_number, first.cells))


def _is_count_line(first: Row, below: list[Row]) -> bool:
    """`nodes links`, where the links may be listed once in each direction."""
    if not below or len(first.cells) > 3 or not all(re.fullmatch("[0-9]{1,9}", text) for text in first.texts):
        return False
    nodes, links = int(first.texts[0]), int(first.texts[-1])
    pairs = {tuple(row.texts[:2]) for row in below}
    both_ways = 2 * links == len(below) and all(pair[::-1] in pairs for pair in pairs)
    return nodes >= len({end for pair in pairs for end in pair}) and (links == len(below) or both_ways)


def _is_unit_row(row: Row, headings: list[str]) -> bool:
    roles = guess_roles(headings)
    cells = dict(zip(headings, row.texts, strict=False))
    ends = [cells.pop(roles[end], "") for end in ENDS if end in roles]
    if any(map(is_number, row.cells)) or not (all(map(is_blank, ends)) or len(set(ends)) == 1):
        return False
    return any(text == "-" or unit_named(text, role) for text in cells.values() for role in ROLES)


def _column_names(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        name = heading or f"column {number}"
        while name in names:
            name = f"{name}, column {number}"
        names[name] = None
    return list(names)


def _refuse_matrix(rows: list[Row]) -> None:
    grid = [row.texts for row in rows[:1000]]
    labelled = len(grid) > 3 and [row[0] for row in grid[1:]] == grid[0][1 - len(grid) :]
    bare = len(grid) > 2 and all(len(row) == len(grid) and row[at] == "0" for at, row in enumerate(grid))
    if labelled or bare:
        raise FileError("is an adjacency matrix; list the links instead, one to a row, with their two ends")
