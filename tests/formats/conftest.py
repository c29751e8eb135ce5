import io

import openpyxl
import pytest

from engine.formats.importing.answers import Answers
from engine.formats.importing.draft import draft_model
from engine.formats.readers.detect import read_network


@pytest.fixture
def imported():
    """The draft of a file's content, with the given answers."""

    def run(content, name="net.csv", *, sheet=None, encoding=None, **answers):
        data = content if isinstance(content, bytes) else content.encode()
        return draft_model(read_network(data, name, sheet=sheet, encoding=encoding), Answers(**answers), name)

    return run


@pytest.fixture
def workbook():
    """An .xlsx file with these rows on each named sheet."""

    def build(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(data := io.BytesIO())
        return data.getvalue()

    return build
