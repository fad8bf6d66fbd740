"""Descent by reassigning one center or swapping two."""

import numpy as np

from hubopt.search.kernels.chance import below
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.walk_cost import overload, shift, total_overload
from hubopt.search.kernels.walk_state import (
    COST,
    COST_PRICE,
    MOVES,
    PENALTY,
    PRESSURE,
    STEP,
    TARGET,
    TOLL,
    State,
    Terrain,
    Walk,
)
from hubopt.search.kernels.walk_time import drop, is_late, lateness, lift, stress_on, trip_time

# Smaller gains are rounding.
_NOTICEABLE = 1e-11


@helper
def steered_value(terrain: Terrain, state: State, walk: Walk) -> float:
    dials = walk.dials
    penalty = state.totals[PENALTY] if state.totals[PENALTY] > 0.5 * dials[STEP] else 0.0
    toll = dials[TOLL] * total_overload(terrain, state, walk)
    return float(dials[COST_PRICE] * state.totals[COST] + dials[PRESSURE] * penalty + toll)


@inline
def is_pinned(terrain: Terrain, state: State, i: int) -> bool:
    return bool(terrain.home[state.hub[state.slot[i]]] == i)


@helper
def move(terrain: Terrain, state: State, walk: Walk, i: int, slot: int) -> None:
    lift(terrain, state, walk, i)
    shift(terrain, state, i, slot)
    drop(terrain, state, walk, i)


@inline
def _price(state: State, walk: Walk, i: int, slot: int) -> float:
    return float(walk.dials[COST_PRICE] * state.price[slot, i]) if len(state.price) else 0.0


@inline
def _burden(terrain: Terrain, state: State, walk: Walk, i: int, slot: int, enough: float) -> float:
    """Center i's part of the steered value on this slot, without tolls. Counting may stop at `enough`."""
    price, pressure = _price(state, walk, i, slot), walk.dials[PRESSURE]
    if price >= enough or len(state.onward) == 0:
        return price
    stress = stress_on(terrain, state, walk, i, slot, (enough - price) / pressure)
    return (
        max(price + pressure * stress, enough)
        if stress >= (enough - price) / pressure
        else price + pressure * stress
    )


@inline
def _present_burden(state: State, walk: Walk, i: int) -> float:
    stress = state.stress[i] if is_late(state, walk, i) else 0.0
    return float(_price(state, walk, i, state.slot[i]) + walk.dials[PRESSURE] * stress)


@inline
def _toll(terrain: Terrain, state: State, walk: Walk, slot: int, added: float) -> float:
    change = overload(terrain, state, walk, slot, added) - overload(terrain, state, walk, slot, 0.0)
    return float(walk.dials[TOLL] * change)


@inline
def best_slot(terrain: Terrain, state: State, walk: Walk, i: int) -> int:
    """Where the lifted center i does least harm; of equals, the nearest."""
    own, demand = state.slot[i], terrain.demand[i]
    walk.dials[MOVES] += len(state.hub)
    chosen, least = own, np.inf
    for slot in range(len(state.hub)):
        if terrain.nearness[i, state.hub[slot]] < terrain.nearness[i, state.hub[chosen]]:
            chosen = slot
    nearest = chosen
    for turn in range(len(state.hub)):
        slot = (nearest + turn) % len(state.hub)
        toll = (
            -_toll(terrain, state, walk, own, -demand)
            if slot == own
            else _toll(terrain, state, walk, slot, demand)
        )
        burden = _burden(terrain, state, walk, i, slot, least - toll)
        if burden < least - toll:
            chosen, least = slot, burden + toll
    return int(chosen)


