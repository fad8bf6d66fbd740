"""Distances between points, which are rows of (x, y) or of (longitude, latitude)."""

import numpy as np

from hubopt.model.checks import Floats

EARTH_RADIUS_KM = 6371.0088


def straight_distances(origins: Floats, destinations: Floats, geographic: bool) -> Floats:
    """Great-circle km, or Euclidean distance in the points' own unit."""
    distances = np.empty((len(origins), len(destinations)))
    between = _great_circle if geographic else _euclidean
    # A row at a time keeps the temporary arrays small.
    for row, origin in zip(distances, origins, strict=True):
        row[:] = between(origin, destinations)
    return distances


def _euclidean(origin: Floats, destinations: Floats) -> Floats:
    return np.asarray(np.hypot(*(destinations - origin).T))


def _great_circle(origin: Floats, destinations: Floats) -> Floats:
    east, north = np.sin(np.radians(destinations - origin).T / 2) ** 2
    haversine = north + np.cos(np.radians(origin[1])) * np.cos(np.radians(destinations[:, 1])) * east
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))
