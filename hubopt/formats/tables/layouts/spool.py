"""The rows of a long table, kept on disk once they are many, and summed up a part at a time."""

import math
import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubopt.model.checks import Bools, Floats, Ints

_IN_MEMORY_BYTES = 2**21
_CHUNK_ROWS = 2**15
_PART_ROWS, _MOST_PARTS = 2**17, 24


class Rows(NamedTuple):
    """`pairs` are origin · size + destination, and `numbers` the rows of the sheet."""

    pairs: Ints
    values: Floats
    numbers: Ints

    def where(self, kept: Bools) -> "Rows":
        return Rows(self.pairs[kept], self.values[kept], self.numbers[kept])


class Spread(NamedTuple):
    """For each pair and each column of values. The median lies midway between `below` and `above`."""

    pairs: Ints
    least: Floats
    below: Floats
    above: Floats
    most: Floats

    @property
    def median(self) -> Floats:
        return (self.below + self.above) / 2


class Spool:
    def __init__(self, width: int) -> None:
        self.width, self.count = width, 0
        self._record = np.dtype([("ends", "i4", 2), ("number", "i4"), ("values", "f8", (width,))])
        self._file = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, ends: Ints, values: Floats, numbers: Ints) -> None:
        """`ends` has a row of two label numbers for each record."""
        records = np.empty(len(ends), self._record)
        records["ends"], records["number"], records["values"] = ends, numbers, values
        self._file.write(records.tobytes())
        self.count += len(ends)

    def chunks(self, positions: Ints, size: int) -> Iterator[Rows]:
        """The rows whose labels both have a position, which is not negative."""
        for start in range(0, self.count, _CHUNK_ROWS):
            self._file.seek(start * self._record.itemsize)
            records: NDArray[Any] = np.frombuffer(
                self._file.read(_CHUNK_ROWS * self._record.itemsize), self._record
            )
            origins, destinations = positions[records["ends"]].T
            kept = (origins >= 0) & (destinations >= 0)
            yield Rows(
                (origins * size + destinations)[kept], records["values"][kept], records["number"][kept]
            )

    def parts(self, positions: Ints, size: int) -> Iterator[Rows]:
        """The rows that have a value, with all those of one pair in the same part."""
        count = min(math.ceil(self.count / _PART_ROWS), _MOST_PARTS)
        for part in range(count):
            pieces = []
            for rows in self.chunks(positions, size):
                kept = (rows.pairs % 8191 % count == part) & ~np.isnan(rows.values[:, 0])
                pieces.append(rows.where(kept))
            yield Rows(*map(np.concatenate, zip(*pieces, strict=True)))


def spread_of(rows: Rows) -> Spread:
    pairs, starts, counts = np.unique(np.sort(rows.pairs), return_index=True, return_counts=True)
    ordered = np.column_stack([column[np.lexsort((column, rows.pairs))] for column in rows.values.T])
    return Spread(
        pairs, *(ordered[starts + step] for step in (0, (counts - 1) // 2, counts // 2, counts - 1))
    )
