"""Depth-first search with forward checking, for a small node whose hubs are all decided.

What the messages leave of each pair's cost is never negative, so the cheapest label of each center
that is still free bounds the rest.
"""

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.compiler import helper, kernel
from hubopt.search.kernels.proof.node import (
    ROUNDING,
    Node,
    Relaxation,
    pair_cost,
    pair_time,
    time_limit,
)
from hubopt.search.kernels.struct import Struct


class Enumeration(Struct):
    """`pairs`, `stack` and `spent` hold costs first and times second, the last two for each depth.

    The third row of `spent` is the room that a hub had before it was taken.
    """

    pairs: Floats
    stack: Floats
    spent: Floats
    taken: Ints
    order: Ints
    hubs: Ints
    room: Floats
    served: Ints
    designs: Ints
    found: int
    visits_left: int


@helper
def _tabulate(terms: Relaxation, node: Node, search: Enumeration) -> None:
    limit, labels = time_limit(node), node.labels
    for slot in range(node.free):
        for other in range(slot):
            i, j = node.center[slot], node.center[other]
            for x in range(node.start[slot], node.start[slot + 1]):
                for y in range(node.start[other], node.start[other + 1]):
                    k, m = node.hub[x], node.hub[y]
                    passed = node.messages[other * labels + x] + node.messages[slot * labels + y]
                    cost, time = node.scale * pair_cost(terms, i, k, j, m), pair_time(terms, i, k, j, m)
                    cost = max(cost - passed, 0.0) if time <= limit else np.inf
                    search.pairs[0, x, y] = search.pairs[0, y, x] = cost
                    search.pairs[1, x, y] = search.pairs[1, y, x] = min(time, limit)


@helper
def _begin(terms: Relaxation, node: Node, search: Enumeration) -> None:
    """Labels pay their hubs' rent, and the rent of all room is taken off."""
    total, magnitude = node.fixed_cost, node.fixed_cost
    for k in search.hubs:
        search.room[k], search.served[k] = node.room[k], node.served[k]
        total += node.opening[k] - node.rent[k] * node.room[k]
        magnitude += node.opening[k] + node.rent[k] * node.room[k]
    for slot in range(node.free):
        search.order[slot], least, demand = slot, np.inf, terms.demand[node.center[slot]]
        for label in range(node.start[slot], node.start[slot + 1]):
            least = min(least, node.cost[label] + node.rent[node.hub[label]] * demand)
        for label in range(node.start[slot], node.start[slot + 1]):
            search.stack[0, 0, label] = node.cost[label] + node.rent[node.hub[label]] * demand - least
            search.stack[1, 0, label] = node.time[label]
        total, magnitude = total + least, magnitude + abs(least)
    search.spent[0, 0], search.spent[1, 0] = total - ROUNDING * magnitude, node.earliest


@helper
def _look_ahead(terms: Relaxation, node: Node, search: Enumeration, depth: int) -> float:
    """The bound at this depth. The center with the most to lose by its second choice goes next."""
    bound, worst, highest = search.spent[0, depth], search.spent[1, depth], -1.0
    for place in range(depth, node.free):
        slot, least, second, quickest = search.order[place], np.inf, np.inf, np.inf
        demand = terms.demand[node.center[slot]]
        for label in range(node.start[slot], node.start[slot + 1]):
            if demand <= search.room[node.hub[label]]:
                cost = search.stack[0, depth, label]
                least, second = min(least, cost), min(second, max(least, cost))
                quickest = min(quickest, search.stack[1, depth, label])
        if least == np.inf:
            return np.inf
        bound, worst = bound + least, max(worst, quickest)
        if second - least > highest:
            highest, search.order[place], search.order[depth] = second - least, search.order[depth], slot
    empty = 0
    for k in search.hubs:
        empty += search.served[k] == 0
        bound += node.rent[k] * search.room[k] * (depth == node.free)
    return np.inf if empty > node.free - depth else float(bound + terms.time_price * (worst - node.earliest))


@kernel
def enumerate_designs(terms: Relaxation, node: Node, search: Enumeration) -> bool:
    """List the designs that may cost less than the cutoff. False if visits or rows for them ran out."""
    _tabulate(terms, node, search)
    _begin(terms, node, search)
    depth, is_new, stack, pairs = 0, True, search.stack, search.pairs
    while depth >= 0:
        if is_new:
            if search.visits_left <= 0 or search.found == len(search.designs):
                return False
            search.visits_left -= 1
            is_hopeless = _look_ahead(terms, node, search, depth) * (1 - ROUNDING) >= node.cutoff
            if depth == node.free and not is_hopeless:
                for i in range(len(node.design)):
                    search.designs[search.found, i] = node.design[i]
                for place in range(depth):
                    search.designs[search.found, node.center[search.order[place]]] = node.hub[
                        search.taken[place]
                    ]
                search.found += 1
            if is_hopeless or depth == node.free:
                depth, is_new = depth - 1, False
                continue
        else:
            k = node.hub[search.taken[depth]]
            search.served[k], search.room[k] = search.served[k] - 1, search.spent[2, depth]
            stack[0, depth, search.taken[depth]] = np.inf
        slot, cheapest, taken = search.order[depth], np.inf, -1
        for label in range(node.start[slot], node.start[slot + 1]):
            fits = terms.demand[node.center[slot]] <= search.room[node.hub[label]]
            if fits and stack[0, depth, label] < cheapest:
                cheapest, taken = stack[0, depth, label], label
        if taken < 0 or (search.spent[0, depth] + cheapest) * (1 - ROUNDING) >= node.cutoff:
            depth, is_new = depth - 1, False
            continue
        k, search.taken[depth] = node.hub[taken], taken
        search.served[k], search.spent[2, depth] = search.served[k] + 1, search.room[k]
        search.room[k] -= terms.demand[node.center[slot]]
        search.spent[0, depth + 1] = search.spent[0, depth] + cheapest
        search.spent[1, depth + 1] = max(search.spent[1, depth], stack[1, depth, taken])
        for label in range(node.labels):
            stack[0, depth + 1, label] = stack[0, depth, label] + pairs[0, taken, label]
        for label in range(node.labels * terms.is_timed):
            stack[1, depth + 1, label] = max(stack[1, depth, label], pairs[1, taken, label])
        depth, is_new = depth + 1, True
    return True
