"""The ways in which benchmark files order their numbers, and how to tell them apart."""

import math
from typing import NamedTuple

import numpy as np

from hubopt.errors import InputError
from hubopt.model import checks
from hubopt.model.checks import Floats

LAYOUTS = {
    "ap": "n, coordinates, then flows",
    "flow-distance": "a flow matrix, then a distance matrix",
    "distance-flow": "a distance matrix, then a flow matrix",
    "interleaved": "pairs of flow and distance",
    "rows": "rows of i, j, flow and distance",
}


class Reading(NamedTuple):
    flow: Floats
    distance: Floats
    points: Floats | None = None
    opening_cost: Floats | None = None


def recognise(lines: list[Floats], layout: str) -> tuple[str, Reading]:
    """The one layout that fits the numbers, or the one asked for."""
    numbers = np.concatenate(lines)
    readings = _readings(lines, numbers)
    if layout != "auto":
        if layout not in readings:
            raise InputError(f"it does not fit the layout {layout} ({LAYOUTS[layout]}): {_miscount(lines)}")
        return layout, readings[layout]
    fitting = _by_line_lengths(lines, readings)
    if not fitting:
        raise InputError(f"it fits no benchmark layout, and may be cut short: {_miscount(lines)}")
    if len(fitting) > 1:
        fitting = _by_content({name: readings[name] for name in fitting}, sized=len(numbers) % 2 == 1)
    if len(fitting) > 1:
        options = " or as ".join(f"{name} ({LAYOUTS[name]})" for name in fitting)
        raise InputError(
            f"it can be read as {options}. Settle it with problem.layout={fitting[0]} or another"
        )
    return fitting[0], readings[fitting[0]]


def _readings(lines: list[Floats], numbers: Floats) -> dict[str, Reading]:
    """Every layout that has as many numbers as the file."""
    if rows := _as_rows(lines):
        return {"rows": rows}
    readings = {}
    size, rest = _stated_size(numbers), numbers[1:]
    # After the flows may come p with three cost factors, and a fixed cost for each node.
    if size and len(rest) - size * (size + 2) in (0, 4, size + 4):
        points = rest[: 2 * size].reshape(size, 2)
        distance = np.hypot(*(axis[:, None] - axis for axis in points.T))
        flow, trailer = rest[2 * size : size * (size + 2)].reshape(size, size), rest[size * (size + 2) :]
        readings["ap"] = Reading(flow, distance, points, trailer[4:] if len(trailer) > 4 else None)
    if not size or len(rest) != 2 * size**2:
        size, rest = math.isqrt(len(numbers) // 2), numbers
    if len(rest) == 2 * size**2:
        first, second = rest.reshape(2, size, size)
        readings["flow-distance"] = Reading(first, second)
        readings["distance-flow"] = Reading(second, first)
        readings["interleaved"] = Reading(rest[::2].reshape(size, size), rest[1::2].reshape(size, size))
    return readings


def _as_rows(lines: list[Floats]) -> Reading | None:
    body = lines[1:] if len(lines[0]) == 1 else lines
    size = math.isqrt(len(body))
    if not body or size**2 != len(body) or any(len(line) != 4 for line in body):
        return None
    table = np.array(body)
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    if not np.array_equal(table[:, :2] - table[0, 0], np.indices((size, size)).reshape(2, -1).T):
        return None
    return Reading(table[:, 2].reshape(size, size), table[:, 3].reshape(size, size))


def _by_line_lengths(lines: list[Floats], readings: dict[str, Reading]) -> list[str]:
    """Line breaks tell pairs from matrix rows, and coordinates from a matrix that was cut."""
    lengths = [len(line) for line in (lines[1:] if len(lines[0]) == 1 else lines)]
    names = []
    for name, reading in readings.items():
        size = len(reading.flow)
        in_rows = size != 2 and lengths[:size] == [size] * size
        in_pairs = size != 2 and set(lengths) == {2}
        wrong_lines = {"ap": in_rows, "interleaved": in_rows, "rows": False}.get(name, in_pairs)
        if not wrong_lines:
            names.append(name)
    return names


def _by_content(readings: dict[str, Reading], sized: bool) -> list[str]:
    """Keep one reading only if its distances look clearly more like distances than the others'."""
    oddness = {name: _oddness(reading.distance) for name, reading in readings.items()}
    best, second, *_ = sorted(oddness, key=oddness.__getitem__)
    # Files that start with n put flows first by custom, so the reverse needs far stronger evidence.
    against_custom = sized and best == "distance-flow"
    if oddness[second] > 2 * oddness[best] + (0.15 if against_custom else 0.01):
        return [best]
    return list(readings)


def _oddness(matrix: Floats) -> float:
    """How unlike road or air distances a matrix is: 0 for a symmetric metric."""
    step = math.ceil(len(matrix) / 60)
    sample = matrix[::step, ::step]
    sample = np.where(np.isinf(sample), sample[np.isfinite(sample)].max(initial=0), sample)
    if len(sample) < 2:
        return 0
    between = sample[~np.eye(len(sample), dtype=bool)]
    shortcuts = sample[:, None, :] > 1.05 * (sample[:, :, None] + sample[None, :, :])
    uneven = np.abs(sample - sample.T) > 0.2 * np.maximum(sample, sample.T)
    constant = between.min() == between.max()
    return float(
        shortcuts.mean() + uneven.mean() + (between == 0).mean() + sample.diagonal().any() + constant
    )


def _stated_size(numbers: Floats) -> int:
    return int(numbers[0]) if 1 <= numbers[0] <= checks.MAX_NODES and numbers[0].is_integer() else 0


def _miscount(lines: list[Floats]) -> str:
    count, size = sum(map(len, lines)), _stated_size(lines[0])
    if len(lines[0]) == 1 and size:
        return (
            f"{count - 1:,} numbers follow n = {size}, where two matrices have {2 * size**2:,}, "
            f"and coordinates with flows {size * (size + 2):,} (or 4 more)"
        )
    return f"its {count:,} numbers on {len(lines):,} lines are neither two square matrices nor a row a pair"
