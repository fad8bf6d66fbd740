"""Trapezoidal travel times and their value at a credibility level."""

from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import Floats, as_floats, check_amounts, check_shape, frozen, place


def as_times(name: str, values: Any, rows: tuple[str, ...], columns: tuple[str, ...]) -> Floats:
    """A crisp matrix, or one with a last axis of four. Entries may mix 1, 3 and 4 numbers."""
    try:
        times = as_floats(name, values)
    except InputError:
        if not isinstance(values, list | tuple) or not all(isinstance(r, list | tuple) for r in values):
            raise
        times = as_floats(name, [[_corners(name, entry) for entry in row] for row in values])
    check_shape(name, times.shape[:2] if times.ndim == 3 else times.shape, (len(rows), len(columns)))
    check_amounts(name, times, rows, columns)
    if times.ndim == 2:
        return times
    if times.shape[2] != 4:
        times = frozen(times[:, :, _corners(name, list(range(times.shape[2])))])
    disordered = (times[..., 1:] < times[..., :-1]).any(axis=2)
    if disordered.any():
        index = np.unravel_index(disordered.argmax(), disordered.shape)
        raise InputError(
            f"{name} {place(index, (rows, columns))} is a trapezoid out of order: "
            f"{times[index].tolist()} must have r1 ≤ r2 ≤ r3 ≤ r4"
        )
    return times


def _corners(name: str, entry: Any) -> list[Any]:
    if not isinstance(entry, list | tuple):
        return [entry] * 4
    if len(entry) not in (3, 4):
        raise InputError(f"{name} has an entry of {len(entry)} numbers; a fuzzy time has 3 or 4")
    return [entry[0], entry[1], entry[-2], entry[-1]]


def at_credibility(corners: Floats, credibility: float) -> Floats:
    """The least time that is kept with this credibility. The last axis holds r1 to r4."""
    if credibility <= 0.5:
        return (1 - 2 * credibility) * corners[..., 0] + 2 * credibility * corners[..., 1]
    return (2 - 2 * credibility) * corners[..., 2] + (2 * credibility - 1) * corners[..., 3]
