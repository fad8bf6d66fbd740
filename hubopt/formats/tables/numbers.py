"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from hubopt.formats.tables.options import DECIMAL_MARKS
from hubopt.formats.tables.sheet import Cell, Sheet, cell_at, text
from hubopt.model.checks import MAX_VALUE, Floats

BLANKS = ("", "-", "–", "—")
_OTHER = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[+\-−]?(?=[{mark}]?\d)"
        # Groups of two are India's.
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other}\s'’])(?:\d{{2,3}}(?P=group))*\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][+\-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_EITHER = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def parse(written: str, mark: str) -> float | None:
    """The number, if it is one under this decimal mark."""
    match = _NUMBER[mark].fullmatch(written.removeprefix("'"))
    if match is None:
        return None
    digits = match[0].replace(match["group"], "") if match["group"] else match[0]
    return float(digits.replace(",", ".").replace("−", "-"))


def is_number(cell: Cell) -> bool:
    written = text(cell).removeprefix("'")
    return any(pattern.fullmatch(written) for pattern in (*_NUMBER.values(), _CLOCK))


class Amounts:
    """Reads cells of some columns, which share one decimal mark. Empty cells become NaN.

    With `hour`, the length of an hour in the cells' unit, 1:30 is read as a duration.
    """

    def __init__(self, sheet: Sheet, start: int, columns: Sequence[int], hour: float | None = None) -> None:
        self._sheet, self._start, self._columns, self._hour = sheet, start, columns, hour

    def read(self, cells: Sequence[Cell], rows: Iterable[int], columns: Iterable[int]) -> Floats:
        """`rows` and `columns` say where each cell stands."""
        with suppress(ValueError):
            values = np.array(self._with_points(cells), dtype=np.float64)
            if ((values >= 0) & (values <= MAX_VALUE)).all():
                return values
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
        if value is None and self._hour and (clock := _CLOCK.fullmatch(written)):
            value = self._hour * (int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600)
        if value is None:
            raise self._sheet.error(f"{written[:40]!r} {self._fault(written)}", row, column)
        if not abs(value) <= MAX_VALUE or (value < 0 and not signed):
            fault = "negative" if value < 0 else "too large"
            raise self._sheet.error(f"{written} is {fault}; correct the cell", row, column)
        return value

    def _parse(self, written: str) -> float | None:
        return parse(written, self._mark if _marks(written) else ".")

    def _fault(self, written: str) -> str:
        if written.startswith("="):
            return "is a formula with no saved result; open the file in a spreadsheet and save it again"
        if len(_marks(written)) == 1:
            return f"is not a number here, where the decimal mark is {self._mark!r}; write them all alike"
        return "is not a number; write the number alone in the cell"

    def _with_points(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """The cells as NumPy can read them. It raises ValueError where they need a closer look."""
        texts = [cell for cell in cells if isinstance(cell, str)]
        joined = "\0".join(texts)
        if ("." not in joined and "," not in joined) or self._mark == ".":
            return cells
        if "." in joined or len(texts) < len(cells) or joined.count("\0") >= len(cells):
            raise ValueError
        return joined.replace(",", ".").split("\0")

    @cached_property
    def _mark(self) -> str:
        """The decimal mark that these columns show, else the setting's, else the sheet's."""
        sheet, seen = self._sheet, set[Cell]()
        unclear: tuple[str, int, int] | None = None
        for row, cells in sheet.rows(self._start):
            for column in self._columns:
                if (cell := cell_at(cells, column)) not in seen and isinstance(cell, str):
                    seen.add(cell)
                    if len(marks := _marks(text(cell))) == 1:
                        return marks
                    unclear = unclear or ((text(cell), row, column) if marks else None)
        if unclear is None:
            return "."
        if sheet.options.decimal:
            return DECIMAL_MARKS[sheet.options.decimal]
        elsewhere = {_marks(cell) for row, cells in sheet.head if row >= self._start for cell in cells}
        if len(shown := elsewhere & set(_OTHER)) == 1:
            return self._noted(unclear[0], shown.pop())
        if mark := _customary_mark(sheet.delimiter, map(text, seen)):
            return self._noted(unclear[0], mark)
        readings = " or ".join(
            f"{parse(unclear[0], mark):g} (problem.decimal={name})" for name, mark in DECIMAL_MARKS.items()
        )
        raise sheet.error(f"{unclear[0]!r} may be {readings}; set one", *unclear[1:])

    def _noted(self, example: str, mark: str) -> str:
        if "," in example or mark == "," or self._sheet.delimiter != ",":
            self._sheet.note(f"{example!r} is read as {parse(example, mark):g}; problem.decimal changes that")
        return mark


def _marks(written: str) -> str:
    """The decimal marks under which a text with a point or a comma is a number."""
    if "." not in written and "," not in written:
        return ""
    return "".join(mark for mark in _OTHER if parse(written, mark) is not None)


def _customary_mark(delimiter: str | None, cells: Iterable[str]) -> str | None:
    """The decimal mark of numbers that all look like 1.234, where custom leaves little doubt."""
    if delimiter in (",", " "):
        return "."
    cells = list(cells)
    unclear = [cell for cell in cells if _EITHER.fullmatch(cell)]
    used = {cell[-4] for cell in unclear}
    plain = [len(cell) for cell in cells if cell.isdecimal() and cell != "0"]
    # 987 beside 1.046 and 1.168: every number from a thousand up has the mark, and no smaller one has.
    if len(unclear) > 2 and len(used) == 1 and 0 < max(plain, default=0) <= 3:
        return _OTHER[used.pop()]
    return None
