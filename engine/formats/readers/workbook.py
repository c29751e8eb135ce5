"""Excel workbooks (.xlsx)."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from engine.errors import suggestion
from engine.formats.cells import Cell
from engine.formats.network import FileError, Network, check_count
from engine.formats.readers.table import Row, filled_rows, named_header, table_network
from engine.formats.readers.xml_tree import check_markup
from engine.limits import (
    MAX_COLUMNS,
    MAX_FORMATTED_CELLS,
    MAX_LINES,
    MAX_SHEETS,
    MAX_STYLE_TAGS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)
from engine.phrases import quoted

_SHEET = re.compile(r"<(?:\w+:)?sheet\s")
_ROWS_TO_JUDGE_BY = 1000


def read_workbook(data: bytes, wanted: str | None) -> Network:
    with _opened(data) as sheets:
        name = _likeliest_first(sheets)[0] if wanted is None else wanted
        if name not in sheets:
            hint = suggestion(name, sheets) or f"; it has {quoted(sheets, 10)}"
            raise FileError(f"has no sheet '{name}'{hint}")
        rows = filled_rows(_rows(sheets[name]))
    network = table_network("Excel workbook", rows, ragged=True)
    network.decimal = None
    if others := [other for other in sheets if other != name]:
        network.notes.insert(0, f"Read the sheet '{name}', and not {quoted(others)}.")
    return network


def sheet_names(data: bytes) -> list[str]:
    """The likeliest to hold the links first; none if this is not a workbook that can be read."""
    with suppress(FileError), _opened(data) as sheets:
        return _likeliest_first(sheets)
    return []


@contextmanager
def _opened(data: bytes) -> Iterator[dict[str, Any]]:
    """The sheets by name. They are parsed as they are read, so damage may show at any point."""
    try:
        _check_parts(data)
        import openpyxl  # slow to import

        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            yield {sheet.title: sheet for sheet in book.worksheets}
    except (FileError, ImportError):
        raise
    except Exception:  # a damaged archive can raise nearly anything inside openpyxl
        raise FileError("is damaged, or is not an Excel workbook; save it as .xlsx or as CSV") from None


def _check_parts(data: bytes) -> None:
    """Unpacks each part with care, since openpyxl takes them whole and their stated sizes may be false."""
    room = MAX_UNPACKED_BYTES
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # the other methods cannot be stopped midway
            entry.file_size = 2 * MAX_UNPACKED_BYTES
            with archive.open(entry) as part:
                content = part.read(room + 1)
            if (room := room - len(content)) < 0:
                raise FileError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB")
            markup = content.replace(b"\0", b"").decode("latin-1")  # whether UTF-8 or UTF-16
            tags = check_markup(markup)
            check_count(len(_SHEET.findall(markup)), MAX_SHEETS, "sheets")
            if entry.filename == "xl/styles.xml":
                check_count(tags, MAX_STYLE_TAGS, "XML tags in its cell styles")


def _likeliest_first(sheets: dict[str, Any]) -> list[str]:
    return sorted(sheets, key=lambda name: _promise(sheets[name]), reverse=True)


def _promise(sheet: Any) -> tuple[bool, bool, int]:
    """How likely a sheet is to hold the links. Among sheets with a header for them, the first wins."""
    rows = filled_rows(islice(_rows(sheet, _ROWS_TO_JUDGE_BY), 100))
    has_header = named_header(rows) is not None
    return (
        sheet.sheet_state == "visible",
        has_header,
        0 if has_header else sum(row.filled > 1 for row in rows),
    )


def _rows(sheet: Any, most: int | None = None) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs write a wrong size, which would cut the table short
    scanned = 0
    for number, values in enumerate(islice(sheet.iter_rows(values_only=True), most), 1):
        check_count(number, MAX_LINES, "rows, empty ones included")
        check_count(scanned := scanned + len(values), MAX_FORMATTED_CELLS, "cells, empty ones included")
        if filled := len(values) - values.count(None):
            kept = values[:MAX_COLUMNS]
            if len(kept) - kept.count(None) < filled:
                raise FileError(f"has more than the limit of {MAX_COLUMNS:,} columns", f"row {number}")
            cells = [_cell(value) for value in kept]
            while cells and cells[-1] == "":
                cells.pop()
            yield Row(f"row {number}", cells)


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return (
            f"{value.total_seconds() / 60:.0f} min"
            if value.seconds % 60 == 0
            else f"{value.total_seconds():.0f} s"
        )
    if isinstance(value, float):
        return value
    return "" if value is None else str(value).strip()
