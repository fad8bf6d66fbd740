"""The coordinates of centers and candidates, and the distances that follow from them."""

import numpy as np

from hubopt.formats.tables.layouts.places import Places
from hubopt.formats.tables.network.node_sets import NodeSets
from hubopt.model.checks import Floats, frozen
from hubopt.model.geography import straight_distances
from hubopt.model.instance import Coordinates, Legs
from hubopt.model.labels import suggestion

# Roads are about this much longer than the great circle.
ROAD_DETOUR = 1.3
# A candidate this far from its namesake, as a share of the network's extent, is another place.
_SAME_PLACE = 0.05


def locate(
    sets: NodeSets, centers: Places | None, hubs: Places | None, *, needed: bool
) -> Coordinates | None:
    """The coordinates of every place. Gaps are an error only if distances depend on them."""
    if centers is None or centers.points is None:
        return None
    points = np.full((len(sets.nodes.names), 2), np.nan)
    if hubs is not None and hubs.points is not None:
        if hubs.geographic != centers.geographic:
            kind = "latitude and longitude" if centers.geographic else "x and y"
            raise hubs.sheet.error(f"the centers have {kind}; give the candidates the same columns")
        points[sets.hubs] = hubs.points
        _check_namesakes(sets, centers.points, hubs)
    points[sets.centers] = centers.points
    for table, positions in ((centers, sets.centers), (hubs, sets.hubs)):
        if table is not None and (gaps := np.isnan(points[positions]).any(axis=1)).any():
            name, row = sets.names(positions)[gaps.argmax()], table.rows[gaps.argmax()]
            if not needed:
                table.sheet.note(f"{name!r} has no coordinates, so none are used")
                return None
            known = "" if table is centers else f" and is no center{suggestion(name, centers.names or ())}"
            raise table.sheet.error(f"{name!r} lacks a coordinate{known}; fill in both", row)
    if centers.geographic and (unplaced := ~points.any(axis=1)).any():
        centers.sheet.note(f"{sets.nodes.names[unplaced.argmax()]!r} lies at 0°, 0°, in the Atlantic")
    return Coordinates(points[sets.centers], points[sets.hubs], centers.geographic)


def _check_namesakes(sets: NodeSets, centers: Floats, hubs: Places) -> None:
    extent = np.nanmax(np.abs(centers - centers[0]), initial=0)
    for row, position, point in zip(hubs.rows, sets.hubs, np.asarray(hubs.points), strict=True):
        gap = np.abs(point - centers[position]).max() if position < len(centers) else 0
        if gap > _SAME_PLACE * extent:
            raise hubs.sheet.error(
                f"{sets.nodes.names[position]!r} has the name of a center, so it is that center, but it "
                "lies elsewhere; rename it, or correct its coordinates",
                row,
            )
        if gap > 0:
            hubs.sheet.note("a candidate with the name of a center takes that center's coordinates")


def distances_from(coordinates: Coordinates, detour: float | None) -> tuple[Legs, str]:
    """The distances, and the assumption behind them."""
    centers, hubs, geographic = coordinates
    factor = detour or (ROAD_DETOUR if geographic else 1)
    collect = frozen(factor * straight_distances(centers, hubs, geographic))
    if np.array_equal(centers, hubs):
        legs = Legs(collect, collect, collect)
    else:
        transfer = factor * straight_distances(hubs, hubs, geographic)
        legs = Legs(collect, frozen(transfer), frozen(collect.T.copy()))
    line = "great-circle km" if geographic else "straight lines between x and y, taken as km,"
    return legs, f"No distances were given: {line} times a detour factor of {factor:g} (problem.detour)."
