"""Reading columns of numbers, which share one decimal mark and one unit."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import cast

import numpy as np

from hubopt.formats.tables.layouts.numbers import BLANKS, customary_mark, marks_of, parse, split_unit
from hubopt.formats.tables.layouts.units import Unit
from hubopt.formats.tables.options import DECIMAL_MARKS
from hubopt.formats.tables.sheets.sheet import Cell, Sheet, cell_at, text
from hubopt.formats.tables.vocabulary import PLACE_WORDS, meaning
from hubopt.model.checks import MAX_VALUE, Floats

_GROUPED = {
    mark: re.compile(rf"(?:(?:[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|\d+)(?:[{mark}]\d+)?\x00)*+")
    for mark, thousands in ((".", ","), (",", "."))
}


def _marks_of_angles(sheet: Sheet, start: int) -> set[str]:
    """A latitude of 50,123 is no fifty thousand, so it shows the decimal mark."""
    above = [enumerate(cells) for row, cells in sheet.head if row < start]
    columns = [c for cells in above for c, cell in cells if meaning(cell, PLACE_WORDS) == "latitude"]
    angles = "".join(text(cell_at(cells, c)) for row, cells in sheet.head if row >= start for c in columns)
    return set(angles) & {".", ","}


class Amounts:
    """Empty cells become NaN. Values stay in `unit`, into which a cell that names another is converted."""

    def __init__(self, sheet: Sheet, start: int, columns: Sequence[int], unit: Unit | None = None) -> None:
        self._sheet, self._start, self._columns, self._unit = sheet, start, columns, unit or Unit()

    def read(self, cells: Sequence[Cell], rows: Iterable[int], columns: Iterable[int]) -> Floats:
        """`rows` and `columns` say where each cell stands."""
        filled = [cell for cell in cells if cell != ""] if "" in cells else cells
        with suppress(ValueError):
            values = np.array(self._with_points(filled), dtype=np.float64)
            if ((values >= 0) & (values <= MAX_VALUE)).all():
                spread = np.full(len(cells), np.nan)
                spread[... if filled is cells else np.array([cell != "" for cell in cells])] = values
                return spread
        known: dict[Cell, float] = {}
        for cell, row, column in zip(cells, rows, columns, strict=False):
            if cell not in known:
                known[cell] = self.one(cell, row, column)
        return np.array([known[cell] for cell in cells])

    def one(self, cell: Cell, row: int, column: int, *, signed: bool = False) -> float:
        written = text(cell)
        if written in BLANKS:
            return math.nan
        value = cell if isinstance(cell, float) else self._parse(written)
        if value is None:
            raise self._sheet.error(f"{written[:40]!r} {self._fault(written)}", row, column)
        if not abs(value) <= MAX_VALUE or (value < 0 and not signed):
            fault = "negative" if value < 0 else "too large"
            raise self._sheet.error(f"{written} is {fault}; correct the cell", row, column)
        return value

    def _parse(self, written: str) -> float | None:
        number, unit = split_unit(written)
        worth = self._unit.worth_of(unit) if unit else 1
        value = parse(number, self._mark if marks_of(number) else ".")
        return None if value is None or worth is None else value * worth

    def _fault(self, written: str) -> str:
        if written.startswith("="):
            return "is a formula with no saved result; open the file in a spreadsheet and save it again"
        if len(marks_of(written)) == 1:
            return f"is not a number here, where the decimal mark is {self._mark!r}; write them all alike"
        return "is not a number; write the number alone in the cell"

    def _with_points(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """The cells as NumPy can read them. It raises ValueError where they need a closer look."""
        texts = cells if set(map(type, cells)) == {str} else [cell for cell in cells if isinstance(cell, str)]
        joined = "\0".join(cast("Sequence[str]", texts))
        if "." not in joined and "," not in joined:
            return cells
        thousands = "," if self._mark == "." else "."
        if thousands == "," and "," not in joined:
            return cells
        if len(texts) < len(cells) or joined.count("\0") >= len(cells):
            raise ValueError
        if thousands in joined and not _GROUPED[self._mark].fullmatch(joined + "\0"):
            raise ValueError
        return joined.replace(thousands, "").replace(",", ".").split("\0")

    @cached_property
    def _mark(self) -> str:
        """The decimal mark that these columns show, else the setting's, else the sheet's."""
        sheet, seen = self._sheet, set[Cell]()
        unclear: tuple[str, int, int] | None = None
        for row, cells in sheet.rows(self._start):
            for column in self._columns:
                if (cell := cell_at(cells, column)) not in seen and isinstance(cell, str):
                    seen.add(cell)
                    number = split_unit(text(cell))[0]
                    if len(marks := marks_of(number)) == 1:
                        return marks
                    unclear = unclear or ((number, row, column) if marks else None)
        if unclear is None:
            return "."
        if sheet.options.decimal:
            return DECIMAL_MARKS[sheet.options.decimal]
        elsewhere = {marks_of(cell) for row, cells in sheet.head if row >= self._start for cell in cells}
        elsewhere |= _marks_of_angles(sheet, self._start)
        if len(shown := elsewhere & {".", ","}) == 1:
            return self._noted(unclear[0], shown.pop())
        if mark := customary_mark(sheet.delimiter, map(text, seen)):
            return self._noted(unclear[0], mark)
        readings = " or ".join(
            f"{parse(unclear[0], mark):g} (problem.decimal={name})" for name, mark in DECIMAL_MARKS.items()
        )
        raise sheet.error(f"{unclear[0]!r} may be {readings}; set one", *unclear[1:])

    def _noted(self, example: str, mark: str) -> str:
        if "," in example or mark == "," or self._sheet.delimiter != ",":
            self._sheet.note(f"{example!r} is read as {parse(example, mark):g}; problem.decimal changes that")
        return mark
