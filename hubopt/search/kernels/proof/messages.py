"""Message passing: the two messages of a pair of centers never add up to more than the pair's cost."""

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.kernels.proof.node import CLOSED, Node, Relaxation, Workspace, time_limit
from hubopt.search.kernels.proof.simd import LANES, least_lane, lesser_of_sum, load, repeated, store

# Rows of `Workspace.by_hub`: the two ends of a pair, and the legs of the second.
_FIRST, _SECOND, _BACK, _COLLECT, _DISTRIBUTE = 2, 3, 4, 5, 6
# Rows of `Workspace.panels`: from each hub to those of a center's labels, and back; and a pair's costs.
_DISTANCE_OUT, _DISTANCE_BACK, _TIME_OUT, _TIME_BACK, _PAIR = range(5)
_FAR = 1e300


@inline
def _least_sum(table: Floats, row: int, vector: Floats, width: int) -> float:
    least = repeated(_FAR)
    for lane in range(0, width, LANES):
        least = lesser_of_sum(least, load(table, row + lane), load(vector, lane))
    return float(least_lane(least))


@helper
def _exchange(table: Floats, work: Workspace, rows: int, columns: int) -> None:
    """Turn what two ends offer for their labels into their messages: three min-plus products.

    The first end gets half of what it can take, the second all the rest, and the first what is left.
    """
    first, second, back = work.by_hub[_FIRST], work.by_hub[_SECOND], work.by_hub[_BACK]
    width = (columns + LANES - 1) // LANES * LANES
    for lane in range(0, width, LANES):
        store(back, lane, repeated(_FAR))
    store(second, columns, repeated(_FAR))
    for x in range(rows):
        row = work.rows[x]
        kept_back = repeated(0.5 * (first[x] - _least_sum(table, row, second, width)))
        for lane in range(0, width, LANES):
            store(back, lane, lesser_of_sum(load(back, lane), load(table, row + lane), kept_back))
    for y in range(columns):
        second[y] = -back[y]
    for x in range(rows):
        first[x] = _least_sum(table, work.rows[x], second, width)


@helper
def _gather(node: Node, slot: int, width: int, matrix: Floats, out: Floats, back: Floats) -> None:
    first, count = node.start[slot], node.start[slot + 1] - node.start[slot]
    for k in range(len(node.state)):
        if node.state[k] != CLOSED:
            store(out, k * width + width - LANES, repeated(0.0))
            for y in range(count):
                out[k * width + y] = matrix[k, node.hub[first + y]]
            for y in range(count if len(back) else 0):
                back[k * width + y] = matrix[node.hub[first + y], k]


@helper
def _fill_pair(terms: Relaxation, node: Node, work: Workspace, slots: tuple[int, int], weight: float) -> None:
    """The pair's costs for a unit of `weight`. Labels that make a trip late cost more than any design."""
    (slot, other), panels = slots, work.panels
    i, j, columns = node.center[slot], node.center[other], node.start[other + 1] - node.start[other]
    width, penalty, limit = (columns + LANES - 1) // LANES * LANES, 2 * node.cutoff / weight, time_limit(node)
    out, back = node.scale * terms.flow[i, j] / weight, node.scale * terms.flow[j, i] / weight
    collect, distribute = work.by_hub[_COLLECT], work.by_hub[_DISTRIBUTE]
    for x in range(node.start[slot + 1] - node.start[slot]):
        k = node.hub[node.start[slot] + x]
        pair, work.rows[x] = panels[_PAIR, x * width :], x * width
        there, home = panels[_DISTANCE_OUT, k * width :], panels[_DISTANCE_BACK, k * width :]
        store(pair, width - LANES, repeated(0.0))
        for y in range(columns):
            pair[y] = out * there[y] + back * home[y]
        if terms.is_timed:
            spare_out = _spare(limit, terms.urgency[i, j]) - terms.collect[i, k]
            spare_back = _spare(limit, terms.urgency[j, i]) - terms.distribute[i, k]
            there, home = panels[_TIME_OUT, k * width :], panels[_TIME_BACK, k * width :]
            for y in range(columns):
                is_late = (there[y] + distribute[y] > spare_out) | (home[y] + collect[y] > spare_back)
                pair[y] += penalty if is_late else 0.0


@inline
def _spare(limit: float, urgency: float) -> float:
    return min(limit / urgency, _FAR) if urgency > 0 else np.inf


@inline
def _may_be_late(terms: Relaxation, node: Node, legs: Floats, slot: int, other: int) -> bool:
    i, j = node.center[slot], node.center[other]
    longest = legs[slot] + terms.longest_transfer + legs[other]
    return bool(
        terms.is_timed and longest > _spare(node.latest, max(terms.urgency[i, j], terms.urgency[j, i]))
    )


