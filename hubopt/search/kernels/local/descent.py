"""Descent in two neighbourhoods: reassigning one center, and swapping two."""

import numpy as np

from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local.deltas import (
    cost_on,
    overload_delta,
    pair_value,
    penalised_value,
    present_value,
    value_on,
)
from hubopt.search.kernels.local.lateness import noticeable
from hubopt.search.kernels.local.moves import reassign
from hubopt.search.kernels.local.search import Search
from hubopt.search.kernels.local.solution import is_hub, overload
from hubopt.search.kernels.randomness import below

# Smaller gains are rounding.
_LEAST_GAIN = 1e-11


@helper
def descend(search: Search, tabu: int) -> None:
    """Improve until no center but `tabu` can, or the trials run out."""
    solution, times, n = search.solution, search.times, len(search.solution.slot)
    i, unchanged = below(search.stream, n), 0
    while unchanged < n and search.trials < search.most_trials:
        i, unchanged = i + 1 if i + 1 < n else 0, unchanged + 1
        if i == tabu or is_hub(solution, i):
            continue
        penalised = noticeable(times, times.of_center[i]) + overload(solution, solution.slot[i], 0.0) > 0
        if (penalised or len(search.costs.price) or len(search.routes.price)) and _improve_center(
            search, i, tabu
        ):
            unchanged = 0


@inline
def _improve_center(search: Search, i: int, tabu: int) -> bool:
    """Reassign center i to its best slot, or where a capacity stands in the way, swap it."""
    solution, present = search.solution, present_value(search, i)
    own, demand = solution.slot[i], solution.demand[i]
    relief = -overload_delta(search, own, -demand)
    least_gain = _LEAST_GAIN * (present + relief + search.lateness_weight * search.times.target)
    chosen, most, blocked = -1, least_gain, False
    search.trials += len(solution.hub)
    for slot in range(len(solution.hub)):
        search.gain[slot], enough = -np.inf, present + relief - most
        value = enough if slot == own or solution.served[slot] == 0 else value_on(search, i, slot, enough)
        if value < enough:
            search.gain[slot], blocked = present - value, True
            gain = present - value + relief - overload_delta(search, slot, demand)
            if gain > most and solution.served[own] > 1:
                chosen, most = slot, gain
    if chosen >= 0:
        reassign(search, i, chosen)
        return True
    return blocked and _swap(search, i, tabu, least_gain)


@inline
def _swap(search: Search, i: int, tabu: int, least_gain: float) -> bool:
    """Swap center i into a slot where `search.gain` says that it would do better."""
    solution, n = search.solution, len(search.solution.slot)
    own, offset = solution.slot[i], below(search.stream, n)
    overloaded = overload(solution, own, 0.0) > 0
    for turn in range(n):
        j = offset + turn - (n if offset + turn >= n else 0)
        other = solution.slot[j]
        if search.gain[other] == -np.inf or j == tabu:
            continue
        gain = search.gain[other] + present_value(search, j) - least_gain
        if (gain <= cost_on(search, j, own) and not overloaded) or is_hub(solution, j):
            continue
        search.trials += 1
        shifted, k, m = solution.demand[i] - solution.demand[j], solution.hub[own], solution.hub[other]
        gain -= overload_delta(search, other, shifted) + overload_delta(search, own, -shifted)
        if gain <= cost_on(search, j, own):
            continue
        # Each was priced with the other still in its old place.
        gain += pair_value(search, i, k, j, k) + pair_value(search, i, m, j, m)
        gain -= pair_value(search, i, k, j, m) + pair_value(search, i, m, j, k)
        if value_on(search, j, own, gain) < gain and _try_swap(search, i, j):
            return True
    return False


@helper
def _try_swap(search: Search, i: int, j: int) -> bool:
    """On trunks two moves do not add up, since trips are whole.

    So there the swap is checked, and may be undone.
    """
    slot, before = search.solution.slot, penalised_value(search) if len(search.trunks.carried) else np.inf
    for undone in range(2):
        own, other = slot[i], slot[j]
        reassign(search, i, other)
        reassign(search, j, own)
        if not undone and (before == np.inf or penalised_value(search) < before * (1 - _LEAST_GAIN)):
            return True
    search.trials += len(slot)
    return False


@helper
def best_slot(search: Search, i: int, closing: int) -> int:
    """Where the removed center i does least harm, but for a slot that is closing. Of equals, the nearest."""
    solution, slots = search.solution, len(search.solution.hub)
    own, demand, nearness = solution.slot[i], solution.demand[i], search.nearness[i]
    search.trials += slots
    nearest = own
    for slot in range(slots):
        if nearness[solution.hub[slot]] < nearness[solution.hub[nearest]]:
            nearest = slot
    chosen, least = nearest, np.inf
    for turn in range(slots):
        slot = nearest + turn - (slots if nearest + turn >= slots else 0)
        if slot == closing or solution.served[slot] == 0:
            continue
        crowding = abs(overload_delta(search, slot, -demand if slot == own else demand))
        value = value_on(search, i, slot, least - crowding)
        if value < least - crowding or least == np.inf:
            chosen, least = slot, value + crowding
    return int(chosen)
