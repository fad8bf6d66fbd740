"""Iterated local search: kick the design, descend, and keep or undo the outcome."""

import math

import numpy as np

from hubopt.search.kernels.chance import uniform
from hubopt.search.kernels.compiler import inline, kernel
from hubopt.search.kernels.walk_cost import load_current, total_overload
from hubopt.search.kernels.walk_kicks import kick
from hubopt.search.kernels.walk_moves import descend, steered_value
from hubopt.search.kernels.walk_state import (
    BEST_TIME,
    BEST_VALUE,
    COST,
    COST_PRICE,
    HEAT,
    IDLE_KICKS,
    MOVES,
    PRESSURE,
    SIEVE,
    TARGET,
    TIME_PRICE,
    TOLL,
    State,
    Terrain,
    Walk,
    copy_state,
)
from hubopt.search.kernels.walk_time import retime, worst_time


@inline
def _keep_if_best(terrain: Terrain, state: State, walk: Walk) -> bool:
    dials = walk.dials
    time, cost = 0.0, dials[COST_PRICE] * state.totals[COST]
    to_beat = dials[BEST_VALUE] * (1 - 1e-12)
    if cost >= to_beat or total_overload(terrain, state, walk) > 0:
        return False
    if len(state.onward):
        time = worst_time(terrain, state, walk, (to_beat - cost) / dials[TIME_PRICE] * (1 + 1e-12))
    if cost + dials[TIME_PRICE] * time >= to_beat:
        return False
    dials[BEST_VALUE], dials[BEST_TIME] = cost + dials[TIME_PRICE] * time, time
    for i in range(len(state.slot)):
        walk.best[i] = state.hub[state.slot[i]]
    return True


@inline
def _is_promising(terrain: Terrain, state: State, walk: Walk, value: float, share: float) -> bool:
    """Whether a kick did less harm than all but this share of kicks do, which makes it worth a descent."""
    dials = walk.dials
    harm = steered_value(terrain, state, walk) - value
    if harm <= 0:
        return True
    promising = harm < dials[SIEVE]
    dials[SIEVE] = (dials[SIEVE] or harm) * math.exp(0.2 * (share - promising))
    return bool(promising)


@inline
def _keep_or_undo(terrain: Terrain, state: State, walk: Walk, value: float, uphill: float) -> float:
    """Anneal against the last kept `value`, and return the new one."""
    dials = walk.dials
    worse = steered_value(terrain, state, walk) - value
    kept = worse <= -dials[HEAT] * math.log(1 - uniform(walk.stream))
    if worse > 1e-9 * value:
        # Heat settles where the share `uphill` of worse outcomes is kept, whatever the scale of the data.
        dials[HEAT] = max(dials[HEAT], 1e-9 * value) * (0.7 if kept else 1 + 0.36 * uphill)
    if kept:
        copy_state(state.integers, state.reals, walk.kept_integers, walk.kept_reals)
    else:
        copy_state(walk.kept_integers, walk.kept_reals, state.integers, state.reals)
    # The toll hovers where overloads just pay, so that the walk can cut through infeasible designs.
    overloaded = total_overload(terrain, state, walk) > 0
    dials[TOLL] = min(max(dials[TOLL] * (1.1 if overloaded else 0.98), 1e-100), 1e100)
    return steered_value(terrain, state, walk)


@kernel
def wander(
    terrain: Terrain,
    state: State,
    walk: Walk,
    aim: float,
    floor: float,
    uphill: float,
    promising: float,
    patience: int,
    most_moves: float,
) -> None:
    """Walk on from `walk.current`, with a target of `aim` times the best worst time, but at least `floor`.

    It ends after `patience` kicks without a better design, or after `most_moves` trial moves.
    """
    dials = walk.dials
    dials[TARGET] = max(aim * dials[BEST_TIME], floor)
    load_current(terrain, state, walk)
    retime(terrain, state, walk)
    settled, value = False, np.inf
    while dials[MOVES] < most_moves and (dials[IDLE_KICKS] < patience or not settled):
        frozen = -1
        if settled:
            dials[IDLE_KICKS] += 1
            while uniform(walk.stream) < 0.25:
                kick(terrain, state, walk, np.inf)
            # Without costs, placing a center never lowers the value, so a bad kick shows early.
            hopeless = value + dials[SIEVE] if dials[COST_PRICE] == 0 and dials[SIEVE] > 0 else np.inf
            frozen = kick(terrain, state, walk, hopeless / dials[PRESSURE])
            if frozen < 0 and not _is_promising(terrain, state, walk, value, promising):
                copy_state(walk.kept_integers, walk.kept_reals, state.integers, state.reals)
                continue
        for _ in range(1 + (frozen >= 0)):
            descend(terrain, state, walk, frozen, most_moves)
            frozen = -1
        settled = True
        if _keep_if_best(terrain, state, walk):
            dials[IDLE_KICKS], value = 0, np.inf
            if dials[COST_PRICE] == 0 and dials[BEST_TIME] <= floor:
                break
            if dials[TARGET] != max(aim * dials[BEST_TIME], floor):
                dials[TARGET], settled = max(aim * dials[BEST_TIME], floor), False
                retime(terrain, state, walk)
        value = _keep_or_undo(terrain, state, walk, value, uphill)
    for i in range(len(state.slot)):
        walk.current[i] = state.hub[state.slot[i]]