@inline
def _offer(
    node: Node, reduced: Floats, slot: int, other: int, share: float, unit: float, out: Floats
) -> None:
    first, row = node.start[slot], other * node.labels + node.start[slot]
    for x in range(node.start[slot + 1] - first):
        out[x] = share * reduced[first + x] - unit * node.messages[row + x]


@inline
def _receive(node: Node, reduced: Floats, slot: int, other: int, weight: float, given: Floats) -> None:
    first, row = node.start[slot], other * node.labels + node.start[slot]
    for x in range(node.start[slot + 1] - first):
        reduced[first + x] += weight * given[x] - node.messages[row + x]
        node.messages[row + x] = weight * given[x]


@kernel
def sweep(
    terms: Relaxation, node: Node, shared: tuple[Floats, Floats, Floats], work: Workspace, tile: Ints
) -> None:
    """Renew the messages between two ranges of slots. Tiles with no slot in common may run at once.

    `shared` holds the labels' reduced costs, and each slot's weight towards all others and longest leg.
    """
    (reduced, total, legs), panels = shared, work.panels
    is_plain = terms.is_symmetric and not terms.is_timed
    for other in range(tile[2], tile[3]):
        j, columns = node.center[other], node.start[other + 1] - node.start[other]
        width = (columns + LANES - 1) // LANES * LANES
        back = panels[_DISTANCE_BACK, : 0 if is_plain else panels.shape[1]]
        _gather(node, other, width, terms.distance, panels[_DISTANCE_OUT], back)
        if terms.is_timed:
            _gather(node, other, width, terms.transfer, panels[_TIME_OUT], panels[_TIME_BACK])
            for y in range(columns):
                m = node.hub[node.start[other] + y]
                work.by_hub[_COLLECT, y], work.by_hub[_DISTRIBUTE, y] = (
                    terms.collect[j, m],
                    terms.distribute[j, m],
                )
        for slot in range(tile[0], min(tile[1], other)):
            i, rows = node.center[slot], node.start[slot + 1] - node.start[slot]
            weight, may_be_late = (
                terms.flow[i, j] + terms.flow[j, i],
                _may_be_late(terms, node, legs, slot, other),
            )
            weight = max(weight, terms.least_coupling * may_be_late)
            if weight == 0:
                continue
            unit, is_filled = node.scale * weight, may_be_late or not terms.is_symmetric
            if is_filled:
                _fill_pair(terms, node, work, (slot, other), unit)
            for x in range(0 if is_filled else rows):
                work.rows[x] = node.hub[node.start[slot] + x] * width
            _offer(node, reduced, slot, other, weight / total[slot] / unit, 1 / unit, work.by_hub[_FIRST])
            _offer(node, reduced, other, slot, weight / total[other] / unit, 1 / unit, work.by_hub[_SECOND])
            _exchange(panels[_PAIR if is_filled else _DISTANCE_OUT], work, rows, columns)
            _receive(node, reduced, slot, other, unit, work.by_hub[_FIRST])
            _receive(node, reduced, other, slot, unit, work.by_hub[_BACK])


@kernel
def weigh(terms: Relaxation, node: Node, total: Floats, legs: Floats) -> None:
    """Each slot's weight towards the other free centers, and its longest leg."""
    for slot in range(node.free):
        i, legs[slot], total[slot] = node.center[slot], 0, 0
        for label in range(node.start[slot], node.start[slot + 1] * terms.is_timed):
            legs[slot] = max(
                legs[slot], terms.collect[i, node.hub[label]], terms.distribute[i, node.hub[label]]
            )
    for other in range(node.free):
        for slot in range(other):
            i, j = node.center[slot], node.center[other]
            coupling = terms.least_coupling * _may_be_late(terms, node, legs, slot, other)
            weight = max(terms.flow[i, j] + terms.flow[j, i], coupling)
            total[slot], total[other] = total[slot] + weight, total[other] + weight


@kernel
def settle(table: Floats, work: Workspace, first: Floats, second: Floats) -> None:
    """Turn guesses at two messages over all hubs into valid ones. `table` has rows of whole lanes."""
    hubs = len(first)
    for k in range(hubs):
        work.rows[k] = k * (len(table) // hubs)
        work.by_hub[_FIRST, k], work.by_hub[_SECOND, k] = -first[k], -second[k]
    _exchange(table, work, hubs, hubs)
    for k in range(hubs):
        first[k], second[k] = work.by_hub[_FIRST, k], work.by_hub[_BACK, k]
