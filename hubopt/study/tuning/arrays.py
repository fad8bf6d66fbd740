"""Taguchi's orthogonal arrays for factors of three levels."""

from itertools import product

import numpy as np

from hubopt.errors import InputError, unknown
from hubopt.model.checks import Ints

# Each column is a sum of the basic ones, modulo 3. L27 begins with the four in which no factor
# is confounded with an interaction of two others.
_COLUMNS = {
    "L9": "10 01 11 21",
    "L27": "100 010 001 111 110 210 101 201 011 021 211 121 221",
}


def orthogonal_array(name: str, factors: int) -> Ints:
    """Rows of levels 0, 1 and 2, a column for each factor. `auto` is the smallest array that fits."""
    if name not in ("auto", *_COLUMNS):
        raise unknown("tuning.array", name, ("auto", *_COLUMNS))
    if name == "auto":
        name = "L9" if factors <= len(_COLUMNS["L9"].split()) else "L27"
    columns = np.array([list(map(int, column)) for column in _COLUMNS[name].split()])
    if factors > len(columns):
        raise InputError(f"{name} has room for {len(columns)} factors, not {factors}")
    basic = np.array(list(product(range(3), repeat=columns.shape[1])))
    return np.asarray(basic @ columns[:factors].T % 3)
