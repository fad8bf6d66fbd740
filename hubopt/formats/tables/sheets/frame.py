"""A pandas frame, a NumPy array or a list of rows in the place of a file."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.cells import as_cell
from hubopt.formats.tables.sheets.sheet import Cell, Sheet
from hubopt.model.frames import axis_labels


class FrameSheet(Sheet):
    """Laid out as `to_csv` would write it, but with no labels that pandas only counted."""

    def __init__(self, role: str, table: Any, options: Options) -> None:
        super().__init__(role, f"tables.{role}", f"tables.{role}", options)
        self._table = table.to_frame() if hasattr(table, "to_frame") else table
        self._values = np.asarray(self._table, dtype=None if isinstance(table, np.ndarray) else object)
        if self._values.ndim not in (1, 2):
            raise InputError(f"tables.{role} must be a file, a sheet's name, a frame or a matrix")

    def grid(self) -> Iterator[Sequence[Cell]]:
        if not hasattr(self._table, "axes"):
            yield from ([*map(_cell, np.ravel(row))] for row in self._values)
            return
        index, columns = self._table.axes
        header = axis_labels(columns)
        corner: list[Cell] = []
        if _names_rows(index, header):
            corner = [name or "name" for name in index.names]
        if header is not None or corner:
            yield [*corner, *map(_cell, columns)]
        for position, row in enumerate(self._values):
            label = index[position] if corner else ()
            yield [*map(_cell, label if isinstance(label, tuple) else [label]), *map(_cell, row)]


def _names_rows(index: Any, header: list[str] | None) -> bool:
    """Unnamed whole numbers are what filtering or sorting leaves behind, unless the columns repeat them."""
    labels = axis_labels(index)
    if labels is None:
        return header is not None and set(header) == set(map(str, index))
    return any(index.names) or index.dtype.kind != "i" or header is None or set(labels) <= set(header)


def _cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else as_cell(value)
