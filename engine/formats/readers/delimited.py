"""CSV, TSV and plain edge lists."""

import ast
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from engine.formats.cells import Cell, restore
from engine.formats.network import FileError, Network, check_count, check_lines
from engine.formats.readers.table import Row, filled_rows, named_header, table_network
from engine.limits import MAX_COLUMNS, MAX_LINKS

_FORMATS = {"\t": "TSV", ";": "CSV with semicolons", ",": "CSV", "|": "table with bars", " ": "edge list"}
_SAMPLE_ROWS = 200
_WITH_ATTRIBUTES = re.compile(r"(\S+) (\S+) (\{.*\})")


def read_delimited(text: str) -> Network:
    check_lines(text)
    if _WITH_ATTRIBUTES.fullmatch(text.strip().rpartition("\n")[2]):
        return table_network("edge list", _attribute_rows(text))
    if told := re.match(r'\s*"?sep=([\t;,|])"?.*', text, re.IGNORECASE):
        separator, text = told[1], text[told.end() :]
    else:
        separator = max(_FORMATS, key=lambda candidate: _fit(text, candidate))
    network = table_network(_FORMATS[separator], filled_rows(_rows(text, separator)))
    if separator in ";\t":
        network.decimal = None
    return network


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator == " ":
        text = re.sub(r"[ \t]+#.*", "", re.sub(r"[ \t]+", " ", text))
    lines = (line.rstrip(" \n") + "\n" for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any((cell.count("\n") > 1 and separator in cell) or cell.endswith("\n") for cell in cells):
                raise FileError("a quotation mark is not closed on its row", f"line {line}")
            yield Row(f"line {line}", [restore(cell.strip()) for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        cause = f"a cell runs past the limit of {csv.field_size_limit():,} characters"
        raise FileError(f"{cause}; is a quotation mark left open?", f"line {line}") from None


def _fit(text: str, separator: str) -> tuple[bool, float]:
    """Whether the separator gives a header that names both ends, and the share of rows that it cuts alike."""
    rows: list[Row] = []
    with suppress(FileError):
        for row in islice(_rows(text[:200_000], separator), _SAMPLE_ROWS):
            rows += filled_rows([Row(row.place, row.cells[:MAX_COLUMNS])])
    widths = Counter(len(row.cells) for row in rows if not row.is_comment)
    alike = max((count for width, count in widths.items() if width > 1), default=0) / max(widths.total(), 1)
    if separator == " ":
        # Spaces also occur in titles and names, so they must do clearly better than a real separator.
        return named_header(rows) is not None and alike > 0.9, alike * 0.6
    # In `a b 0,5` the comma is a decimal mark.
    if separator == "," and all(re.fullmatch(r"\S+ \S+ \d+", str(row.cells[0])) for row in rows):
        alike /= 2
    return named_header(rows) is not None, alike


def _attribute_rows(text: str) -> list[Row]:
    """networkx's edge lists, such as `a b {'mttr': 4}`, as a table with a header."""
    entries: list[tuple[str, dict[str, Cell]]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith("#"):
            entries.append((f"line {number}", _attributes(line, f"line {number}")))
            check_count(len(entries), MAX_LINKS, "links")
    header = list(dict.fromkeys(name for _, cells in entries for name in cells))
    check_count(len(header), MAX_COLUMNS, "columns")
    rows = (Row(place, [cells.get(name, "") for name in header]) for place, cells in entries)
    return filled_rows(chain([Row("line 1", list(header))], rows))


def _attributes(line: str, place: str) -> dict[str, Cell]:
    match = _WITH_ATTRIBUTES.fullmatch(line[:10_000])
    with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        if match and isinstance(given := ast.literal_eval(match[3]), dict):
            cells = {
                str(key): value if isinstance(value, float) else str(value) for key, value in given.items()
            }
            return cells | {"from": match[1], "to": match[2]}
    raise FileError("should be two nodes and their attributes, as in a b {'mttr': 4}", place)