@inline
def _mutual(terrain: Terrain, state: State, walk: Walk, i: int, k: int, j: int, m: int) -> float:
    """What the two trips between i on hub k and j on hub m add to the steered value."""
    dials, total = walk.dials, 0.0
    if len(state.price):
        flows = terrain.flow_out[i, j] * terrain.between[k, m] + terrain.flow_in[i, j] * terrain.between[m, k]
        total += dials[COST_PRICE] * flows
    if len(state.onward):
        total += dials[PRESSURE] * lateness(trip_time(terrain, i, k, j, m), dials[TARGET], dials[STEP])
        total += dials[PRESSURE] * lateness(trip_time(terrain, j, m, i, k), dials[TARGET], dials[STEP])
    return total


@inline
def _swap(terrain: Terrain, state: State, walk: Walk, i: int, frozen: int, least_gain: float) -> bool:
    """Swap center i into a slot where `walk.gain` says that it would like to be."""
    own, n = state.slot[i], len(state.slot)
    offset = below(walk.stream, n)
    for turn in range(n):
        j = offset + turn - (n if offset + turn >= n else 0)
        other = state.slot[j]
        if walk.gain[other] == -np.inf or j == frozen:
            continue
        hope = walk.gain[other] + _present_burden(state, walk, j) - _price(state, walk, j, own)
        if (hope <= 0 and state.load[own] <= terrain.capacity[state.hub[own]]) or is_pinned(
            terrain, state, j
        ):
            continue
        walk.dials[MOVES] += 1
        shifted, k, m = terrain.demand[i] - terrain.demand[j], state.hub[own], state.hub[other]
        room = (
            walk.gain[other]
            - _toll(terrain, state, walk, other, shifted)
            - _toll(terrain, state, walk, own, -shifted)
        )
        room += _present_burden(state, walk, j) - least_gain
        if _price(state, walk, j, own) >= room:
            continue
        # Each was priced with the other still in its old place.
        room += _mutual(terrain, state, walk, i, k, j, k) + _mutual(terrain, state, walk, i, m, j, m)
        room -= _mutual(terrain, state, walk, i, k, j, m) + _mutual(terrain, state, walk, i, m, j, k)
        if _burden(terrain, state, walk, j, own, room) < room:
            move(terrain, state, walk, i, other)
            move(terrain, state, walk, j, own)
            return True
    return False


@inline
def _improve_center(terrain: Terrain, state: State, walk: Walk, i: int, frozen: int) -> bool:
    own, demand, present = state.slot[i], terrain.demand[i], _present_burden(state, walk, i)
    relief = -_toll(terrain, state, walk, own, -demand)
    least_gain = _NOTICEABLE * (present + relief + walk.dials[PRESSURE] * walk.dials[TARGET])
    chosen, most, tempted = -1, least_gain, False
    walk.dials[MOVES] += len(state.hub)
    for slot in range(len(state.hub)):
        walk.gain[slot] = -np.inf
        enough = present + relief - most
        if slot == own or _price(state, walk, i, slot) >= enough:
            continue
        burden = _burden(terrain, state, walk, i, slot, enough)
        if burden < enough:
            walk.gain[slot], tempted = present - burden, True
            gain = present - burden + relief - _toll(terrain, state, walk, slot, demand)
            if gain > most and state.served[own] > 1:
                chosen, most = slot, gain
    if chosen >= 0:
        move(terrain, state, walk, i, chosen)
        return True
    return tempted and _swap(terrain, state, walk, i, frozen, least_gain)


@helper
def descend(terrain: Terrain, state: State, walk: Walk, frozen: int, most_moves: float) -> None:
    """Improve until no center but `frozen` can, or the count of trial moves reaches `most_moves`."""
    n = len(state.slot)
    i, calm = below(walk.stream, n), 0
    while calm < n and walk.dials[MOVES] < most_moves:
        i, calm = i + 1 if i + 1 < n else 0, calm + 1
        if i == frozen or is_pinned(terrain, state, i):
            continue
        restless = (
            len(state.price) > 0
            or is_late(state, walk, i)
            or overload(terrain, state, walk, state.slot[i], 0.0) > 0
        )
        if restless and _improve_center(terrain, state, walk, i, frozen):
            calm = 0
