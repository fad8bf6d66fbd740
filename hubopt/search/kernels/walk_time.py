"""The penalty on trips over the target, kept up to date one center at a time."""

from hubopt.model.checks import Floats
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.walk_state import ABSENT, PENALTY, STEP, TARGET, State, Terrain, Walk

_BLOCK = 128


@inline
def lateness(trip: float, target: float, step: float) -> float:
    """The excess, and a step for being late at all."""
    return trip - target + step if trip > target else 0.0


@inline
def trip_time(terrain: Terrain, i: int, k: int, j: int, m: int) -> float:
    weight = terrain.weight_out[i if len(terrain.weight_out) > 1 else 0, j]
    return float(weight * (terrain.collect[i, k] + terrain.transfer[k, m] + terrain.distribute[j, m]))


@inline
def _late_sum(weight: Floats, leg: float, rest: Floats, target: float, step: float, enough: float) -> float:
    total = 0.0
    for start in range(0, len(rest), _BLOCK):
        some_weights, some_rest = weight[start : start + _BLOCK], rest[start : start + _BLOCK]
        for j in range(len(some_rest)):
            total += lateness(some_weights[j] * (leg + some_rest[j]), target, step)
        if total >= enough:
            break
    return total


@inline
def stress_on(terrain: Terrain, state: State, walk: Walk, i: int, slot: int, enough: float) -> float:
    """The penalty on center i's trips if it were on this slot. Counting may stop at `enough`."""
    target, step, k = walk.dials[TARGET], walk.dials[STEP], state.hub[slot]
    row = i if len(terrain.weight_out) > 1 else 0
    total = lateness(trip_time(terrain, i, k, i, k), target, step)
    leg = terrain.collect[i, k]
    if total < enough and terrain.heaviest[i] * (leg + state.reach_out[slot]) > target:
        own, state.onward[slot, i] = state.onward[slot, i], ABSENT
        total += _late_sum(terrain.weight_out[row], leg, state.onward[slot], target, step, enough - total)
        state.onward[slot, i] = own
    leg = terrain.distribute[i, k]
    if total < enough and terrain.heaviest[i] * (leg + state.reach_in[slot]) > target:
        own, state.inward[slot, i] = state.inward[slot, i], ABSENT
        total += _late_sum(terrain.weight_in[row], leg, state.inward[slot], target, step, enough - total)
        state.inward[slot, i] = own
    return total


@inline
def _spread(
    weight: Floats, leg: float, rest: Floats, target: float, step: float, sign: float, stress: Floats
) -> float:
    total = 0.0
    for j in range(len(rest)):
        late = lateness(weight[j] * (leg + rest[j]), target, step)
        stress[j] += sign * late
        total += late
    return total


@inline
def _book(terrain: Terrain, state: State, walk: Walk, i: int, sign: float) -> float:
    """Add or remove the penalties between the absent center i and all that are present."""
    target, step, slot = walk.dials[TARGET], walk.dials[STEP], state.slot[i]
    k, row = state.hub[slot], i if len(terrain.weight_out) > 1 else 0
    total = lateness(trip_time(terrain, i, k, i, k), target, step)
    if terrain.heaviest[i] * (terrain.collect[i, k] + state.reach_out[slot]) > target:
        total += _spread(
            terrain.weight_out[row],
            terrain.collect[i, k],
            state.onward[slot],
            target,
            step,
            sign,
            state.stress,
        )
    if terrain.heaviest[i] * (terrain.distribute[i, k] + state.reach_in[slot]) > target:
        total += _spread(
            terrain.weight_in[row],
            terrain.distribute[i, k],
            state.inward[slot],
            target,
            step,
            sign,
            state.stress,
        )
    state.totals[PENALTY] += sign * total
    return float(total)


@inline
def is_late(state: State, walk: Walk, i: int) -> bool:
    """Rounding leaves crumbs in the running sums, but a late trip adds a whole step."""
    return bool(state.stress[i] > 0.5 * walk.dials[STEP])


