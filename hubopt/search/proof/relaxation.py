"""A problem's tables as the proof's kernels take them, and the nodes of its tree."""

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import Tables, Trips
from hubopt.search.bounds import fewest_hubs
from hubopt.search.kernels.proof.enumeration import Enumeration
from hubopt.search.kernels.proof.node import CLOSED, OPEN, UNDECIDED, Node, Relaxation, Workspace
from hubopt.search.kernels.proof.simd import LANES

_BY_SLOT, _BY_LABEL = ("center", "premium"), ("hub", "alive", "access", "time", "cost", "surcharge")
_OF_NODE = ("design", "state", "room", "served", "opening", "gain", "rent", "ranking")


def relaxation_of(tables: Tables, costs: Trips | None, time_price: float) -> Relaxation:
    centers, hubs = tables.rules.allowed.shape
    nothing = Trips(
        np.zeros((centers, centers)), *(np.zeros((rows, hubs)) for rows in (centers, hubs, centers))
    )
    flow, distance = (costs or nothing).weight.copy(), (costs or nothing).transfer
    np.fill_diagonal(flow, 0)
    urgency, collect, transfer, distribute = tables.times or nothing
    if tables.routes:
        urgency = np.maximum(urgency, 1e-200 * tables.routes.weight)
        transfer = np.where(tables.routes.transfer > 0, np.inf, transfer)
    size = flow.sum(axis=0) + flow.sum(axis=1) + (costs or nothing).weight.diagonal()
    size = np.maximum(size, 1e-3 * size.mean()) if size.any() else np.ones(centers)
    return Relaxation(
        flow=flow,
        distance=distance,
        urgency=urgency,
        collect=collect,
        transfer=transfer,
        distribute=distribute,
        size=size,
        demand=tables.rules.demand,
        home=tables.rules.home,
        is_symmetric=np.array_equal(distance, distance.T),
        is_timed=bool(tables.times or tables.routes),
        time_price=time_price,
        least_coupling=0.5 * size.mean() / centers,
    )


def root_of(tables: Tables, terms: Relaxation, access: Floats) -> Node:
    """Every design. It has no messages yet."""
    rules = tables.rules
    centers, hubs = rules.allowed.shape
    center, hub = (np.ascontiguousarray(index) for index in np.nonzero(rules.allowed))
    time = np.zeros(len(hub))
    if terms.is_timed:
        urgency = terms.urgency.diagonal()[center]
        legs = terms.collect[center, hub] + terms.transfer.diagonal()[hub] + terms.distribute[center, hub]
        np.multiply(urgency, legs, out=time, where=urgency > 0)
    slowest = terms.collect.max() + terms.distribute.max()
    slowest += terms.transfer.max(where=terms.transfer < np.inf, initial=0)
    return Node(
        design=np.full(centers, -1),
        state=np.where(rules.required, OPEN, np.where(rules.allowed.any(axis=0), UNDECIDED, CLOSED)),
        room=np.minimum(rules.capacity, 2 * rules.demand.sum()) * (1 + 1e-12),
        served=np.zeros(hubs, np.int64),
        opening=tables.opening.copy(),
        gain=np.zeros(hubs),
        rent=np.zeros(hubs),
        ranking=np.arange(hubs),
        center=np.arange(centers),
        start=np.searchsorted(center, np.arange(centers + 1)),
        premium=np.zeros(centers),
        hub=hub,
        alive=np.ones(len(hub), bool),
        access=access[center, hub],
        time=time,
        cost=np.zeros(len(hub)),
        surcharge=np.zeros(len(hub)),
        messages=np.empty(0),
        free=centers,
        labels=len(hub),
        consistent_labels=len(hub) + 1 if centers * len(hub) < 2e8 else 0,
        least_hubs=fewest_hubs(tables),
        most_hubs=rules.p,
        scale=1,
        latest=min(tables.deadline, 1.001 * terms.urgency.max() * slowest),
        step=1,
    )


def copy_of(node: Node, messages: Floats | None = None) -> Node:
    """With its own messages, unless others are given."""
    free, labels = node.free, node.labels
    return Node(
        **{name: getattr(node, name).copy() for name in _OF_NODE},
        **{name: getattr(node, name)[:free].copy() for name in _BY_SLOT},
        **{name: getattr(node, name)[:labels].copy() for name in _BY_LABEL},
        start=node.start[: free + 1].copy(),
        messages=node.messages[: free * labels].copy() if messages is None else messages,
        **node.numbers(),
    )


def bytes_of(node: Node) -> int:
    return node.messages.nbytes + 41 * len(node.hub) + 56 * len(node.state) + 4000


def centers_of_labels(node: Node) -> Ints:
    return node.center[: node.free].repeat(np.diff(node.start[: node.free + 1]))


def workspace_for(centers: int, hubs: int, labels: int) -> Workspace:
    """Memory that is never touched costs nothing, so one size serves a whole tree."""
    panels = np.empty((5, hubs * (hubs + LANES)))
    return Workspace(
        reduced=np.empty(labels),
        weight=np.empty(centers),
        kept=np.empty(labels, np.int64),
        item_cost=np.empty(labels),
        item_slot=np.empty(labels, np.int64),
        hub_start=np.empty(hubs + 2, np.int64),
        own_item=np.empty(hubs, np.int64),
        chosen=np.zeros(hubs, bool),
        by_center=np.zeros((11, centers)),
        by_hub=np.zeros((9, hubs + 2 * LANES)),
        rows=np.empty(max(centers, hubs), np.int64),
        panels=panels,
        all_panels=panels.ravel(),
        proposal=np.empty(centers, np.int64),
    )


def enumeration_of(node: Node, most_listed: int, visits: int) -> Enumeration:
    free, labels = node.free, node.labels
    return Enumeration(
        pairs=np.zeros((2, labels, labels)),
        stack=np.zeros((2, free + 1, labels)),
        spent=np.empty((3, free + 1)),
        taken=np.empty(free, np.int64),
        order=np.empty(free, np.int64),
        hubs=np.flatnonzero(node.state == OPEN),
        room=node.room.copy(),
        served=node.served.copy(),
        designs=np.empty((most_listed, len(node.design)), np.int64),
        visits_left=visits,
    )
