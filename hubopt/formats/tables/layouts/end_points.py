"""The coordinates that the rows of a long table give their places."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from hubopt.formats.tables.layouts.amounts import Amounts
from hubopt.formats.tables.layouts.degrees import degrees, split_point
from hubopt.formats.tables.layouts.long_layout import LongLayout
from hubopt.formats.tables.layouts.spool import Spool
from hubopt.formats.tables.sheets.numbers import is_number
from hubopt.formats.tables.sheets.sheet import Cell
from hubopt.model.checks import Floats, Ints

_REPEATS_AT_ONCE = 2**15


class EndPoints:
    """Most rows repeat the cells of their place's first row, and are only counted."""

    def __init__(self, layout: LongLayout) -> None:
        self._layout, self._spool = layout, Spool(2)
        columns = [column for both in layout.axes.values() for column in both]
        self._plane = Amounts(layout.records.sheet, layout.records.start, columns)
        self._first_cells = np.empty((2, 0), dtype=object)
        self._first_rows = self._counts = np.zeros(0, dtype=np.int64)
        self._varies = np.zeros(0, dtype=bool)

    def add(self, places: Ints, axes: Sequence[Sequence[Cell]], rows: Sequence[int]) -> None:
        """`axes` has the cells of x or longitude, then of y or latitude. A place of -1 is left out."""
        kept = places >= 0
        places, cells, numbers = places[kept], np.array(axes, dtype=object)[:, kept], np.array(rows)[kept]
        if (more := places.max(initial=-1) + 1 - len(self._counts)) > 0:
            self._first_cells = np.hstack([self._first_cells, np.empty((2, more), dtype=object)])
            self._first_rows, self._counts, self._varies = (
                np.pad(array, (0, more)) for array in (self._first_rows, self._counts, self._varies)
            )
        new = np.flatnonzero(self._counts[places] == 0)[::-1]
        self._first_cells[:, places[new]], self._first_rows[places[new]] = cells[:, new], numbers[new]
        differs = (cells != self._first_cells[:, places]).any(axis=0)
        np.add.at(self._counts, places[~differs], 1)
        self._varies[places[differs]] = True
        self._store(places[differs], self._parsed(cells[:, differs]), numbers[differs])

    def spooled(self) -> Spool:
        """After the last row. A place that varies has each of its rows there, and any other has one."""
        counts, points = (
            np.where(self._varies, self._counts, self._counts > 0),
            self._parsed(self._first_cells[:, self._counts > 0]),
        )
        places = np.flatnonzero(self._counts)
        ends = np.cumsum(counts[places])
        for start in range(0, int(counts.sum()), _REPEATS_AT_ONCE):
            at = np.searchsorted(
                ends, np.arange(start, min(start + _REPEATS_AT_ONCE, ends[-1])), side="right"
            )
            self._store(places[at], points[at], self._first_rows[places[at]])
        self._counts[:] = 0
        return self._spool

    def _store(self, places: Ints, points: Floats, rows: Ints) -> None:
        kept = np.isfinite(points).all(axis=1)
        self._spool.add(np.column_stack([places, places])[kept], points[kept], rows[kept])

    def _parsed(self, cells: NDArray[np.object_]) -> Floats:
        """What is no coordinate is NaN: the place's other rows may have one."""
        if not self._layout.has_joint_axes:
            with suppress(ValueError):
                return cells.T.astype(np.float64)
        axes = ("longitude", "latitude") if "latitude" in self._layout.axes else ("x", "y")
        known = [
            {cell: self._coordinate(axis, cell) for cell in set(own)}
            for axis, own in zip(axes, cells, strict=True)
        ]
        return np.column_stack(
            [[values[cell] for cell in own] for values, own in zip(known, cells, strict=True)]
        )

    def _coordinate(self, axis: str, cell: Cell) -> float:
        if axis in ("latitude", "longitude"):
            if self._layout.has_joint_axes:
                cell = (split_point(cell) or ("", ""))[axis == "longitude"]
            angle = degrees(cell, axis)
            return math.nan if angle is None else angle
        row, column = self._layout.records.start, self._layout.axes[axis][0]
        return self._plane.one(cell, row, column, signed=True) if is_number(cell) else math.nan
