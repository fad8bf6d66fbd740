"""The shipped TopoJSON as lines and rings on a plane of longitude and latitude.

None jumps at 180°: one that crosses it runs on, and has a copy 360° away, so -180° to 180° is whole.
"""

import gzip
import json
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import numpy as np

from hubopt.model.checks import Floats, frozen

CREDIT = "Coastlines and borders: Natural Earth"
# 1:110 million has 8,000 points, and 1:50 million 80,000.
Scale = Literal["110m", "50m"]


class _Topology(NamedTuple):
    arcs: list[Floats]
    land: list[list[int]]
    countries: dict[str, list[list[int]]]


@cache
def land(scale: Scale = "50m", country: str | None = None) -> tuple[Floats, ...]:
    """The closed rings of all land, or of one country. A ring within another is a hole."""
    topology = _topology(scale)
    rings = topology.land if country is None else topology.countries[country]
    return _on_plane(_closed(_joined(topology.arcs, ring)) for ring in rings)


@cache
def coastlines(scale: Scale = "50m") -> tuple[Floats, ...]:
    topology = _topology(scale)
    lines = (_joined(topology.arcs, ring) for ring in topology.land)
    # Antarctica has an edge around the pole, which is no coast.
    return _on_plane(line for line in lines if line[:, 1].max() > -89)


@cache
def borders(scale: Scale = "50m") -> tuple[Floats, ...]:
    """The lines between countries, each once."""
    topology = _topology(scale)
    coast = {max(arc, ~arc) for ring in topology.land for arc in ring}
    edges = {max(arc, ~arc) for rings in topology.countries.values() for ring in rings for arc in ring}
    return _on_plane(_joined(topology.arcs, [arc]) for arc in sorted(edges - coast))


@cache
def _topology(scale: Scale) -> _Topology:
    content = json.loads(gzip.decompress((files(__package__) / f"countries-{scale}.json.gz").read_bytes()))
    step, corner = content["transform"]["scale"], content["transform"]["translate"]
    objects = content["objects"]
    return _Topology(
        [np.cumsum(arc, axis=0) * step + corner for arc in content["arcs"]],
        _rings(objects["land"]["geometries"][0]),
        {country["properties"]["name"]: _rings(country) for country in objects["countries"]["geometries"]},
    )


def _rings(geometry: dict[str, Any]) -> list[list[int]]:
    polygons = geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]
    return [ring for polygon in polygons for ring in polygon]


def _joined(arcs: list[Floats], indices: list[int]) -> Floats:
    """A negative index is the complement of an arc that is walked backwards."""
    parts = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in indices]
    line = np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
    line[:, 0] = np.unwrap(line[:, 0], period=360)
    return line


def _closed(ring: Floats) -> Floats:
    """A ring around the South Pole ends 360° from its start, and is closed through the pole."""
    if abs(ring[-1, 0] - ring[0, 0]) < 180:
        return ring
    return np.vstack([ring, [ring[-1, 0], -90], [ring[0, 0], -90], ring[0]])


def _on_plane(lines: Iterable[Floats]) -> tuple[Floats, ...]:
    shifted = (line + np.array([turn, 0]) for line in lines for turn in (0, -360, 360))
    return tuple(
        frozen(line) for line in shifted if line[:, 0].min() < 179.999 and line[:, 0].max() > -179.999
    )
