"""The sheets of an .xlsx workbook, each loaded when it is first looked at."""

import datetime
import io
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.sheet import Cell, Sheet
from hubopt.formats.tables.sheets.workbook_limits import inspect_sheet, text_lengths
from hubopt.formats.text import expansion_limit, read_bytes


class Workbook:
    def __init__(self, path: Path, options: Options) -> None:
        self.path = path
        content = read_bytes(path)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path} is an old .xls or has a password; save it as .xlsx, without one")
        with self.reading():
            self.archive = ZipFile(io.BytesIO(content))
            limit = expansion_limit(len(content))
            if sum(member.file_size for member in self.archive.infolist()) > limit:
                raise InputError(
                    f"{path} is too large: it expands beyond the limit of {limit >> 20} MB for its size"
                )
            # An archive that understates its sizes fails its checksums.
            if damaged := self.archive.testzip():
                raise BadZipFile(damaged)
            self.text_lengths = text_lengths(self.archive)
            self.sheets = [WorkbookSheet(self, *entry, options) for entry in self._contents()]
            self.cells = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except (
            BadZipFile,
            CalamineError,
            ElementTree.ParseError,
            EOFError,
            KeyError,
            RuntimeError,
            zlib.error,
        ):
            raise InputError(
                f"{self.path} is cut short, damaged or no .xlsx workbook; save it again as .xlsx"
            ) from None

    def _contents(self) -> Iterator[tuple[str, str, bool]]:
        """Each sheet's name, its member of the archive, and whether it is hidden."""
        members = {name.lower().replace("\\", "/"): name for name in self.archive.namelist()}
        links, book = (
            ElementTree.fromstring(self.archive.read(members[name]))
            for name in ("xl/_rels/workbook.xml.rels", "xl/workbook.xml")
        )
        targets = {link.get("Id"): link.attrib["Target"].lower() for link in links}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            member = members["xl/" + targets[link].lstrip("/").removeprefix("xl/")]
            yield sheet.attrib["name"], member, sheet.get("state", "visible") != "visible"


class WorkbookSheet(Sheet):
    def __init__(self, book: Workbook, name: str, member: str, hidden: bool, options: Options) -> None:
        super().__init__(name, f"{book.path}, sheet {name!r}", f"sheet {name!r}", options)
        self._book, self._member, self._tab, self.hidden = book, member, name, hidden

    def grid(self) -> list[Sequence[Cell]]:
        return self._grid

    @cached_property
    def _grid(self) -> list[Sequence[Cell]]:
        book = self._book
        with book.reading():
            failed = inspect_sheet(self, book.archive, self._member, book.text_lengths)
            rows = book.cells.get_sheet_by_name(self._tab).to_python(skip_empty_area=False)
        grid = [[cell if type(cell) is float else as_cell(cell) for cell in row] for row in rows]
        for (row, column), shown in failed.items():
            grid.extend([] for _ in range(len(grid), row + 1))
            grid[row].extend([""] * (column + 1 - len(grid[row])))
            grid[row][column] = shown
        return list(grid)


def as_cell(value: object) -> Cell:
    """Durations become text such as 1:30:00, which is read as hours where times are expected."""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)
