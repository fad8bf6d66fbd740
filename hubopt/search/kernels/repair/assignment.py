"""Giving each center one of the chosen hubs: one that it prefers where it can."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Bools, Ints
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.randomness import uniform
from hubopt.search.kernels.repair.packing import Packing, put


class Preferences(NamedTuple):
    """Either `bits` of n × h for each design, or `hubs`: one for each center, or -1 for any.

    `flipped` turns `hubs` into their opposite, in which a center prefers every other hub.
    """

    bits: Bools
    hubs: Ints
    flipped: bool


@inline
def prefers(preferences: Preferences, row: int, i: int, k: int) -> bool:
    if len(preferences.bits):
        return bool(preferences.bits[row, i, k])
    return bool((preferences.hubs[row, i] == k) != preferences.flipped)


@inline
def _widen(packing: Packing, k: int, radius: float) -> None:
    """A hub's remoteness is its longest way to any center so far. It counts only for a worst trip."""
    if len(packing.transfer) and radius > packing.radius[k]:
        packing.radius[k] = radius
        for slot in range(packing.count):
            m = packing.hubs[slot]
            packing.remoteness[m] = max(packing.remoteness[m], packing.transfer[m, k] + radius)


@helper
def assign(packing: Packing, preferences: Preferences, row: int, attempt: int) -> None:
    """Preferences first, then a hub with room that is near and not remote. Odd attempts pack tightly."""
    design, hubs, room, by_fit = packing.design, packing.hubs[: packing.count], packing.room, attempt % 2 == 1
    for i in range(len(design)):
        design[i] = -1
    for k in hubs:
        room[k], packing.served[k], packing.radius[k], packing.remoteness[k] = (
            packing.capacity[k],
            0,
            -1.0,
            0.0,
        )
    for k in hubs:
        _widen(packing, k, 0.0)
        if packing.home[k] >= 0:
            put(packing, packing.home[k], k)
    caution = min(1.0, 2 * uniform(packing.stream))
    prefers_one = len(preferences.bits) == 0 and not preferences.flipped
    for only_preferred in range(0 if by_fit else 1, -1, -1):
        for i in packing.heaviest_first:
            if design[i] >= 0:
                continue
            chosen, least, roomiest, demand = -1, np.inf, hubs[0], packing.demand[i]
            if only_preferred and prefers_one:
                k = preferences.hubs[row, i]
                chosen = k if k >= 0 and room[k] >= demand else -1
            else:
                for k in hubs:
                    roomiest = k if room[k] > room[roomiest] else roomiest
                    cost = packing.nearness[i, k] + caution * packing.remoteness[k]
                    if by_fit:
                        cost = min(room[k], packing.total_demand) if attempt == 1 else uniform(packing.stream)
                    if (
                        cost < least
                        and room[k] >= demand
                        and (not only_preferred or prefers(preferences, row, i, k))
                    ):
                        chosen, least = k, cost
            if chosen >= 0 or not only_preferred:
                put(packing, i, chosen if chosen >= 0 else roomiest)
                _widen(packing, design[i], packing.nearness[i, design[i]])
