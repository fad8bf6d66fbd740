"""The state of a repair, and keeping its hubs used and within their capacities."""

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.tables import Tables
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.randomness import Stream
from hubopt.search.kernels.struct import Struct


class Packing(Struct):
    demand: Floats
    capacity: Floats
    home: Ints
    required: Bools
    allowed: Bools
    usable: Bools
    nearness: Floats  # [i, k]: lower where hub k suits center i better
    transfer: Floats  # has no rows unless a worst trip is all that counts
    heaviest_first: Ints
    total_demand: float
    most_capacity: float  # of any choice of hubs
    # The design in hand. `room` is -inf for a closed candidate.
    design: Ints
    hubs: Ints
    count: int  # of the hubs
    least_hubs: int
    served: Ints
    room: Floats
    votes: Ints
    tally: Ints
    radius: Floats
    remoteness: Floats
    stream: Stream

    @classmethod
    def of(cls, tables: Tables, nearness: Floats) -> "Packing":
        rules, (centers, candidates) = tables.rules, nearness.shape
        usable, demand = rules.allowed.any(axis=0), rules.demand.sum()
        sizes = {
            "design": centers,
            "hubs": rules.p,
            "served": candidates,
            "votes": candidates,
            "tally": centers + 2,
        }
        return cls(
            **{name: getattr(rules, name) for name in rules._fields[1:]},
            usable=usable,
            least_hubs=tables.least_hubs,
            nearness=nearness,
            transfer=tables.times.transfer if tables.times and not tables.costs else np.empty((0, 0)),
            heaviest_first=np.argsort(-rules.demand, kind="stable"),
            total_demand=demand,
            most_capacity=np.sort(np.minimum(rules.capacity[usable], demand))[-rules.p :].sum(),
            **{name: np.empty(size, np.int64) for name, size in sizes.items()},
            **{name: np.empty(candidates) for name in ("room", "radius", "remoteness")},
            stream=np.zeros(1, np.uint64),
        )


@inline
def put(packing: Packing, i: int, k: int) -> None:
    old, packing.design[i] = packing.design[i], k
    if old >= 0:
        packing.room[old] += packing.demand[i]
        packing.served[old] -= 1
    packing.room[k] -= packing.demand[i]
    packing.served[k] += 1


@helper
def fill_empty_hubs(packing: Packing) -> None:
    design, nearness = packing.design, packing.nearness
    for slot in range(packing.count):
        k, chosen, least, fits = packing.hubs[slot], -1, np.inf, False
        for i in range(0 if packing.served[k] else len(design)):
            if packing.served[design[i]] > 1 and packing.home[design[i]] != i:
                detour, fitting = (
                    nearness[i, k] - nearness[i, design[i]],
                    packing.demand[i] <= packing.room[k],
                )
                if fitting > fits or (fitting == fits and detour < least):
                    chosen, least, fits = i, detour, fitting
        if chosen >= 0:
            put(packing, chosen, k)


@inline
def _relief(excess: float, room: float, shifted: float) -> float:
    """How much overload goes away when load is shifted from a hub with this excess to one with this room."""
    return min(excess, shifted) - max(shifted - max(room, 0.0), 0.0)


@helper
def relieve_overloads(packing: Packing) -> bool:
    """Move and swap centers while that lessens the overload. True if none is left."""
    design, demand, room = packing.design, packing.demand, packing.room
    for _ in range(4 * len(design)):
        overloaded, most, mover, target, partner = False, 0.0, -1, -1, -1
        for i in range(len(design)):
            k = design[i]
            overloaded |= room[k] < 0
            if room[k] >= 0 or packing.home[k] == i or most >= -room[k]:
                continue
            for slot in range(packing.count):
                m = packing.hubs[slot]
                relief = _relief(-room[k], room[m], demand[i])
                if m != k and packing.served[k] > 1 and relief > most + 1e-12 * demand[i]:
                    most, mover, target, partner = relief, i, m, -1
            for j in range(len(design)):
                m = design[j]
                if room[m] > 0 and demand[j] < demand[i] and packing.home[m] != j:
                    relief = _relief(-room[k], room[m], demand[i] - demand[j])
                    if relief > most + 1e-12 * demand[i]:
                        most, mover, target, partner = relief, i, m, j
        if mover < 0:
            return not overloaded
        if partner >= 0:
            put(packing, partner, design[mover])
        put(packing, mover, target)
    return False
