"""Loads, and the table of what every center would cost on every slot."""

from hubopt.model.checks import Floats
from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.kernels.walk_state import COST, SURCHARGE, State, Terrain, Walk


@inline
def overload(terrain: Terrain, state: State, walk: Walk, slot: int, added: float) -> float:
    excess = state.load[slot] + added - terrain.capacity[state.hub[slot]]
    return float(excess + walk.dials[SURCHARGE]) if excess > 0 else 0.0


@inline
def total_overload(terrain: Terrain, state: State, walk: Walk) -> float:
    total = 0.0
    for slot in range(len(state.hub)):
        total += overload(terrain, state, walk, slot, 0.0)
    return total


@helper
def shift(terrain: Terrain, state: State, j: int, new: int) -> None:
    """Move center j to another slot, in all but the time penalty."""
    old, state.slot[j] = state.slot[j], new
    if old == new:
        return
    state.load[old] -= terrain.demand[j]
    state.load[new] += terrain.demand[j]
    state.served[old] -= 1
    state.served[new] += 1
    if len(state.price) == 0:
        return
    state.totals[COST] += state.price[new, j] - state.price[old, j]
    to_j, from_j, between = terrain.flow_in[j], terrain.flow_out[j], terrain.between
    for slot, sign in ((old, -1.0), (new, 1.0)):
        sent, received = state.sent[slot], state.received[slot]
        for i in range(len(sent)):
            sent[i] += sign * to_j[i]
            received[i] += sign * from_j[i]
    left, joined = state.hub[old], state.hub[new]
    for slot in range(len(state.hub)):
        k, price = state.hub[slot], state.price[slot]
        there, back = between[k, joined] - between[k, left], between[joined, k] - between[left, k]
        for i in range(len(price)):
            price[i] += to_j[i] * there + from_j[i] * back


@helper
def _price_hub(terrain: Terrain, state: State, k: int, price: Floats) -> None:
    for i in range(len(price)):
        price[i] = terrain.access[k, i]
    for other in range(len(state.hub)):
        there, back = terrain.between[k, state.hub[other]], terrain.between[state.hub[other], k]
        sent, received = state.sent[other], state.received[other]
        for i in range(len(price)):
            price[i] += sent[i] * there + received[i] * back


@helper
def _add_up(terrain: Terrain, state: State) -> None:
    """Each transfer is in the price of both its ends, and each access cost in one."""
    total = 0.0
    for i in range(len(state.slot)):
        total += state.price[state.slot[i], i] + terrain.access[state.hub[state.slot[i]], i]
    state.totals[COST] = total / 2


@helper
def replace_hub(terrain: Terrain, state: State, changed: int, new: int) -> None:
    old, state.hub[changed] = state.hub[changed], new
    state.slot_of[old], state.slot_of[new] = -1, changed
    if len(state.price) == 0:
        return
    sent, received, between = state.sent[changed], state.received[changed], terrain.between
    for slot in range(len(state.hub)):
        k, price = state.hub[slot], state.price[slot]
        there, back = between[k, new] - between[k, old], between[new, k] - between[old, k]
        for i in range(len(price)):
            price[i] += sent[i] * there + received[i] * back
    _price_hub(terrain, state, new, state.price[changed])
    _add_up(terrain, state)


@helper
def load_current(terrain: Terrain, state: State, walk: Walk) -> None:
    """Take `walk.current`, which has exactly p hubs, in all but the time penalty."""
    for index in range(len(state.reals)):
        state.reals[index] = 0.0
    for k in range(len(state.slot_of)):
        state.slot_of[k] = -1
    used = 0
    for j in range(len(state.slot)):
        k = walk.current[j]
        if state.slot_of[k] < 0:
            state.slot_of[k], state.hub[used], state.served[used] = used, k, 0
            used += 1
        slot = state.slot[j] = state.slot_of[k]
        state.served[slot] += 1
        state.load[slot] += terrain.demand[j]
        if len(state.price):
            sent, received, to_j, from_j = (
                state.sent[slot],
                state.received[slot],
                terrain.flow_in[j],
                terrain.flow_out[j],
            )
            for i in range(len(sent)):
                sent[i] += to_j[i]
                received[i] += from_j[i]
    if len(state.price):
        for slot in range(len(state.hub)):
            _price_hub(terrain, state, state.hub[slot], state.price[slot])
        _add_up(terrain, state)


@kernel
def appraise(terrain: Terrain, state: State, walk: Walk, offered: Floats, appeal: Floats) -> None:
    """Roughly what each candidate would save, as an added hub, for the centers that it can hold."""
    load_current(terrain, state, walk)
    typical = 0.0
    for k in state.hub:
        for m in state.hub:
            typical += terrain.between[k, m] / len(state.hub) ** 2
    present = walk.keenness
    for i in range(len(present)):
        # A new hub would gather company as good as the center has now.
        slot = state.slot[i]
        present[i] = state.price[slot, i] + typical * (state.sent[slot, i] + state.received[slot, i])
    for k in walk.popular:
        _price_hub(terrain, state, k, offered)
        saving = demand = 0.0
        for i in range(len(present)):
            saving += max(present[i] - offered[i], 0.0)
            demand += terrain.demand[i] if present[i] > offered[i] else 0.0
        appeal[k] = saving * (terrain.capacity[k] / demand) ** 0.5 if demand > terrain.capacity[k] else saving
