"""The shortest ways over road segments that meet at junctions, which may be far more than the places."""

import numpy as np

from hubopt.formats.tables.layouts.matrix import Matrix
from hubopt.formats.tables.layouts.pairs import Segments
from hubopt.formats.tables.network.measure import Measure
from hubopt.formats.tables.sheets.sheet import listing
from hubopt.model.labels import loose

_CELLS_AT_ONCE = 2**22


def fill_by_way_of_junctions(measure: Measure, junctions: list[str]) -> None:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size = measure.sets.size
    # A list may have a connector of no length, but a matrix has a 0 wherever there is no road.
    if isinstance(measure.table, Matrix):
        measure.matrix[measure.typical == 0] = np.nan
    numbers = {key: size + number for number, key in enumerate(dict.fromkeys(map(loose, junctions)))}
    total = size + len(numbers)
    positions = measure.positions | {label: numbers[loose(label)] for label in junctions}
    origins, destinations, values = _roads(measure, measure.table.segments(positions, total), total)
    measure.sheet.note(
        f"places that are neither centers nor candidates are junctions: {listing(junctions, 3)}"
    )
    matrix, step = np.atleast_3d(measure.matrix), max(_CELLS_AT_ONCE // total, 1)
    direct = (origins < size) & (destinations < size)
    matrix[origins[direct], destinations[direct]] = values[direct]
    for corner, lengths in enumerate(values.T):
        graph = csr_array(
            (lengths, (origins.astype(np.int32), destinations.astype(np.int32))), (total, total)
        )
        for start in range(0, size, step):
            rows = matrix[start : start + step, :, corner]
            ways = dijkstra(graph, indices=np.arange(start, start + len(rows)))[:, :size]
            np.copyto(rows, ways, where=~np.isfinite(rows))


def _roads(measure: Measure, given: Segments, total: int) -> Segments:
    """Without what marks the lack of a route, and with the ways back unless most segments have their own."""
    origins, destinations, values = given
    size, lengths = measure.sets.size, values[:, min(1, values.shape[1] - 1)]
    is_road = np.isfinite(lengths) & (origins != destinations) & (lengths < measure.least_marker)
    is_road &= (lengths > 0) | (not isinstance(measure.table, Matrix))
    direct = np.flatnonzero((origins < size) & (destinations < size))
    is_road[direct] &= np.isfinite(measure.typical[origins[direct], destinations[direct]])
    one_way = is_road & ~np.isin(destinations * total + origins, origins * total + destinations)
    if 3 * one_way.sum() > is_road.sum() or measure.table.lists_shipments:
        measure.sheet.note(f"where a pair is given one way only, the way back has the same {measure.role}")
    elif one_way.any():
        measure.sheet.note("most pairs are given both ways, so the others are taken as one-way roads")
        one_way[:] = False
    return Segments(
        np.concatenate([origins[is_road], destinations[one_way]]),
        np.concatenate([destinations[is_road], origins[one_way]]),
        np.concatenate([values[is_road], values[one_way]]),
    )
