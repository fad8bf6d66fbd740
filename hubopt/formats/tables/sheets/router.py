"""The matrix replies of OSRM and openrouteservice: a sheet of durations and one of distances."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.sheet import Cell, Sheet
from hubopt.formats.tables.unit_names import unit_called
from hubopt.model import checks
from hubopt.model.checks import Floats

_ROLES = {"distances": "distance", "durations": "time", "times": "time"}
_ROUTERS_KEYS = {"code", "sources", "destinations", "metadata", "info"}


def is_router_reply(content: Any) -> bool:
    if not isinstance(content, dict) or "format" in content:
        return False
    return any(key in content for key in _ROLES) or "error" in content or {"code", "message"} <= set(content)


def router_sheets(path: Path, content: dict[str, Any], options: Options) -> list[Sheet]:
    sheets: list[Sheet] = [
        RouterSheet(path, key, content, options) for key in _ROLES if content.get(key) is not None
    ]
    if not sheets:
        said = content.get("message") or content.get("error") or "nothing"
        raise InputError(
            f"{path}: the reply has no durations or distances. The router said: {str(said)[:200]}"
        )
    return sheets


class RouterSheet(Sheet):
    """Its places are numbered from 1: the sources, then the destinations that are no sources.

    A waypoint's own name is that of the street beside it. In `values`, a null is infinite.
    """

    is_secondary = True

    def __init__(self, path: Path, key: str, content: dict[str, Any], options: Options) -> None:
        role = _ROLES[key]
        super().__init__(key, f"{path}, {key!r}", f"{key!r} of {path.name}", options)
        self.role, self.values = role, self._matrix(content[key])
        about = content.get("metadata") or content.get("info")
        query = about.get("query") if isinstance(about, dict) else None
        query = query if isinstance(query, dict) else {}
        self.unit: str | None = None
        if _ROUTERS_KEYS & set(content):
            self.unit = "seconds" if role == "time" else unit_called(role, str(query.get("units", "m")))
        sources, destinations = (
            self._points(content.get(end), end, count)
            for end, count in zip(("sources", "destinations"), self.values.shape, strict=True)
        )
        self.origins = [str(row + 1) for row in range(len(sources))]
        self.points = dict(zip(self.origins, sources, strict=True))
        self.destinations = self._numbered(sources, destinations)

    def grid(self) -> Iterator[Sequence[Cell]]:
        yield from (row.tolist() for row in self.values)

    def _matrix(self, rows: Any) -> Floats:
        try:
            values = np.array(rows, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            values = np.empty(0)
        if values.ndim != 2 or not values.size:
            raise self.error("it must be rows of equal length, of numbers and nulls")
        checks.check_size(*values.shape)
        if (negative := np.argwhere((values < 0) & (values != -1))).size:
            row, column = negative[0] + 1
            raise self.error(f"the value from source {row} to destination {column} is negative")
        return np.where(np.isnan(values) | (values < 0), np.inf, values)

    def _points(self, waypoints: Any, end: str, count: int) -> Floats:
        points = np.full((count, 2), np.nan)
        if not isinstance(waypoints, list):
            return points
        if len(waypoints) != count:
            raise self.error(f"there are {len(waypoints):,} {end}, but values for {count:,}")
        for position, waypoint in enumerate(waypoints):
            try:
                if waypoint is not None:
                    points[position] = waypoint["location"][:2]
            except (TypeError, ValueError, KeyError):
                raise self.error(f"entry {position + 1} of {end} has no location") from None
        return points

    def _numbered(self, sources: Floats, destinations: Floats) -> list[str]:
        if sources.shape == destinations.shape and not (np.abs(sources - destinations) > 1e-4).any():
            return self.origins
        free = {tuple(point.round(4)): name for name, point in reversed(self.points.items())}
        names = []
        for point in destinations:
            names.append(free.pop(tuple(point.round(4)), str(len(self.points) + 1)))
            self.points.setdefault(names[-1], point)
        return names
