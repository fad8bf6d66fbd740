"""Message passing: the two messages of a pair of centers never add up to more than the pair's cost."""

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.kernels.proof.node import CLOSED, Node, Relaxation, Workspace, time_limit
from hubopt.search.kernels.proof.simd import (
    LANES,
    blend,
    least_lane,
    lesser_of_sum,
    load,
    raised_if_over,
    repeated,
    store,
)

# Rows of `Workspace.by_hub`: the two ends of a pair, the legs of the second, and its longest ways.
_FIRST, _SECOND, _BACK, _COLLECT, _DISTRIBUTE, _LONGEST_OUT, _LONGEST_BACK = range(2, 9)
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
    width = _padded(columns)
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
def _gather(terms: Relaxation, node: Node, work: Workspace, slot: int) -> None:
    """Fill the panels for the center in this slot. Times include its own leg."""
    hubs, j, panels = node.hub[node.start[slot] : node.start[slot + 1]], node.center[slot], work.panels
    width, by_hub = _padded(len(hubs)), work.by_hub
    for y in range(len(hubs) * terms.is_timed):
        by_hub[_COLLECT, y], by_hub[_DISTRIBUTE, y] = terms.collect[j, hubs[y]], terms.distribute[j, hubs[y]]
    for k in range(len(node.state)):
        if node.state[k] == CLOSED:
            continue
        row, longest_out, longest_back = k * width, 0.0, 0.0
        for panel in range(_PAIR if terms.is_timed or not terms.is_symmetric else 1):
            store(panels[panel], row + width - LANES, repeated(0.0))
        for y in range(len(hubs)):
            panels[_DISTANCE_OUT, row + y] = terms.distance[k, hubs[y]]
        for y in range(len(hubs) * (1 - terms.is_symmetric)):
            panels[_DISTANCE_BACK, row + y] = terms.distance[hubs[y], k]
        for y in range(len(hubs) * terms.is_timed):
            panels[_TIME_OUT, row + y] = out = terms.transfer[k, hubs[y]] + by_hub[_DISTRIBUTE, y]
            panels[_TIME_BACK, row + y] = back = terms.transfer[hubs[y], k] + by_hub[_COLLECT, y]
            longest_out, longest_back = max(longest_out, out), max(longest_back, back)
        by_hub[_LONGEST_OUT, k], by_hub[_LONGEST_BACK, k] = longest_out, longest_back


@inline
def _padded(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@inline
def _set_rows(terms: Relaxation, node: Node, work: Workspace, slot: int, other: int, unit: float) -> bool:
    """Point `work.rows` at the pair's costs in this unit. True if some of its labels make a trip late.

    Those cost more than any design. Other rows of a symmetric network are the distances themselves.
    """
    panels, i, j, limit = work.panels, node.center[slot], node.center[other], time_limit(node)
    width, penalty, any_late = (
        _padded(node.start[other + 1] - node.start[other]),
        2 * node.cutoff / unit,
        False,
    )
    out, back = node.scale * terms.flow[i, j] / unit, node.scale * terms.flow[j, i] / unit
    is_plain = terms.is_symmetric and terms.flow[i, j] + terms.flow[j, i] > 0
    spare_out = spare_back = np.inf
    if terms.is_timed:
        spare_out, spare_back = _spare(limit, terms.urgency[i, j]), _spare(limit, terms.urgency[j, i])
    for x in range(node.start[slot + 1] - node.start[slot]):
        k, is_late = node.hub[node.start[slot] + x], False
        work.rows[x] = row = k * width
        if terms.is_timed:
            left_out, left_back = spare_out - terms.collect[i, k], spare_back - terms.distribute[i, k]
            is_late = (work.by_hub[_LONGEST_OUT, k] > left_out) | (work.by_hub[_LONGEST_BACK, k] > left_back)
        if is_plain and not is_late:
            continue
        work.rows[x], any_late = _PAIR * panels.shape[1] + x * width, any_late | is_late
        for lane in range(0, width, LANES):
            there = load(panels[_DISTANCE_OUT], row + lane)
            home = there if terms.is_symmetric else load(panels[_DISTANCE_BACK], row + lane)
            cost = blend(there, repeated(out), home, repeated(back))
            if is_late:
                cost = raised_if_over(
                    cost, load(panels[_TIME_OUT], row + lane), repeated(left_out), repeated(penalty)
                )
                cost = raised_if_over(
                    cost, load(panels[_TIME_BACK], row + lane), repeated(left_back), repeated(penalty)
                )
            store(panels[_PAIR], x * width + lane, cost)
    return any_late


@inline
def _spare(limit: float, urgency: float) -> float:
    return min(limit / urgency, _FAR) if urgency > 0 else np.inf


@inline
def _share(weight: float, total: float) -> float:
    """Of a center's reduced costs. A pair hands back most of it, so the shares may add up to more than 1."""
    return min(5 * weight / total, 0.7)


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
def sweep(terms: Relaxation, node: Node, shared: Workspace, work: Workspace, tile: Ints) -> None:
    """Renew the messages between two ranges of slots. Tiles with no slot in common may run at once.

    `shared` is the workspace that the node was reduced with.
    """
    reduced, total = shared.reduced, shared.weight
    for other in range(tile[2], tile[3]):
        j, columns = node.center[other], node.start[other + 1] - node.start[other]
        _gather(terms, node, work, other)
        for slot in range(tile[0], min(tile[1], other)):
            i, rows = node.center[slot], node.start[slot + 1] - node.start[slot]
            flow = terms.flow[i, j] + terms.flow[j, i]
            weight = flow or terms.least_coupling * terms.is_timed
            unit = node.scale * weight
            if weight == 0 or not (_set_rows(terms, node, work, slot, other, unit) or flow):
                continue
            _offer(
                node, reduced, slot, other, _share(weight, total[slot]) / unit, 1 / unit, work.by_hub[_FIRST]
            )
            _offer(
                node,
                reduced,
                other,
                slot,
                _share(weight, total[other]) / unit,
                1 / unit,
                work.by_hub[_SECOND],
            )
            _exchange(work.all_panels, work, rows, columns)
            _receive(node, reduced, slot, other, unit, work.by_hub[_FIRST])
            _receive(node, reduced, other, slot, unit, work.by_hub[_BACK])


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
