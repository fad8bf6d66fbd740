"""Tables with a header and a record a row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from hubopt.formats.tables.layouts.numbers import BLANKS, is_number
from hubopt.formats.tables.layouts.units import is_unit
from hubopt.formats.tables.sheets.sheet import Cell, Row, Sheet, cell_at, text
from hubopt.formats.tables.vocabulary import TOTAL_WORDS, says

_BRACKETED = re.compile(r"[(\[].*[)\]]|°|deg|degrees|kg|t")
_REMARK = re.compile(r"^[#*(`]|:|(?:\S+\s+){4}")


@dataclass(frozen=True)
class Records:
    """`start` is the number of the row after the header, which is empty where the table has none."""

    sheet: Sheet
    header: list[str]
    start: int
    header_may_repeat: bool = True

    @classmethod
    def under(cls, sheet: Sheet, row: int, header: list[str]) -> "Records":
        """The records under a header, which a row of units may continue."""
        after, units = next(((number, cells) for number, cells in sheet.head if number > row), (row, ["0"]))
        if (
            not all(unit in BLANKS or is_unit(unit) or _BRACKETED.fullmatch(unit) for unit in units)
            or units[0] not in BLANKS
        ):
            return cls(sheet, header, row + 1)
        pairs = zip_longest(header, units[: len(header)], fillvalue="")
        return cls(sheet, [name if unit in BLANKS else f"{name} {unit}" for name, unit in pairs], after + 1)

    @property
    def titles(self) -> list[str]:
        above = [cells for row, cells in self.sheet.head if row < self.start and sum(map(bool, cells)) < 3]
        return [cell for cells in above for cell in cells]

    @property
    def sample(self) -> list[list[str]]:
        return [cells for row, cells in self.sheet.head if row >= self.start]

    @property
    def width(self) -> int:
        return len(self.header) or max(map(len, self.sample), default=0)

    def heading(self, column: int) -> str:
        return text(cell_at(self.header, column))

    def is_numeric(self, column: int) -> bool:
        cells = [cells[column] for cells in self.sample if cell_at(cells, column)]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def rows(self, key: int) -> Iterator[Row]:
        """The records, as wide as the table, without repeated headers, remarks and totals.

        `key` is a column that every record fills.
        """
        width, heading, previous = self.width, self.heading(key) or None, self.start - 1
        split_by_commas = self.sheet.delimiter == "," and width > 1
        for row, cells in self.sheet.rows(self.start):
            if len(cells) != width:
                if split_by_commas and len(cells) > width and is_number(cells[width]):
                    raise self.sheet.error(
                        f"{cells[width]!r} has no header. If a comma split a number or a name, put that "
                        "in quotation marks; else give the column a header",
                        row,
                        width,
                    )
                cells = [*cells, *[""] * width][:width]
            if cells[key] == heading and self.header_may_repeat and list(map(text, cells)) == self.header:
                continue
            if "" in cells and is_aside(cells, after_gap=row > previous + 1):
                self.sheet.note(f"row {row} ({next(filter(None, map(text, cells)))[:40]!r}) is not used")
            elif "" not in cells or any(map(text, cells)):
                previous = row
                yield row, cells


def is_aside(cells: Sequence[Cell], after_gap: bool) -> bool:
    """Whether a row with empty cells is a total or a remark, and no record that lacks its values."""
    filled = [written for written in map(text, cells) if written]
    if not filled or is_number(filled[0]):
        return False
    if says(filled[0], TOTAL_WORDS):
        return all(map(is_number, filled[1:]))
    return len(filled) == 1 and (after_gap or _REMARK.search(filled[0]) is not None)
