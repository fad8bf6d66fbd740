import openpyxl
import pytest

import hubopt


@pytest.fixture
def save(tmp_path):
    """Write a text file."""

    def save(name, text, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.fixture
def folder(tmp_path, save):
    """Read a folder with a CSV file for each text that is given; other keywords go to `read`."""

    def folder(files, **settings):
        for name, text in files.items():
            save(f"{name}.csv", text)
        return hubopt.read(tmp_path, **settings)

    return folder


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook with a sheet for each list of rows."""

    def workbook(sheets, edit=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "network.xlsx")
        return tmp_path / "network.xlsx"

    return workbook
