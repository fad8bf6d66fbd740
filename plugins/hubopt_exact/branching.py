"""Branch and bound over the allocations to one set of hubs, for few centers.

Where transfers within a hub are free, a linear program spreads every center over all hubs and pays
for none, so HiGHS branches nearly as much as this does, at a thousand times the cost of a node.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import hubopt
from hubopt_exact.terms import BETTER, Floats, Ints

_BATCH = 2048


class _Nodes(NamedTuple):
    """Partial designs. `price` and `worst` are [node, hub, center] over the centers yet to be placed."""

    slots: Ints
    load: Floats
    cost: Floats
    time: Floats
    price: Floats
    worst: Floats

    def only(self, rows: Ints) -> "_Nodes":
        return _Nodes._make(field[rows] for field in self)


def exhaust_by_branching(run: hubopt.Run, rules: hubopt.Rules) -> Iterator[None]:
    """Evaluate every design on the required hubs that could beat the best."""
    problem, hubs, p = run.problem, np.flatnonzero(rules.required), rules.p
    costs, times, prices = problem.costs, problem.times, problem.prices
    # Placing the centers with no choice and the most flow first makes bounds bite early.
    order = np.lexsort((-(costs.weight + costs.weight.T).sum(axis=1), rules.allowed.sum(axis=1) > 1))
    pair_cost = prices.cost * _between(costs, order, hubs, with_legs=False).sum(axis=0)
    pair_time = prices.time * _between(times, order, hubs, with_legs=True).max(axis=0)
    price = np.where(rules.allowed, prices.cost * costs.access(), np.inf)[np.ix_(order, hubs)].T
    worst = np.einsum("ikki->ki", pair_time)
    zero = np.zeros(1)
    stack = [_Nodes(np.empty((1, 0), np.int64), np.zeros((1, p)), zero, zero, price[None], worst[None])]
    while stack:
        nodes = stack.pop()
        depth = nodes.slots.shape[1]
        if depth == len(order):
            run.evaluate(hubs[nodes.slots[:, np.argsort(order)]])
            continue
        demand = rules.demand[order[depth]]
        parent, slot = np.nonzero(
            (nodes.load + demand <= rules.capacity[hubs] / BETTER) & (nodes.price[:, :, 0] < np.inf)
        )
        children = _Nodes(
            np.column_stack([nodes.slots[parent], slot]),
            nodes.load[parent] + demand * np.eye(p)[slot],
            nodes.cost[parent] + nodes.price[parent, slot, 0],
            np.maximum(nodes.time[parent], nodes.worst[parent, slot, 0]),
            nodes.price[parent, :, 1:] + pair_cost[depth, slot, :, depth + 1 :],
            np.maximum(nodes.worst[parent, :, 1:], pair_time[depth, slot, :, depth + 1 :]),
        )
        bound = children.cost + children.price.min(axis=1).sum(axis=1)
        bound += np.maximum(children.time, children.worst.min(axis=1).max(axis=1, initial=0))
        empty_hubs = p - (children.slots[:, :, None] == np.arange(p)).any(axis=1).sum(axis=1)
        alive = np.flatnonzero((bound < run.best_value * BETTER) & (empty_hubs < len(order) - depth))
        stack += [children.only(alive[start : start + _BATCH]) for start in range(0, len(alive), _BATCH)]
        yield


def _between(trips: hubopt.Trips, order: Ints, hubs: Ints, *, with_legs: bool) -> Floats:
    """[direction, i, k, m, j]: the two trips between center i on hub k and center j on hub m."""
    length = trips.transfer[np.ix_(hubs, hubs)][None, :, :, None]
    if with_legs:
        collect, distribute = (leg[np.ix_(order, hubs)] for leg in (trips.collect, trips.distribute))
        length = collect[:, :, None, None] + length + distribute.T
    there = trips.weight[np.ix_(order, order)][:, None, None, :] * length
    return np.stack([there, there.transpose(3, 2, 1, 0)])
