"""The sheets of an .xlsx or .ods workbook, each loaded when it is first looked at."""

import io
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, repeat
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets import xlsx
from hubopt.formats.tables.sheets.cells import as_cell, with_merged
from hubopt.formats.tables.sheets.ods import survey_ods
from hubopt.formats.tables.sheets.sheet import Cell, Sheet
from hubopt.formats.tables.sheets.survey import Survey
from hubopt.formats.text import expansion_limit, read_bytes

_DAMAGE = (
    BadZipFile,
    CalamineError,
    ElementTree.ParseError,
    EOFError,
    ExpatError,
    KeyError,
    OverflowError,
    RuntimeError,
    ValueError,
    zlib.error,
)


class Workbook:
    def __init__(self, path: Path, options: Options) -> None:
        self.path = path
        content = read_bytes(path)
        with self._reading():
            self._archive = ZipFile(io.BytesIO(content))
            self._check_archive(len(content))
            self._surveys = self._survey_ods() if "content.xml" in self._archive.namelist() else {}
            listed = [] if self._surveys else list(xlsx.contents(self._archive))
            self._members = {name: member for name, member, _ in listed}
            self._text_lengths = xlsx.text_lengths(self._archive)
            self._cells = CalamineWorkbook.from_filelike(io.BytesIO(content))
        hidden = {name: is_hidden for name, _, is_hidden in listed} or {
            sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in self._cells.sheets_metadata
        }
        self.sheets = [WorkbookSheet(self, name, is_hidden, options) for name, is_hidden in hidden.items()]

    def load(self, sheet: Sheet) -> tuple[CalamineSheet, Survey]:
        with self._reading():
            if sheet.name not in self._surveys:
                with self._archive.open(self._members[sheet.name]) as file:
                    self._surveys[sheet.name] = xlsx.survey_xlsx(file, self._text_lengths)
            if excess := self._surveys[sheet.name].excess:
                raise sheet.error(excess)
            return self._cells.get_sheet_by_name(sheet.name), self._surveys[sheet.name]

    def _check_archive(self, size: int) -> None:
        limit = expansion_limit(size)
        if sum(member.file_size for member in self._archive.infolist()) > limit:
            raise InputError(
                f"{self.path} is too large: it expands beyond the limit of {limit >> 20} MB for its size"
            )
        # An archive that understates its sizes fails its checksums.
        if damaged := self._archive.testzip():
            raise BadZipFile(damaged)

    def _survey_ods(self) -> dict[str, Survey]:
        """Calamine loads all sheets of an .ods at once, so none may be too large."""
        with self._archive.open("content.xml") as file:
            surveys = survey_ods(file)
        for name, survey in surveys.items():
            if survey.excess:
                raise InputError(f"{self.path}, sheet {name!r}: {survey.excess}")
        return surveys

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                f"{self.path} is cut short, damaged or no workbook; "
                "save it again as .xlsx, without a password"
            ) from None


class WorkbookSheet(Sheet):
    def __init__(self, book: Workbook, name: str, hidden: bool, options: Options) -> None:
        super().__init__(name, f"{book.path}, sheet {name!r}", f"sheet {name!r}", options)
        self._book, self.hidden = book, hidden

    def grid(self) -> Iterator[Sequence[Cell]]:
        merges = self._loaded[1].merges
        return with_merged(self, self._rows(), merges) if merges else self._rows()

    @cached_property
    def _loaded(self) -> tuple[CalamineSheet, Survey]:
        return self._book.load(self)

    def _rows(self) -> Iterator[list[Cell]]:
        stored, survey = self._loaded
        # Calamine gives the empty rows above the cells, but not the empty columns to their left.
        margin: list[Cell] = [""] * (stored.start[1] if stored.start else 0)
        height = max(stored.end[0] if stored.end else -1, max(survey.failed, default=-1)) + 1
        rows = chain(stored.iter_rows() if stored.start else (), repeat([]))
        for row, values in zip(range(height), rows, strict=False):
            cells = margin + [v if type(v) is float or type(v) is str else as_cell(v) for v in values]
            for column, shown in survey.failed.get(row, {}).items():
                cells.extend([""] * (column + 1 - len(cells)))
                cells[column] = shown
            yield cells
