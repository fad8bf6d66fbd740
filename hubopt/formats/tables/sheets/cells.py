"""From what a spreadsheet stores to what it shows: durations, and merged cells."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from hubopt.formats.tables.sheets.numbers import is_number
from hubopt.formats.tables.sheets.sheet import HEAD_ROWS, Cell, Sheet, cell_at, column_letters


class Merge(NamedTuple):
    """The first and the last row and column of a merged cell, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


def as_cell(value: object) -> Cell:
    """Durations become text such as 1:30:00, which is read as hours where times are expected."""
    if isinstance(value, datetime.date) and value.year in (1900, 1904):
        value = _since_epoch(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _since_epoch(day: datetime.date) -> datetime.timedelta:
    """A day or more, formatted h:mm, comes as a date early in the workbook's calendar."""
    moment = day if isinstance(day, datetime.datetime) else datetime.datetime.combine(day, datetime.time())
    if day.year == 1904:
        return moment - datetime.datetime(1904, 1, 1)
    # Spreadsheets count a 29 February 1900.
    return moment - datetime.datetime(1899, 12, 31 if day.month < 3 else 30)


def with_merged(sheet: Sheet, grid: Iterable[list[Cell]], merges: Sequence[Merge]) -> Iterator[list[Cell]]:
    """Under the header, a merged cell counts in each row that it spans, and a number in each column too.

    Rows and columns that hold nothing else only make room, and stay empty.
    """
    rows = iter(grid)
    head = list(islice(rows, HEAD_ROWS))
    widths = [len(cells) - cells.count("") for cells in head]
    header = next((row for row, width in enumerate(widths) if 2 * width > max(widths)), 0)
    has_header = bool(head) and 2 * sum(map(is_number, head[header])) < widths[header]
    columns = {column for cells in head for column, cell in enumerate(cells) if cell != ""}
    waiting = sorted((merge for merge in merges if merge.top >= header + has_header), reverse=True)
    active: list[tuple[Merge, Cell]] = []
    noted = False
    for row, cells in enumerate(chain(head, rows)):
        while waiting and waiting[-1].top == row:
            merge = waiting.pop()
            active.append((merge, cell_at(cells, merge.left)))
        active = [(merge, value) for merge, value in active if merge.bottom >= row and value != ""]
        for merge, value in active if any(cell != "" for cell in cells) else ():
            last = min(merge.right, max(columns, default=0)) if is_number(value) else merge.left
            for column in (merge.left, *columns.intersection(range(merge.left + 1, last + 1))):
                cells.extend([""] * (column + 1 - len(cells)))
                if cells[column] != value and not noted:
                    noted, corner = True, f"{column_letters(merge.left)}{merge.top + 1}"
                    sheet.note(f"a merged cell, such as {corner}, counts in full in each cell that it covers")
                cells[column] = value
        yield cells
