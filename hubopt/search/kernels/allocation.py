"""Giving each center one of the elected hubs, by its wishes where it can."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.search.kernels.chance import Stream, uniform
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.packing import Packing, put
from hubopt.search.tables import Rules


class Guide(NamedTuple):
    """What the repair goes by where the wishes leave it a choice."""

    nearness: Floats
    transfer: Floats
    heaviest_first: Ints
    usable: Bools
    demand: float
    most_capacity: float


class Wishes(NamedTuple):
    """Either `bits` of n × h for each design, or `hubs`: one for each center, or -1 for any.

    `flipped` turns `hubs` into their opposite, in which a center wishes for every other hub.
    """

    bits: Bools
    hubs: Ints
    flipped: bool


@inline
def _wished(wishes: Wishes, row: int, i: int, k: int) -> bool:
    if len(wishes.bits):
        return bool(wishes.bits[row, i, k])
    return bool((wishes.hubs[row, i] == k) != wishes.flipped)


@inline
def _widen(guide: Guide, packing: Packing, k: int, radius: float) -> None:
    """A hub's remoteness is its longest way to any center so far. It counts only for a worst trip."""
    if len(guide.transfer) and radius > packing.radius[k]:
        packing.radius[k] = radius
        for m in packing.hubs:
            packing.remoteness[m] = max(packing.remoteness[m], guide.transfer[m, k] + radius)


@helper
def allocate(
    rules: Rules,
    guide: Guide,
    wishes: Wishes,
    row: int,
    packing: Packing,
    design: Ints,
    stream: Stream,
    attempt: int,
) -> None:
    """Wishes first, then a hub with room that is near and not remote. Odd attempts pack tightly instead."""
    room, by_fit = packing.room, attempt % 2 == 1
    for i in range(len(design)):
        design[i] = -1
    for k in packing.hubs:
        room[k], packing.served[k] = rules.capacity[k], 0
        packing.radius[k], packing.remoteness[k] = -1.0, 0.0
    for k in packing.hubs:
        _widen(guide, packing, k, 0.0)
        if rules.home[k] >= 0:
            put(rules, packing, design, rules.home[k], k)
    caution = min(1.0, 2 * uniform(stream))
    one_wish = len(wishes.bits) == 0 and not wishes.flipped
    for only_wishes in range(0 if by_fit else 1, -1, -1):
        for i in guide.heaviest_first:
            if design[i] >= 0:
                continue
            chosen, least, roomiest = -1, np.inf, packing.hubs[0]
            if only_wishes and one_wish:
                k = wishes.hubs[row, i]
                chosen = k if k >= 0 and room[k] >= rules.demand[i] else -1
            else:
                for k in packing.hubs:
                    roomiest = k if room[k] > room[roomiest] else roomiest
                    cost = guide.nearness[i, k] + caution * packing.remoteness[k]
                    if by_fit:
                        cost = min(room[k], guide.demand) if attempt == 1 else uniform(stream)
                    if cost < least and room[k] >= rules.demand[i]:  # noqa: SIM102 (the cheap tests go first)
                        if not only_wishes or _wished(wishes, row, i, k):
                            chosen, least = k, cost
            if chosen >= 0 or not only_wishes:
                put(rules, packing, design, i, chosen if chosen >= 0 else roomiest)
                _widen(guide, packing, design[i], guide.nearness[i, design[i]])
