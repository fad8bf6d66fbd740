"""The sheets of an old .xls workbook. Unlike calamine, xlrd tells failed formulas from empty cells."""

import datetime
import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import xlrd

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.cells import Merge, as_cell, with_merged
from hubopt.formats.tables.sheets.sheet import Cell, Sheet
from hubopt.formats.text import read_bytes

# A date with a smaller serial number lies in the calendar's first year, and is a duration.
_FIRST_YEAR_DAYS = 366


def xls_sheets(path: Path, options: Options) -> list[Sheet]:
    content = read_bytes(path)
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # Damage shows as any error of the struct, index or assertion kind.
        raise InputError(
            f"{path} is cut short, damaged or has a password; save it again as .xlsx, without one"
        ) from None
    return [_XlsSheet(path, stored, options) for stored in book.sheets()]


class _XlsSheet(Sheet):
    def __init__(self, path: Path, stored: Any, options: Options) -> None:
        super().__init__(stored.name, f"{path}, sheet {stored.name!r}", f"sheet {stored.name!r}", options)
        self._stored, self.hidden = stored, bool(stored.visibility)

    def grid(self) -> Iterator[Sequence[Cell]]:
        stored = self._stored
        merges = [Merge(top, left, bottom - 1, right - 1) for top, bottom, left, right in stored.merged_cells]
        rows = (list(map(self._cell, stored.row_types(r), stored.row_values(r))) for r in range(stored.nrows))
        return with_merged(self, rows, merges) if merges else rows

    def _cell(self, kind: int, value: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
        if kind == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        if kind == xlrd.XL_CELL_DATE and 0 <= value < _FIRST_YEAR_DAYS:
            return as_cell(datetime.timedelta(days=value))
        if kind == xlrd.XL_CELL_DATE and 0 <= value < 2e6:
            return str(xlrd.xldate_as_datetime(value, self._stored.book.datemode))
        return value if isinstance(value, str) else float(value)
