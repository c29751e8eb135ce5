import io

import openpyxl
import pytest

from engine.formats.importing.answers import Answers
from engine.formats.importing.draft import draft_model
from engine.formats.readers.detect import read_network


@pytest.fixture
def imported():
    """The draft of a file's content, with the given answers."""

    def run(content, name="net.csv", *, sheet=None, encoding=None, separator=None, **answers):
        data = content if isinstance(content, bytes) else content.encode()
        network = read_network(data, name, sheet=sheet, encoding=encoding, separator=separator)
        return draft_model(network, Answers(**answers), name)

    return run


@pytest.fixture
def workbook():
    """An .xlsx file with these rows on each named sheet. A pair is a value and its number format."""

    def formatted(sheet, value, number_format):
        cell = openpyxl.cell.Cell(sheet, value=value)
        cell.number_format = number_format
        return cell

    def build(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([formatted(sheet, *cell) if isinstance(cell, tuple) else cell for cell in row])
        book.save(data := io.BytesIO())
        return data.getvalue()

    return build
