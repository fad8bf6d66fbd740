"""Putting centers on a given set of hubs, within their capacities."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.tables import Rules


class Packing(NamedTuple):
    """Working space, mostly with an entry for each candidate. `room` is -inf for a closed one."""

    hubs: Ints
    votes: Ints
    served: Ints
    room: Floats
    tally: Ints
    radius: Floats
    remoteness: Floats

    @classmethod
    def sized(cls, rules: Rules) -> "Packing":
        centers, candidates = rules.allowed.shape
        hubs, votes, served, tally = (
            np.empty(size, np.int64) for size in (rules.p, candidates, candidates, centers + 2)
        )
        room, radius, remoteness = np.empty((3, candidates))
        return cls(hubs, votes, served, room, tally, radius, remoteness)


@inline
def put(rules: Rules, packing: Packing, design: Ints, i: int, k: int) -> None:
    if design[i] >= 0:
        packing.room[design[i]] += rules.demand[i]
        packing.served[design[i]] -= 1
    design[i] = k
    packing.room[k] -= rules.demand[i]
    packing.served[k] += 1


@helper
def fill_empty_hubs(rules: Rules, nearness: Floats, packing: Packing, design: Ints) -> None:
    for k in packing.hubs:
        if packing.served[k] > 0:
            continue
        chosen, least, fits = -1, np.inf, False
        for i in range(len(design)):
            if packing.served[design[i]] > 1 and rules.home[design[i]] != i:
                detour, fitting = nearness[i, k] - nearness[i, design[i]], rules.demand[i] <= packing.room[k]
                if fitting > fits or (fitting == fits and detour < least):
                    chosen, least, fits = i, detour, fitting
        if chosen >= 0:
            put(rules, packing, design, chosen, k)


@inline
def _relief(excess: float, room: float, shifted: float) -> float:
    """How much overload goes away when load is shifted from a hub with this excess to one with this room."""
    return min(excess, shifted) - max(shifted - max(room, 0.0), 0.0)


@helper
def relieve_overloads(rules: Rules, packing: Packing, design: Ints) -> bool:
    """Move and swap centers while that lessens the overload. True if none is left."""
    demand, room = rules.demand, packing.room
    for _ in range(4 * len(design)):
        overloaded, most, mover, target, partner = False, 0.0, -1, -1, -1
        for i in range(len(design)):
            k = design[i]
            overloaded |= room[k] < 0
            if room[k] >= 0 or rules.home[k] == i or most >= -room[k]:
                continue
            for m in packing.hubs:
                relief = _relief(-room[k], room[m], demand[i])
                if m != k and packing.served[k] > 1 and relief > most + 1e-12 * demand[i]:
                    most, mover, target, partner = relief, i, m, -1
            for j in range(len(design)):
                m = design[j]
                if room[m] > 0 and demand[j] < demand[i] and rules.home[m] != j:
                    relief = _relief(-room[k], room[m], demand[i] - demand[j])
                    if relief > most + 1e-12 * demand[i]:
                        most, mover, target, partner = relief, i, m, j
        if mover < 0:
            return not overloaded
        if partner >= 0:
            put(rules, packing, design, partner, design[mover])
        put(rules, packing, design, mover, target)
    return False
