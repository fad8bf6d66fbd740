"""From any wishes to feasible designs, following the wishes wherever possible."""

import numpy as np

from hubopt.model.checks import Ints
from hubopt.search.kernels.allocation import Guide, Wishes, allocate
from hubopt.search.kernels.chance import Stream, below, uniform
from hubopt.search.kernels.compiler import helper, kernel
from hubopt.search.kernels.packing import Packing, fill_empty_hubs, relieve_overloads
from hubopt.search.tables import Rules

_ATTEMPTS = 12


@helper
def _elect_hubs(
    rules: Rules, guide: Guide, wishes: Wishes, row: int, packing: Packing, stream: Stream
) -> None:
    """Open the p candidates that most centers wish for, and draw lots between equals."""
    n, h = rules.allowed.shape
    votes, tally = packing.votes, packing.tally
    for k in range(h):
        votes[k] = n if wishes.flipped else 0
    for i in range(n):
        if len(wishes.bits):
            for k in range(h):
                votes[k] += wishes.bits[row, i, k]
        elif wishes.hubs[row, i] >= 0:
            votes[wishes.hubs[row, i]] += -1 if wishes.flipped else 1
    for count in range(n + 2):
        tally[count] = 0
    for k in range(h):
        votes[k] = n + 1 if rules.required[k] else votes[k]
        tally[votes[k]] += guide.usable[k]
    enough, seats = n + 1, rules.p
    while tally[enough] < seats:
        seats -= tally[enough]
        enough -= 1
    slot, tied = 0, tally[enough]
    for k in range(h):
        elected = guide.usable[k] and votes[k] > enough
        if guide.usable[k] and votes[k] == enough:
            elected = below(stream, tied) < seats
            tied -= 1
            seats -= elected
        packing.room[k] = 0.0 if elected else -np.inf
        if elected:
            packing.hubs[slot] = k
            slot += 1


@helper
def _enlarge(rules: Rules, guide: Guide, packing: Packing, needed: float, stream: Stream) -> None:
    """Trade the smallest hub for a larger one, the most wished for, until they hold enough."""
    capacity, hubs = rules.capacity, packing.hubs
    while True:
        held, smallest = 0.0, -1
        for slot in range(rules.p):
            k = hubs[slot]
            held += min(capacity[k], guide.demand)
            if not rules.required[k] and (smallest < 0 or capacity[k] < capacity[hubs[smallest]]):
                smallest = slot
        if held >= needed or smallest < 0:
            return
        larger, most = -1, -1.0
        for k in range(len(capacity)):
            if guide.usable[k] and packing.room[k] == -np.inf and capacity[k] > capacity[hubs[smallest]]:
                claim = packing.votes[k] + uniform(stream)
                if claim > most:
                    larger, most = k, claim
        if larger < 0:
            return
        packing.room[hubs[smallest]], packing.room[larger] = -np.inf, 0.0
        hubs[smallest] = larger


@helper
def _open_for_overloaded(rules: Rules, guide: Guide, packing: Packing, design: Ints, stream: Stream) -> None:
    """Trade a hub for a candidate that can take the heaviest center on an overloaded one."""
    h, slot = len(rules.capacity), below(stream, rules.p)
    for i in guide.heaviest_first:
        if packing.room[design[i]] < 0 and rules.home[design[i]] != i:
            offset = below(stream, h)
            for step in range(h):
                k = (offset + step) % h
                if (
                    rules.allowed[i, k]
                    and packing.room[k] == -np.inf
                    and not rules.required[packing.hubs[slot]]
                ):
                    packing.room[packing.hubs[slot]], packing.room[k] = -np.inf, 0.0
                    packing.hubs[slot] = k
                    return
            return


@kernel
def repair(rules: Rules, guide: Guide, wishes: Wishes, streams: Stream, packing: Packing, out: Ints) -> None:
    """Needs at least p usable candidates. Where every attempt fails, the design is left overloaded."""
    for row in range(len(out)):
        design, stream = out[row], streams[row]
        _elect_hubs(rules, guide, wishes, row, packing, stream)
        for attempt in range(_ATTEMPTS):
            # After each two failures the hubs grow, up to the largest that there are.
            growth = min(attempt // 2 / 3, 1.0)
            _enlarge(
                rules, guide, packing, guide.demand + growth * (guide.most_capacity - guide.demand), stream
            )
            if attempt >= 8:
                _open_for_overloaded(rules, guide, packing, design, stream)
            allocate(rules, guide, wishes, row, packing, design, stream, attempt)
            fill_empty_hubs(rules, guide.nearness, packing, design)
            if relieve_overloads(rules, packing, design):
                break