@inline
def lift(terrain: Terrain, state: State, walk: Walk, i: int) -> None:
    for slot in range(len(state.onward)):
        state.onward[slot, i] = state.inward[slot, i] = ABSENT
    if is_late(state, walk, i):
        _book(terrain, state, walk, i, -1.0)
    state.stress[i] = 0.0


@helper
def drop(terrain: Terrain, state: State, walk: Walk, i: int) -> None:
    """Make the lifted center i present on its slot."""
    if len(state.onward) == 0:
        return
    state.stress[i] = _book(terrain, state, walk, i, 1.0)
    k = state.hub[state.slot[i]]
    for slot in range(len(state.hub)):
        onward = terrain.transfer[state.hub[slot], k] + terrain.distribute[i, k]
        inward = terrain.collect[i, k] + terrain.transfer[k, state.hub[slot]]
        state.onward[slot, i], state.inward[slot, i] = onward, inward
        state.reach_out[slot] = max(state.reach_out[slot], onward)
        state.reach_in[slot] = max(state.reach_in[slot], inward)


@helper
def retime_slot(terrain: Terrain, state: State, walk: Walk, changed: int) -> None:
    """Follow a new hub in a slot whose centers are all lifted, and tighten every reach."""
    k, hubs, radius_in, radius_out = state.hub[changed], state.hub, walk.radii[0], walk.radii[1]
    for slot in range(len(hubs)):
        radius_in[slot] = radius_out[slot] = ABSENT
    for j in range(len(state.slot)):
        if state.onward[changed, j] > ABSENT:
            slot = state.slot[j]
            first_leg, last_leg = terrain.collect[j, hubs[slot]], terrain.distribute[j, hubs[slot]]
            state.onward[changed, j] = terrain.transfer[k, hubs[slot]] + last_leg
            state.inward[changed, j] = first_leg + terrain.transfer[hubs[slot], k]
            radius_in[slot], radius_out[slot] = (
                max(radius_in[slot], first_leg),
                max(radius_out[slot], last_leg),
            )
    for slot in range(len(hubs)):
        state.reach_out[slot] = state.reach_in[slot] = ABSENT
    for slot in range(len(hubs)):
        for other in range(len(hubs)):
            transfer = terrain.transfer[hubs[slot], hubs[other]]
            state.reach_out[slot] = max(state.reach_out[slot], transfer + radius_out[other])
            state.reach_in[other] = max(state.reach_in[other], radius_in[slot] + transfer)


@helper
def retime(terrain: Terrain, state: State, walk: Walk) -> None:
    """Work out the penalty afresh, as for a new target."""
    state.totals[PENALTY] = 0.0
    for slot in range(len(state.onward)):
        state.reach_out[slot] = state.reach_in[slot] = ABSENT
        for i in range(len(state.slot)):
            state.onward[slot, i] = state.inward[slot, i] = ABSENT
    for i in range(len(state.slot)):
        state.stress[i] = 0.0
    for i in range(len(state.slot)):
        drop(terrain, state, walk, i)


@helper
def worst_time(terrain: Terrain, state: State, walk: Walk, enough: float) -> float:
    """The worst trip, or any that reaches `enough`."""
    any_late, worst = state.totals[PENALTY] > 0.5 * walk.dials[STEP], 0.0
    for i in range(len(state.slot)):
        slot = state.slot[i]
        leg = terrain.collect[i, state.hub[slot]]
        if (is_late(state, walk, i) or not any_late) and terrain.heaviest[i] * (
            leg + state.reach_out[slot]
        ) > worst:
            weight, onward = terrain.weight_out[i if len(terrain.weight_out) > 1 else 0], state.onward[slot]
            for j in range(len(onward)):
                worst = max(worst, weight[j] * (leg + onward[j]))
            if worst >= enough:
                break
    return worst
