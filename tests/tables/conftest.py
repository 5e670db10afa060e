import openpyxl
import pytest

from cfst.reading.specimens import read_specimens


@pytest.fixture
def text_file(tmp_path):
    def write(text, encoding="utf-8", name="tests.csv"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture
def read(text_file):
    return lambda text, **options: read_specimens(text_file(text), **options)


@pytest.fixture
def workbook(tmp_path):
    def write(sheets, edit=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write
