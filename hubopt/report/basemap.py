"""Land, coastlines and borders under a map, with as much detail as its view and size call for."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from hubopt import geography
from hubopt.model.checks import Floats
from hubopt.report.axes_labels import POINTS_PER_PIXEL

_SEA, _LAND, _COAST, _BORDER = "#e1edf6", "#fcfbf7", "#a9c0d1", "#b9b0a2"
_FINE_DEGREES_A_PIXEL = 0.2
# For each pixel of a map's width. At 12 bytes a point, a report's two maps stay under 120 kB.
_MOST_LAND_POINTS, _MOST_BORDER_POINTS = 5.5, 2.5


def draw_basemap(ax: Axes) -> None:
    ax.set_facecolor(_SEA)
    ax.add_artist(_Outlines(ax, is_land=True, facecolor=_LAND, edgecolor=_COAST, gid="land"))
    ax.add_artist(_Outlines(ax, is_land=False, fill=False, edgecolor=_BORDER, gid="borders"))
    ax.set_title(geography.CREDIT, loc="right", fontsize=7, color="gray")


class _Outlines(PathPatch):
    """Cut anew whenever the axes are drawn, since only then is the view known."""

    def __init__(self, ax: Axes, is_land: bool, **style: Any) -> None:
        super().__init__(Path(np.empty((0, 2))), linewidth=0.6, zorder=0.3, joinstyle="round", **style)
        self.set_in_layout(False)
        self._ax, self._is_land = ax, is_land

    def draw(self, renderer: RendererBase) -> None:
        pixels = np.array(self._ax.bbox.size) / float(np.asarray(renderer.points_to_pixels(POINTS_PER_PIXEL)))
        self.set_path(_outlines(self._is_land, tuple(self._ax.viewLim.extents), tuple(pixels)))
        super().draw(renderer)


@lru_cache(maxsize=8)
def _outlines(is_land: bool, extents: tuple[float, ...], pixels: tuple[float, float]) -> Path:
    # The cut lies beyond the view, or it would show as a coast.
    view = Bbox(np.sort(np.reshape(extents, (2, 2)), axis=0))
    pixel, view = np.divide(view.size, pixels), view.expanded(1.03, 1.03)
    scale: geography.Scale = "50m" if pixel[0] < _FINE_DEGREES_A_PIXEL else "110m"
    if is_land:
        lines = [part for ring in _near(view, geography.land(scale)) for part in _ring_within(view, ring)]
    else:
        lines = [part for line in _near(view, geography.borders(scale)) for part in _line_within(view, line)]
    least, most = (4, _MOST_LAND_POINTS) if is_land else (2, _MOST_BORDER_POINTS)
    while True:
        lines = [line for line in (_thinned(line, pixel) for line in lines) if len(line) >= least]
        if sum(map(len, lines)) <= most * pixels[0]:
            return Path.make_compound_path(*(Path(line, closed=is_land) for line in lines))
        pixel = 1.4 * pixel


def _near(view: Bbox, lines: Sequence[Floats]) -> list[Floats]:
    """A view may run on past 180°, so each line is tried a turn of the globe to either side."""
    near = []
    for line in lines:
        (west, south), (east, north) = line.min(axis=0), line.max(axis=0)
        if abs(line[0, 0]) <= 180.001 and south < view.y1 and north > view.y0:
            turns = (turn for turn in (-360, 0, 360, 720) if west + turn < view.x1 and east + turn > view.x0)
            near += [line + np.array([turn, 0]) for turn in turns]
    return near


def _ring_within(view: Bbox, ring: Floats) -> list[Floats]:
    within = Path(ring, closed=True).clip_to_bbox(view)
    within.should_simplify = False  # It would take degrees for pixels.
    return [np.asarray(part) for part in within.to_polygons()]


def _line_within(view: Bbox, line: Floats) -> list[Floats]:
    """The runs of segments whose boxes touch the view."""
    low, high = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
    touches = ((high >= view.min) & (low <= view.max)).all(axis=1)
    ends = np.flatnonzero(np.diff(touches, prepend=False, append=False)).reshape(-1, 2)
    return [line[first : last + 1] for first, last in ends]


def _thinned(line: Floats, cell: Floats) -> Floats:
    """Both ends, and the first point in each cell of a grid."""
    enters_cell = np.diff(np.floor(line[:-1] / cell), axis=0).any(axis=1)
    return np.asarray(line[np.r_[True, enters_cell, True]])
