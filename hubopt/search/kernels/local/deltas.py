"""The penalised value, and what a move would change in it."""

import numpy as np

from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local import trunk_sum
from hubopt.search.kernels.local.lateness import lateness_on, noticeable, trip_lateness
from hubopt.search.kernels.local.pair_sum import pair_cost, price_of
from hubopt.search.kernels.local.search import Search
from hubopt.search.kernels.local.solution import opening_cost, overload, total_overload


@helper
def cost(search: Search) -> float:
    transport = search.costs.total[0] + trunk_sum.total(search.trunks, search.solution)
    return float(search.cost_price * transport + search.opening_price * opening_cost(search.solution))


@helper
def penalised_value(search: Search) -> float:
    lateness = search.lateness_weight * noticeable(search.times, search.times.total[0])
    overloads = search.overload_weight * total_overload(search.solution)
    return float(cost(search) + lateness + overloads + search.route_weight * search.routes.total[0])


@inline
def cost_on(search: Search, i: int, slot: int) -> float:
    """The quick part of `value_on`, by which most moves are ruled out."""
    return search.cost_price * price_of(search.costs, i, slot) + search.route_weight * price_of(
        search.routes, i, slot
    )


@inline
def value_on(search: Search, i: int, slot: int, enough: float) -> float:
    """Center i's part of the penalised value on a slot, overloads aside. Counting may stop at `enough`."""
    value = cost_on(search, i, slot)
    if value < enough and len(search.trunks.carried):
        room = (enough - value) / search.cost_price
        added = trunk_sum.added_on(search.trunks, search.costs, search.solution, i, slot, room)
        value = enough if added >= room else value + search.cost_price * added
    if value < enough and len(search.times.onward):
        room = (enough - value) / search.lateness_weight
        lateness = lateness_on(search.times, i, slot, search.solution.hub[slot], room)
        value = enough if lateness >= room else value + search.lateness_weight * lateness
    return value


@inline
def present_value(search: Search, i: int) -> float:
    slot = search.solution.slot[i]
    value = cost_on(search, i, slot) + search.lateness_weight * noticeable(
        search.times, search.times.of_center[i]
    )
    if len(search.trunks.carried):
        value += search.cost_price * trunk_sum.added_on(
            search.trunks, search.costs, search.solution, i, slot, np.inf
        )
    return value


@inline
def overload_delta(search: Search, slot: int, added: float) -> float:
    solution = search.solution
    return search.overload_weight * (overload(solution, slot, added) - overload(solution, slot, 0.0))


@helper
def pair_value(search: Search, i: int, k: int, j: int, m: int) -> float:
    """What the two trips between center i on hub k and center j on hub m add to the penalised value."""
    value = search.cost_price * pair_cost(search.costs, i, k, j, m)
    value += search.route_weight * pair_cost(search.routes, i, k, j, m)
    if len(search.times.onward):
        lateness = trip_lateness(search.times, i, k, j, m) + trip_lateness(search.times, j, m, i, k)
        value += search.lateness_weight * lateness
    return value
