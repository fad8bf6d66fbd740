"""Room for labels, so that none overlaps another. All lengths are CSS pixels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Floats
from hubopt.report.chart import Chart, Dots, Label, Line

MOST_LABELS, _FEW_LINE_POINTS = 200, 400
_EXTRA_GAPS = np.array([0, 12, 26, 44, 68, 100, 140])
_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 20, 160, 340, 200, 68, 112, 292, 248])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Placed(NamedTuple):
    """`leader` runs from the point to a label that is not beside it."""

    label: Label
    middle: Floats
    leader: Floats | None


def place_labels(
    chart: Chart, to_pixels: Callable[[Floats], Floats], room: Floats, width_of: Callable[[Label], float]
) -> list[Placed]:
    """Greedily, within `room` (its least and its greatest corner). A label that finds none is left out."""
    labels = chart.labels[:MOST_LABELS]
    if not labels:
        return []
    anchors = to_pixels(np.array([label.point for label in labels]))
    # Boxes are rows of middle and half size.
    taken = np.column_stack([anchors, [[0.7 * label.clearance] * 2 for label in labels]])
    is_major = np.array([not label.minor for label in labels])
    taken, minor_marks = taken[is_major], taken[~is_major]
    heavy, light = _ink(chart, to_pixels)
    placed = []
    for label, anchor in zip(labels, anchors, strict=True):
        if (anchor < room[0]).any() or (anchor > room[1]).any():
            continue
        half = np.array([width_of(label) / 2 + 1, 0.62 * label.font_size])
        gaps = _EXTRA_GAPS[: 1 if label.minor else None].repeat(len(_DIRECTIONS))
        directions = np.resize(_DIRECTIONS, (len(gaps), 2))
        touch = anchor + directions * (label.clearance + gaps[:, None] + 1)
        middles = touch + np.clip(2 * directions, -1, 1) * half
        free = ((middles - half >= room[0]) & (middles + half <= room[1])).all(axis=1)
        free &= _overlaps(middles, half, np.vstack([taken, minor_marks]) if label.minor else taken) == 0
        if not free.any():
            continue
        cost = gaps + np.minimum(4 * _overlaps(middles, half, heavy), 24)
        cost = cost + np.minimum(_overlaps(middles, half, light) / 2, 6)
        best = np.where(free, cost, np.inf).argmin()
        leader = np.array([anchor + directions[best] * (label.clearance - 2), touch[best]])
        placed.append(Placed(label, middles[best], leader if gaps[best] else None))
        taken = np.vstack([taken, [*middles[best], *half]])
        if gaps[best]:
            heavy = np.vstack([heavy, _along(leader)])
    return placed


def _overlaps(middles: Floats, half: Floats, boxes: Floats) -> Floats:
    across, down = (abs(middles[:, [a]] - boxes[:, a]) < half[a] + boxes[:, 2 + a] for a in (0, 1))
    return np.asarray((across & down).sum(axis=1))


def _ink(chart: Chart, to_pixels: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """What a label had better keep clear of: dots and bold lines above all, then the other lines."""
    heavy, light = [], [np.empty((0, 4))]
    few_lines = sum(len(mark.points) for mark in chart.marks if isinstance(mark, Line)) <= _FEW_LINE_POINTS
    for mark in chart.marks:
        pixels = to_pixels(mark.points)
        if isinstance(mark, Dots):
            heavy.append(_specks(pixels, mark.radius + 2))
        elif mark.width >= 2 and mark.opacity == 1:
            heavy.append(_along(pixels))
        elif few_lines:
            light.append(_along(pixels))
    return np.vstack(heavy), np.vstack(light)


def _along(line: Floats) -> Floats:
    """Specks every few pixels. Their number is limited, since a zoomed line can be of any length."""
    lengths = np.nan_to_num(np.hypot(*np.diff(line, axis=0).T))
    counts = np.minimum(np.ceil(lengths / 6), 150).astype(int)
    pieces = [
        np.linspace(line[at], line[at + 1], counts[at], endpoint=False) for at in np.flatnonzero(counts)
    ]
    return _specks(np.vstack([line[-1:], *pieces]), 1)


def _specks(points: Floats, half_size: float) -> Floats:
    return np.column_stack([points, np.full(points.shape, half_size)])
