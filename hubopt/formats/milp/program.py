"""A minimisation with named columns and rows, built from arrays."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress, product
from typing import Any

import numpy as np

from hubopt.model.checks import Floats, Ints

Axes = Sequence[Sequence[str]]
_LONGEST_LABEL = 24


class Program:
    """Columns are at least 0. A block of columns or rows has one for each combination of its axes' labels."""

    def __init__(self) -> None:
        self.column_names: list[str] = []
        self.row_names: list[str] = []
        self.meanings: dict[str, str] = {}
        self._columns: list[Floats] = []
        self._limits: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def columns(
        self, name: str, axes: Axes, meaning: str, *, cost: Any = 0, upper: Any = np.inf, whole: bool = False
    ) -> Ints:
        """Returns their positions."""
        shape, first = tuple(map(len, axes)), len(self.column_names)
        self.column_names += _names(name, axes)
        self.meanings[name] = meaning
        self._columns.append(
            np.array([np.broadcast_to(f, shape).ravel() for f in (cost, upper, whole)], float)
        )
        return np.arange(first, len(self.column_names)).reshape(shape)

    def rows(
        self,
        name: str,
        axes: Axes,
        terms: Sequence[tuple[Any, Any]],
        sense: str,
        limit: Any,
        where: Any = True,
    ) -> None:
        """A term is (coefficients, columns). They have the block's axes, and a last one that is summed."""
        shape, first = tuple(map(len, axes)), len(self.row_names)
        kept = np.broadcast_to(where, shape)
        self.row_names += compress(_names(name, axes), kept.ravel())
        limits = np.broadcast_to(limit, shape)[kept].astype(float)
        free = np.full(len(limits), np.inf)
        self._limits.append(np.array([-free if sense == "<=" else limits, free if sense == ">=" else limits]))
        for term in terms:
            full = np.broadcast_shapes((*shape, 1), *map(np.shape, term))
            factors, columns = (np.broadcast_to(part, full)[kept] for part in term)
            rows, at = np.nonzero(factors)
            self._entries.append((first + rows, columns[rows, at], factors[rows, at].astype(float)))

    def column_figures(self) -> Floats:
        """Rows of costs, upper bounds, and 1 for a whole number."""
        return np.hstack(self._columns)

    def row_limits(self) -> Floats:
        return np.hstack(self._limits)

    def matrix(self) -> Any:
        from scipy.sparse import csc_array

        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = csc_array((factors, (rows, columns)), shape=(len(self.row_names), len(self.column_names)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix


def labels(names: Sequence[str]) -> list[str]:
    """Letters, digits and underscores, which every solver reads. Those that clash get their number."""
    plain = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode() for name in names)
    short = [re.sub(r"\W+", "_", name).strip("_")[:_LONGEST_LABEL] for name in plain]
    counts = Counter(label.casefold() for label in short)
    return [
        label if label and counts[label.casefold()] == 1 else f"{label}#{number}"
        for number, label in enumerate(short, start=1)
    ]


def _names(name: str, axes: Axes) -> Iterator[str]:
    return (f"{name}({','.join(indices)})" if indices else name for indices in product(*axes))
