"""Trapezoidal travel times and their value at a credibility level."""

from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import MAX_VALUE, Floats, as_floats, check_amounts, check_shape, frozen, place


def as_lengths(name: str, values: Any, rows: tuple[str, ...], columns: tuple[str, ...]) -> Floats:
    """A crisp matrix. Where there is no route, an entry is None or infinite."""
    lengths = _none_as_infinite(name, values)
    check_shape(name, lengths.shape, (len(rows), len(columns)))
    _check_routes(name, lengths, rows, columns)
    return lengths


def as_times(name: str, values: Any, rows: tuple[str, ...], columns: tuple[str, ...]) -> Floats:
    """A crisp matrix, or one with a last axis of four. Entries may mix 1, 3 and 4 numbers."""
    try:
        times = _none_as_infinite(name, values)
    except InputError:
        if not isinstance(values, list | tuple) or not all(isinstance(r, list | tuple) for r in values):
            raise
        times = _none_as_infinite(name, [[_corners(name, entry) for entry in row] for row in values])
    check_shape(name, times.shape[:2] if times.ndim == 3 else times.shape, (len(rows), len(columns)))
    _check_routes(name, times, rows, columns)
    if times.ndim == 2:
        return times
    if times.shape[2] != 4:
        times = frozen(times[:, :, _corners(name, list(range(times.shape[2])))])
    if (partial := np.isinf(times).any(axis=2) & ~np.isinf(times).all(axis=2)).any():
        index = np.unravel_index(partial.argmax(), partial.shape)
        raise InputError(
            f"{name} {place(index, (rows, columns))} is {times[index].tolist()}; "
            "a leg without a route has no finite number"
        )
    disordered = (times[..., 1:] < times[..., :-1]).any(axis=2)
    if disordered.any():
        index = np.unravel_index(disordered.argmax(), disordered.shape)
        raise InputError(
            f"{name} {place(index, (rows, columns))} is a trapezoid out of order: "
            f"{times[index].tolist()} must have r1 ≤ r2 ≤ r3 ≤ r4"
        )
    return times


def _none_as_infinite(name: str, values: Any) -> Floats:
    array = as_floats(name, values)
    # NumPy reads None as NaN, which stays an error.
    if isinstance(values, list | tuple) and np.isnan(array).any():
        return frozen(np.where(np.array(values, dtype=object) == None, np.inf, array))  # noqa: E711
    return array


def _check_routes(name: str, array: Floats, *labels: tuple[str, ...]) -> None:
    if not (array.min(initial=0) >= 0 and array.max(initial=0) <= MAX_VALUE):
        check_amounts(name, np.where(array == np.inf, 0, array), *labels)


def _corners(name: str, entry: Any) -> list[Any]:
    if not isinstance(entry, list | tuple):
        return [entry] * 4
    if len(entry) not in (3, 4):
        raise InputError(f"{name} has an entry of {len(entry)} numbers; a fuzzy time has 3 or 4")
    return [entry[0], entry[1], entry[-2], entry[-1]]


def at_credibility(corners: Floats, credibility: float) -> Floats:
    """The least time that is kept with this credibility. The last axis holds r1 to r4."""
    if credibility <= 0.5:
        low, high, shares = corners[..., 0], corners[..., 1], (1 - 2 * credibility, 2 * credibility)
    else:
        low, high, shares = corners[..., 2], corners[..., 3], (2 - 2 * credibility, 2 * credibility - 1)
    # Zero times the infinity of a leg without a route would be NaN.
    return shares[0] * low + shares[1] * high if shares[0] else shares[1] * high
