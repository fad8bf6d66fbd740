"""Kicks: relocating a hub, or forcing a center onto another."""

import math

import numpy as np
from numpy.typing import NDArray

from hubopt.search.kernels.chance import below, uniform
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.walk_cost import replace_hub, shift
from hubopt.search.kernels.walk_moves import best_slot, is_pinned, move
from hubopt.search.kernels.walk_state import MOVES, PENALTY, State, Terrain, Walk
from hubopt.search.kernels.walk_time import drop, lift, retime_slot

# What `kick` returns in place of a center.
RELOCATED, ABANDONED = -1, -2


@inline
def _critical_center(state: State, walk: Walk) -> int:
    """A center drawn by its share of the penalty, or any if there is none."""
    total = 0.0
    for stress in state.stress:
        total += stress
    left = total * uniform(walk.stream)
    for i in range(len(state.stress)):
        left -= state.stress[i]
        if left < 0:
            return i
    return below(walk.stream, len(state.stress))


@inline
def _closed_candidate(ranking: NDArray[np.int16], state: State, walk: Walk) -> int:
    """Early ones in the ranking are likelier, but any may come; -1 if all are open."""
    rank = int(math.exp(uniform(walk.stream) * math.log(len(ranking) + 1))) - 1
    for turn in range(len(ranking)):
        k = int(ranking[(rank + turn) % len(ranking)])
        if state.slot_of[k] < 0:
            return k
    return -1


@inline
def _recruit(terrain: Terrain, state: State, walk: Walk, slot: int, room: float) -> None:
    """Bring in the centers that gain most, which also frees room for those that must leave."""
    count = 0
    for i in range(len(state.slot)):
        gain = state.price[state.slot[i], i] - state.price[slot, i]
        if gain > 0 and not is_pinned(terrain, state, i):
            walk.recruits[count], walk.keenness[count] = i, gain
            count += 1
    while count:
        keenest = 0
        for index in range(count):
            keenest = index if walk.keenness[index] > walk.keenness[keenest] else keenest
        i, count = walk.recruits[keenest], count - 1
        walk.recruits[keenest], walk.keenness[keenest] = walk.recruits[count], walk.keenness[count]
        if terrain.demand[i] > room:
            return
        if state.served[state.slot[i]] > 1:
            room -= terrain.demand[i]
            walk.dials[MOVES] += len(state.hub)
            move(terrain, state, walk, i, slot)


@inline
def _relocate(
    terrain: Terrain, state: State, walk: Walk, slot: int, k: int, founder: int, hopeless: float
) -> int:
    """Put hub k in the slot with `founder` on it, and let the slot's other centers choose again."""
    count = 0
    for i in range(len(state.slot)):
        if state.slot[i] == slot or i == founder:
            lift(terrain, state, walk, i)
        if state.slot[i] == slot and i != founder:
            place = below(walk.stream, count + 1)
            walk.lifted[count], walk.lifted[place] = walk.lifted[place], i
            count += 1
    former = state.slot[founder]
    replace_hub(terrain, state, slot, k)
    if len(state.onward):
        retime_slot(terrain, state, walk, slot)
    shift(terrain, state, founder, slot)
    drop(terrain, state, walk, founder)
    if len(state.price):
        _recruit(terrain, state, walk, slot, terrain.capacity[k] - terrain.demand[founder])
    for i in walk.lifted[:count]:
        shift(terrain, state, i, former if state.served[former] == 0 else best_slot(terrain, state, walk, i))
        drop(terrain, state, walk, i)
        if state.totals[PENALTY] > hopeless:
            return ABANDONED
    return RELOCATED


@helper
def kick(terrain: Terrain, state: State, walk: Walk, hopeless: float) -> int:
    """Returns the center that was forced elsewhere, which must not go straight back.

    A relocation is abandoned, with the state left unusable, once the penalty passes `hopeless`.
    """
    stream, p, n = walk.stream, len(state.hub), len(state.slot)
    i = _critical_center(state, walk) if uniform(stream) < 0.7 else below(stream, n)
    slot, kind = state.slot[i], uniform(stream)
    walk.dials[MOVES] += n
    if kind < 0.2 and p > 1 and state.served[slot] > 1 and not is_pinned(terrain, state, i):
        other = (slot + 1 + below(stream, p - 1)) % p
        for _ in range(below(stream, p)):
            rival = (slot + 1 + below(stream, p - 1)) % p
            if terrain.nearness[i, state.hub[rival]] < terrain.nearness[i, state.hub[other]]:
                other = rival
        move(terrain, state, walk, i, other)
        return i
    # The new hub is one that many would like, one near the old hub, or one near the center.
    home, popular = terrain.home[state.hub[slot]], len(state.price) > 0 and uniform(stream) < 0.7
    ranking = walk.popular if popular else terrain.nearest[home if home >= 0 and kind > 0.75 else i]
    k = _closed_candidate(ranking, state, walk)
    slot = below(stream, p) if kind < 0.5 - 0.15 * popular else slot
    if k < 0 or terrain.required[state.hub[slot]]:
        return RELOCATED
    for _ in range(n // 3 * popular):
        j = below(stream, n)
        i = j if terrain.nearness[j, k] < terrain.nearness[i, k] else i
    founder = terrain.home[k] if terrain.home[k] >= 0 else i
    if state.slot[founder] != slot and is_pinned(terrain, state, founder):
        return RELOCATED
    return _relocate(terrain, state, walk, slot, k, founder, hopeless)
