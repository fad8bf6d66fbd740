"""Choosing the hubs, and choosing again while the centers do not fit."""

import numpy as np

from hubopt.model.checks import Ints
from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.kernels.randomness import Stream, below, uniform
from hubopt.search.kernels.repair.assignment import Preferences, assign, prefers
from hubopt.search.kernels.repair.packing import Packing, fill_empty_hubs, relieve_overloads

_ATTEMPTS = 12


@kernel
def repair(packing: Packing, preferences: Preferences, streams: Stream, out: Ints) -> None:
    """Needs a usable candidate for each entry of `packing.hubs`.

    Where every attempt fails, the design is left overloaded.
    """
    for row in range(len(out)):
        packing.stream[0] = streams[row]
        _choose_hubs(packing, preferences, row)
        for attempt in range(_ATTEMPTS):
            # After each two failures the hubs grow, up to the largest that there are.
            growth = min(attempt // 2 / 3, 1.0)
            _add_hubs(packing, attempt > 0)
            if packing.count == len(packing.hubs):
                _enlarge(
                    packing, packing.total_demand + growth * (packing.most_capacity - packing.total_demand)
                )
            if attempt >= 8:
                _open_for_overloaded(packing)
            assign(packing, preferences, row, attempt)
            fill_empty_hubs(packing)
            if relieve_overloads(packing):
                break
        for i in range(len(packing.design)):
            out[row, i] = packing.design[i]


@helper
def _choose_hubs(packing: Packing, preferences: Preferences, row: int) -> None:
    """Open the candidates that most centers prefer, and draw lots between equals.

    Where their number is free, it is that of the preferred ones, less those whose own center prefers another.
    """
    votes, tally, (n, h) = packing.votes, packing.tally, packing.allowed.shape
    for k in range(h):
        votes[k] = n if preferences.flipped else 0
    for i in range(n):
        if len(preferences.bits):
            for k in range(h):
                votes[k] += preferences.bits[row, i, k]
        elif preferences.hubs[row, i] >= 0:
            votes[preferences.hubs[row, i]] += -1 if preferences.flipped else 1
    for count in range(n + 2):
        tally[count] = 0
    preferred, is_free = 0, packing.least_hubs < len(packing.hubs) and not preferences.flipped
    for k in range(h):
        if is_free and packing.home[k] >= 0 and not prefers(preferences, row, packing.home[k], k):
            votes[k] = 0
        votes[k] = n + 1 if packing.required[k] else votes[k]
        tally[votes[k]] += packing.usable[k]
        preferred += packing.usable[k] and votes[k] != (n if preferences.flipped else 0)
    enough, missing = n + 1, min(max(preferred, packing.least_hubs), len(packing.hubs))
    while tally[enough] < missing:
        missing -= tally[enough]
        enough -= 1
    packing.count, tied = 0, tally[enough]
    for k in range(h):
        chosen = packing.usable[k] and votes[k] > enough
        if packing.usable[k] and votes[k] == enough:
            chosen = below(packing.stream, tied) < missing
            tied -= 1
            missing -= chosen
        packing.room[k] = 0.0 if chosen else -np.inf
        if chosen:
            packing.hubs[packing.count] = k
            packing.count += 1


@inline
def _replace(packing: Packing, slot: int, k: int) -> None:
    packing.room[packing.hubs[slot]], packing.room[k] = -np.inf, 0.0
    packing.hubs[slot] = k


@helper
def _add_hubs(packing: Packing, at_least_one: bool) -> None:
    """While more hubs may open, and these cannot hold the demand."""
    held = 0.0
    for slot in range(packing.count):
        held += packing.capacity[packing.hubs[slot]]
    while packing.count < len(packing.hubs) and (at_least_one or held < packing.total_demand):
        k = _larger_candidate(packing, -1.0)
        packing.hubs[packing.count], packing.room[k] = k, 0.0
        packing.count += 1
        held, at_least_one = held + packing.capacity[k], False


@helper
def _larger_candidate(packing: Packing, capacity: float) -> int:
    """The most preferred closed one that holds more than this, or -1."""
    chosen, most = -1, -1.0
    for k in range(len(packing.capacity)):
        if packing.usable[k] and packing.room[k] == -np.inf and packing.capacity[k] > capacity:
            votes = packing.votes[k] + uniform(packing.stream)
            if votes > most:
                chosen, most = k, votes
    return chosen


@helper
def _enlarge(packing: Packing, needed: float) -> None:
    """Trade the smallest hub for a larger one, the most preferred, until they hold enough."""
    capacity, hubs = packing.capacity, packing.hubs
    while True:
        held, smallest = 0.0, -1
        for slot in range(packing.count):
            k = hubs[slot]
            held += min(capacity[k], packing.total_demand)
            if not packing.required[k] and (smallest < 0 or capacity[k] < capacity[hubs[smallest]]):
                smallest = slot
        if held >= needed or smallest < 0:
            return
        larger = _larger_candidate(packing, capacity[hubs[smallest]])
        if larger < 0:
            return
        _replace(packing, smallest, larger)


@helper
def _open_for_overloaded(packing: Packing) -> None:
    """Trade a hub for a candidate that can take the heaviest center on an overloaded one."""
    design, h, slot = packing.design, len(packing.capacity), below(packing.stream, packing.count)
    for i in packing.heaviest_first:
        if packing.room[design[i]] < 0 and packing.home[design[i]] != i:
            offset = below(packing.stream, h)
            for step in range(0 if packing.required[packing.hubs[slot]] else h):
                k = (offset + step) % h
                if packing.allowed[i, k] and packing.room[k] == -np.inf:
                    _replace(packing, slot, k)
                    return
            return
