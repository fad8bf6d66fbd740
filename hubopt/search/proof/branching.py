"""Splitting a node whose bound has stalled: by its worst time, by a hub, or by a center."""

import numpy as np

from hubopt.model.checks import Ints
from hubopt.search.kernels.proof.node import CLOSED, OPEN, UNDECIDED, Node, Relaxation
from hubopt.search.proof.cutoff import BETTER, Cutoff
from hubopt.search.proof.relaxation import copy_of

# Messages beyond which a second copy is too dear, so that the other child starts from the potentials.
_MOST_COPIED = 40_000_000
# The share of the value that a node's range of times may span before it is halved.
_WIDE = 0.02


def split(terms: Relaxation, node: Node, cutoff: Cutoff, proposal: Ints) -> list[Node]:
    """Two children, the likelier last. The node itself may be one of them."""
    is_large = node.free * node.labels > _MOST_COPIED
    other = copy_of(node, np.empty(0) if is_large else None)
    if not is_large and len(node.messages) > 4 * node.free * node.labels:
        node = copy_of(node)
    undecided = np.flatnonzero(node.state == UNDECIDED)
    if (time := _time_to_split(terms, node, cutoff)) is not None:
        node.latest = other.earliest = time
    elif (slot := _late_center(terms, node, proposal)) is not None:
        i, hubs = node.center[slot], node.hub[node.start[slot] : node.start[slot + 1]]
        by_time = np.argsort(terms.collect[i, hubs] + terms.distribute[i, hubs], kind="stable")
        near, far = np.split(node.start[slot] + by_time, [len(hubs) // 2])
        node.alive[far] = other.alive[near] = False
    elif len(undecided):
        k = undecided[node.gain[undecided].argmax()]
        node.state[k], other.state[k] = OPEN, CLOSED
    else:
        slot = _center_to_split(terms, node)
        own = slice(node.start[slot], node.start[slot + 1])
        cheapest = own.start + (node.cost[own] + node.surcharge[own]).argmin()
        node.alive[own] = other.alive[cheapest] = False
        node.alive[cheapest] = True
    return [other, node]


def _time_to_split(terms: Relaxation, node: Node, cutoff: Cutoff) -> float | None:
    """Just before a known design, so that each side must beat it outright; else in the middle."""
    known = [time * BETTER for time in cutoff.times if node.earliest < time * BETTER < node.latest]
    if known:
        return known[len(known) // 2]
    span = terms.time_price * (node.latest - node.earliest)
    is_wide = span > _WIDE * (node.cutoff + terms.time_price * node.earliest)
    return (node.earliest + node.latest) / 2 if is_wide else None


def _center_to_split(terms: Relaxation, node: Node) -> int:
    """A heavy one whose two cheapest labels are close."""
    labels, starts = slice(node.labels), node.start[: node.free]
    cost = node.cost[labels] + node.surcharge[labels]
    cost -= np.minimum.reduceat(cost, starts).repeat(np.diff(node.start[: node.free + 1]))
    gap = node.cutoff - node.bound
    doubt = np.add.reduceat(np.exp(-4 * cost / gap), starts) - 1
    return int((terms.size[node.center[: node.free]] * (doubt + 1e-9)).argmax())


def _late_center(terms: Relaxation, node: Node, design: Ints) -> int | None:
    """Of those that the relaxation's design makes late, one with few labels, unless hubs are fewer."""
    if not terms.is_timed:
        return None
    rows, centers = np.arange(len(design)), node.center[: node.free]
    legs = (
        terms.collect[rows, design, None] + terms.transfer[design][:, design] + terms.distribute[rows, design]
    )
    over = np.where(terms.urgency > 0, legs, 0) * terms.urgency > node.latest
    late = (over.sum(axis=0) + over.sum(axis=1))[centers]
    count = np.diff(node.start[: node.free + 1])
    if not late.any():
        return None
    slot = int((late / count).argmax())
    undecided = (node.state == UNDECIDED).sum()
    return slot if count[slot] <= undecided or not undecided else None
