import re
import shlex

import openpyxl
import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

import hubopt
from hubopt.cli.arguments import for_hydra


def _ending(message):
    """The settings with which a message ends, as keywords of `read`, by way of a shell and Hydra."""
    found = re.search(r"( (problem\.[\w.]+=\S+|'problem\.[^']+'))+$", str(message))
    assert found, f"no setting ends: {message}"
    settings = {}
    for override in OverridesParser.create().parse_overrides(for_hydra(shlex.split(found[0]))):
        _, *groups, key = override.key_or_group.split(".")
        (settings.setdefault(groups[0], {}) if groups else settings)[key] = override.value()
    return settings


@pytest.fixture
def ending():
    return _ending


@pytest.fixture
def mended(tmp_path, save):
    """Expect a refusal, and read again with the settings that end it."""

    def mended(files, message, path=tmp_path, **settings):
        for name, text in files.items():
            save(name if "." in name else f"{name}.csv", text)
        with pytest.raises(hubopt.InputError, match=message) as refusal:
            hubopt.read(path, **settings)
        return hubopt.read(path, **settings | _ending(refusal.value))

    return mended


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
            save(name if "." in name else f"{name}.csv", text)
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
