"""What lies at a point: land, ice or sea."""

from functools import cache

import numpy as np

from hubopt.geography.outlines import land
from hubopt.model.checks import Bools, Floats
from hubopt.model.geography import EARTH_RADIUS_KM

# No town lies further south than the first, or further north than the second.
_INHABITED_LATITUDES = (-56, 79)
_KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)


def on_land(points: Floats) -> Bools:
    """By a coast that is drawn to within a few km, so a harbour may lie just off it."""
    return _inside(_edges(None), points)


def km_from_inhabited_land(points: Floats) -> Floats:
    """0 on land, but for Antarctica and the inland ice of Greenland. Beyond 1,000 km it is rough."""
    points = np.asarray(points, dtype=np.float64).reshape(-1, 2)
    south, north = _INHABITED_LATITUDES
    inhabited = on_land(points) & (points[:, 1] > south) & (points[:, 1] < north)
    inhabited &= ~_inside(_edges("Greenland"), points)
    coast = _edges(None)
    coast = coast[(coast[:, 1] > south) & (coast[:, 1] < north)]
    km = np.zeros(len(points))
    for position in np.flatnonzero(~inhabited):
        km[position] = _km_to(coast, points[position])
    return km


@cache
def _edges(country: str | None) -> Floats:
    """Rows of the longitude and latitude at which an edge starts, and those at which it ends."""
    return np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in land("50m", country)])


def _inside(edges: Floats, points: Floats) -> Bools:
    """A ray eastward from a point inside crosses an odd number of edges."""
    points = np.asarray(points, dtype=np.float64).reshape(-1, 2)
    starts, ends = edges[:, 1].copy(), edges[:, 3].copy()
    inside = np.zeros(len(points), dtype=bool)
    for position, (x, y) in enumerate(points):
        x1, y1, x2, y2 = edges[(starts > y) != (ends > y)].T
        inside[position] = np.count_nonzero(x1 + (y - y1) * (x2 - x1) / (y2 - y1) > (x + 180) % 360 - 180) % 2
    return inside


def _km_to(edges: Floats, point: Floats) -> float:
    near = np.abs(edges[:, 1] - point[1]) < 10
    edges = edges[near] if near.any() else edges
    stretch = _KM_PER_DEGREE * np.array([np.cos(np.radians(point[1])), 1])
    start = ((edges[:, :2] - point + 180) % 360 - 180) * stretch
    along = (edges[:, 2:] - edges[:, :2]) * stretch
    share = -(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
    return float(np.hypot(*(start + share.clip(0, 1)[:, None] * along).T).min())
