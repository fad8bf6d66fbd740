"""Kicks out of a local optimum: relocating, opening or closing a hub, or forcing a center onto another."""

import math

import numpy as np

from hubopt.model.checks import Floats
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local import lateness
from hubopt.search.kernels.local.descent import best_slot
from hubopt.search.kernels.local.moves import place, reassign, relocate
from hubopt.search.kernels.local.pair_sum import price_hub
from hubopt.search.kernels.local.search import Search
from hubopt.search.kernels.local.solution import count_hubs, is_hub, is_open
from hubopt.search.kernels.randomness import below, uniform


@helper
def kick(search: Search, most_lateness: float) -> int:
    """Returns the center that was forced elsewhere, which must not go straight back, or -1.

    A relocation stops once the lateness passes `most_lateness`, and must then be undone.
    """
    solution, stream, nearness = search.solution, search.stream, search.nearness
    n, hubs = len(solution.slot), count_hubs(solution)
    i = _late_center(search) if uniform(stream) < 0.7 else below(stream, n)
    slot, kind = solution.slot[i], uniform(stream)
    search.trials += n
    resizes = solution.least_hubs < solution.most_hubs and uniform(stream) < 0.25
    opens = resizes and uniform(stream) < 0.5 and hubs < min(solution.most_hubs, len(solution.hub))
    if resizes and not opens and hubs > solution.least_hubs:
        close_hub(search)
        return -1
    if kind < 0.2 and hubs > 1 and solution.served[slot] > 1 and not is_hub(solution, i):
        other = -1
        for _ in range(1 + below(stream, hubs)):
            rival = _random_slot(search, True, slot)
            if other < 0 or nearness[i, solution.hub[rival]] < nearness[i, solution.hub[other]]:
                other = rival
        reassign(search, i, other)
        return i
    # The new hub is one that would save much, one near the old hub, or one near the center.
    home, by_saving = solution.home[solution.hub[slot]], len(search.costs.price) > 0 and uniform(stream) < 0.7
    ranking = search.saving if by_saving else nearness[home if home >= 0 and kind > 0.75 else i]
    k = _closed_candidate(search, ranking, -1.0 if by_saving else 1.0)
    slot = _random_slot(search, not opens, -1) if opens or kind < 0.5 - 0.15 * by_saving else slot
    if k < 0 or (solution.required[solution.hub[slot]] and not opens):
        return -1
    for _ in range(n // 3 * by_saving):
        j = below(stream, n)
        i = j if nearness[j, k] < nearness[i, k] else i
    first = solution.home[k] if solution.home[k] >= 0 else i
    former = solution.slot[first]
    leaves_empty = solution.served[former] == 1 and solution.served[slot] == 0
    if former == slot or not (is_hub(solution, first) or leaves_empty):
        _relocate_and_reassign(search, slot, k, first, most_lateness)
    return -1


@helper
def close_hub(search: Search) -> None:
    solution, slot = search.solution, _random_slot(search, True, -1)
    if not solution.required[solution.hub[slot]]:
        for turn in range(_remove_centers(search, slot, -1)):
            place(search, search.queues[0, turn], best_slot(search, search.queues[0, turn], slot))


@helper
def _random_slot(search: Search, is_used: bool, excepted: int) -> int:
    """There must be one."""
    while True:
        slot = below(search.stream, len(search.solution.hub))
        if slot != excepted and (search.solution.served[slot] > 0) == is_used:
            return slot


@inline
def _late_center(search: Search) -> int:
    """A center drawn by its share of the lateness, or any if there is none."""
    of_center = search.times.of_center
    left = 0.0
    for i in range(len(of_center)):
        left += of_center[i]
    left *= uniform(search.stream)
    for i in range(len(of_center)):
        left -= of_center[i]
        if left < 0:
            return i
    return below(search.stream, len(of_center))


@inline
def _closed_candidate(search: Search, ranking: Floats, sign: float) -> int:
    """The least in `sign * ranking` of a sample whose size is log-uniform; -1 if it has no closed one."""
    candidates, chosen, least = search.candidates, -1, np.inf
    for _ in range(1 + int(math.exp(uniform(search.stream) * math.log(2 * len(candidates))))):
        k = candidates[below(search.stream, len(candidates))]
        if not is_open(search.solution, k) and sign * ranking[k] <= least:
            chosen, least = k, sign * ranking[k]
    return chosen


@helper
def _remove_centers(search: Search, slot: int, excepted: int) -> int:
    """Remove a slot's centers from the lateness, queue them in random order, and count them."""
    solution, removed, count = search.solution, search.queues[0], 0
    for i in range(len(solution.slot)):
        if solution.slot[i] == slot and i != excepted:
            lateness.remove(search.times, solution, i)
            turn = below(search.stream, count + 1)
            removed[count], removed[turn] = removed[turn], i
            count += 1
    return count


@inline
def _relocate_and_reassign(search: Search, slot: int, k: int, first: int, most_lateness: float) -> None:
    """Put hub k in the slot with center `first` on it, and let the slot's other centers choose again."""
    solution, former = search.solution, search.solution.slot[first]
    count = _remove_centers(search, slot, first)
    lateness.remove(search.times, solution, first)
    relocate(search, slot, k)
    place(search, first, slot)
    if len(search.costs.price):
        _attract(search, slot, solution.capacity[k] - solution.demand[first])
    for turn in range(count):
        i = search.queues[0, turn]
        place(search, i, former if solution.served[former] == 0 else best_slot(search, i, -1))
        if search.times.total[0] > most_lateness:
            return


@inline
def _attract(search: Search, slot: int, room: float) -> None:
    """Bring in the centers that gain most, which also frees room for those that must leave."""
    solution, price, centers, gains, count = (
        search.solution,
        search.costs.price,
        search.queues[1],
        search.scores[0],
        0,
    )
    for i in range(len(solution.slot)):
        gain = price[solution.slot[i], i] - price[slot, i]
        if gain > 0 and not is_hub(solution, i):
            centers[count], gains[count] = i, gain
            count += 1
    while count:
        most = 0
        for index in range(count):
            most = index if gains[index] > gains[most] else most
        i, count = centers[most], count - 1
        centers[most], gains[most] = centers[count], gains[count]
        if solution.demand[i] > room:
            return
        if solution.served[solution.slot[i]] > 1:
            room -= solution.demand[i]
            search.trials += len(solution.hub)
            reassign(search, i, slot)


@inline
def estimate_savings(search: Search) -> None:
    """Fill `search.saving`, counting only as many centers as a candidate can hold."""
    solution, costs, present, offered = search.solution, search.costs, search.scores[0], search.scores[1]
    slots, typical = count_hubs(solution), 0.0  # In a design that was just read, they come first.
    for slot in range(slots):
        for other in range(slots):
            typical += costs.between[solution.hub[slot], solution.hub[other]] / (slots * slots)
    for i in range(len(present)):
        # A new hub would gather company as good as the center has now.
        slot = solution.slot[i]
        present[i] = costs.price[slot, i] + typical * (costs.sent[slot, i] + costs.received[slot, i])
    for index in range(len(search.candidates)):
        k, saving, demand = search.candidates[index], 0.0, 0.0
        price_hub(costs, solution, k, offered)
        for i in range(len(present)):
            saving += max(present[i] - offered[i], 0.0)
            demand += solution.demand[i] if present[i] > offered[i] else 0.0
        saving *= math.sqrt(solution.capacity[k] / demand) if demand > solution.capacity[k] else 1
        search.saving[k] = search.cost_price * saving - search.opening_price * solution.opening[k]
