"""A matrix as it was read, with the labels of its rows and columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hubopt.formats.tables.layouts.pairs import Segments
from hubopt.formats.tables.layouts.units import Unit
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.model.checks import Floats
from hubopt.model.labels import NameIndex

Axis = list[tuple[str, int]]


@dataclass(frozen=True)
class Matrix:
    """`rows` and `columns` hold each label with its place on the sheet."""

    sheet: Sheet
    values: Floats
    rows: Axis
    columns: Axis
    labels: dict[str, int]
    unit: Unit
    points: Mapping[str, Floats] = field(default_factory=dict)
    geographic: bool = True
    alternatives: Mapping[str, list[str]] = field(default_factory=dict)
    lists_shipments: bool = False

    @property
    def sides(self) -> tuple[list[str], list[str]]:
        return [label for label, _ in self.rows], [label for label, _ in self.columns]

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @cached_property
    def names(self) -> list[str]:
        names = [label for label, _ in self.rows]
        index = NameIndex(names)
        return names + [label for label, _ in self.columns if index.find(label) is None]

    def arranged(self, positions: Mapping[str, int], size: int) -> Floats:
        down, across = (
            np.array([positions.get(label, -1) for label, _ in a]) for a in (self.rows, self.columns)
        )
        for axis, found in ((self.rows, down), (self.columns, across)):
            self._check_distinct(axis, found.tolist())
        if np.array_equal(down, np.arange(size)) and np.array_equal(down, across):
            return self.values
        matrix = np.full((size, size), np.nan)
        for position, values in zip(down, self.values, strict=True):
            if position >= 0:
                matrix[position, across[across >= 0]] = values[across >= 0]
        return matrix

    def segments(self, positions: Mapping[str, int], size: int) -> Segments:
        matrix = self.arranged(positions, size)
        origins, destinations = np.nonzero(~np.isnan(matrix))
        return Segments(origins, destinations, matrix[origins, destinations, None])

    def cell_of(self, positions: Mapping[str, int], origin: int, destination: int) -> tuple[int, ...]:
        rows = [row for label, row in self.rows if positions.get(label) == origin]
        columns = [column for label, column in self.columns if positions.get(label) == destination]
        return (*rows, *columns) if rows and self.labels else ()

    def _check_distinct(self, axis: Axis, positions: list[int]) -> None:
        first: dict[int, str] = {}
        for (label, _), position in zip(axis, positions, strict=True):
            if position >= 0 and first.setdefault(position, label) != label:
                message = f"{label!r} and {first[position]!r} name the same place; delete or rename one"
                raise self.sheet.error(message, self.labels[label])
