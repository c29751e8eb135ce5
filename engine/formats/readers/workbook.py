"""Excel workbooks (.xlsx)."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from engine.errors import suggestion
from engine.formats.cells import Cell
from engine.formats.network import MAX_COLUMNS, FileError, Network, check_count, quoted
from engine.formats.readers.table import Row, filled_rows, named_header, table_network

MAX_UNPACKED_BYTES = 50 * 2**20
MAX_FORMATTED_CELLS = 100_000_000
MAX_SHEETS = 200
_EXCEL_ROWS = 2**20


def read_workbook(data: bytes, sheet: str | None) -> Network:
    try:
        with warnings.catch_warnings(
            action="ignore"
        ):  # openpyxl warns of styles and extensions that it skips
            names, rows = _read_sheet(data, sheet)
    except FileError:
        raise
    except Exception:  # a damaged archive can raise nearly anything inside openpyxl
        raise FileError("is damaged, or is not an Excel workbook; save it as .xlsx or as CSV") from None
    network = table_network("Excel workbook", rows, ragged=True)
    network.sheets, network.decimal = names, None
    if len(names) > 1:
        network.notes.insert(0, f"Read the sheet '{names[0]}', and not {quoted(names[1:])}.")
    return network


def _read_sheet(data: bytes, wanted: str | None) -> tuple[list[str], list[Row]]:
    """The sheets' names, the chosen one first, and its rows."""
    import openpyxl  # slow to import

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise FileError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    check_count(len(sheets), MAX_SHEETS, "sheets")
    if wanted is None:
        wanted = max(sheets, key=lambda name: _promise(sheets[name]))
    elif wanted not in sheets:
        hint = suggestion(wanted, sheets) or f"; it has {quoted(sheets, 10)}"
        raise FileError(f"has no sheet '{wanted}'{hint}")
    return sorted(sheets, key=lambda name: name != wanted), filled_rows(_rows(sheets[wanted]))


def _promise(sheet: Any) -> tuple[bool, bool, int]:
    """How likely a sheet is to hold the links. Among sheets with a header for them, the first wins."""
    rows = filled_rows(islice(_rows(sheet), 100))
    has_header = named_header(rows) is not None
    return (
        sheet.sheet_state == "visible",
        has_header,
        0 if has_header else sum(row.filled > 1 for row in rows),
    )


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs write a wrong size, which would cut the table short
    scanned = 0
    for number, values in enumerate(islice(sheet.iter_rows(values_only=True), _EXCEL_ROWS), 1):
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
