"""What the local search reads, and what it keeps up to date as it moves.

Open hubs sit in p slots. The search minimises

    cost + pressure · (penalty on trips over the target) + toll · overload

A worst trip alone is nearly all plateau, while the penalty falls with every trip that gets shorter.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.allocation import Guide
from hubopt.search.kernels.compiler import helper
from hubopt.search.tables import Rules, Trips

# A leg this long never makes a trip late: it hides a center from the penalty while it is lifted.
ABSENT = -1e200

# Entries of `Walk.dials`.
TIME_PRICE, COST_PRICE, TARGET, STEP, PRESSURE, TOLL, SURCHARGE, HEAT, SIEVE = range(9)
BEST_VALUE, BEST_TIME, IDLE_KICKS, MOVES = range(9, 13)
# Entries of `State.totals`.
COST, PENALTY = range(2)


class Terrain(NamedTuple):
    """The problem. A part that the objective lacks has no rows, and equal weights have one."""

    demand: Floats
    capacity: Floats
    home: Ints
    required: NDArray[np.bool_]
    nearness: Floats
    nearest: NDArray[np.int16]
    weight_out: Floats
    weight_in: Floats
    heaviest: Floats
    collect: Floats
    transfer: Floats
    distribute: Floats
    flow_out: Floats
    flow_in: Floats
    access: Floats
    between: Floats

    @classmethod
    def of(cls, rules: Rules, guide: Guide, times: Trips | None, costs: Trips | None) -> "Terrain":
        candidates = np.flatnonzero(guide.usable).astype(np.int16)
        nearest = candidates[np.argsort(guide.nearness[:, candidates], axis=1, kind="stable")]
        none = np.empty((0, 0))
        timed, summed = [none, none, np.empty(0), none, none, none], [none] * 4
        if times:
            heaviest = np.maximum(times.weight.max(axis=0), times.weight.max(axis=1))
            even = times.weight.min() == heaviest.max()
            weights = [times.weight[:1]] * 2 if even else [times.weight, times.weight.T.copy()]
            timed = [*weights, heaviest, times.collect, times.transfer, times.distribute]
        if costs:
            flow = costs.weight.copy()
            np.fill_diagonal(flow, 0)
            summed = [flow, flow.T.copy(), costs.access().T.copy(), costs.transfer]
        limits = rules.demand, rules.capacity, rules.home, rules.required
        return cls._make([*limits, guide.nearness, np.ascontiguousarray(nearest), *timed, *summed])


class State(NamedTuple):
    """One design with its running sums. The fields after `reals` are views of the first two."""

    integers: Ints
    reals: Floats
    slot: Ints  # of each center
    hub: Ints  # of each slot
    served: Ints
    slot_of: Ints  # of each candidate, or -1
    totals: Floats
    load: Floats
    stress: Floats  # each center's share of the penalty
    reach_out: Floats  # at least the longest way from a slot to any center
    reach_in: Floats
    onward: Floats  # [slot, j]: the time from that slot's hub to center j
    inward: Floats  # [slot, j]: the time from center j to that slot's hub
    sent: Floats  # [slot, i]: the flow from center i to that slot's centers
    received: Floats
    price: Floats  # [slot, i]: what center i would cost on that slot

    @classmethod
    def sized(cls, terrain: Terrain, p: int) -> "State":
        n, h = terrain.nearness.shape
        timed, summed = (p * bool(len(part)) for part in (terrain.weight_out, terrain.flow_out))
        counts, sizes = (n, p, p, h), (2, p, n, p, p, timed * n, timed * n, *[summed * n] * 3)
        integers, reals = np.zeros(sum(counts), np.int64), np.zeros(sum(sizes))
        views = np.split(reals, np.cumsum(sizes)[:-1])
        tables = (view.reshape(-1, n) for view in views[5:])
        return cls._make([integers, reals, *np.split(integers, np.cumsum(counts)[:-1]), *views[:5], *tables])


class Walk(NamedTuple):
    """Settings, working space, and the designs that a walk hands on."""

    dials: Floats
    stream: NDArray[np.uint64]
    lifted: Ints
    gain: Floats
    radii: Floats
    kept_integers: Ints
    kept_reals: Floats
    current: Ints
    best: Ints
    recruits: Ints
    keenness: Floats
    popular: NDArray[np.int16]  # candidates, the most wanted first

    @classmethod
    def sized(cls, terrain: Terrain, state: State) -> "Walk":
        n, p = len(state.slot), len(state.hub)
        lifted, current, best = np.zeros((3, n), np.int64)
        stream, kept = np.zeros(1, np.uint64), (state.integers.copy(), state.reals.copy())
        return cls(
            np.zeros(MOVES + 1),
            stream,
            lifted,
            np.zeros(p),
            np.zeros((2, p)),
            *kept,
            current,
            best,
            lifted.copy(),
            np.zeros(n),
            terrain.nearest[0].copy(),
        )


@helper
def copy_state(from_integers: Ints, from_reals: Floats, integers: Ints, reals: Floats) -> None:
    for index in range(len(integers)):
        integers[index] = from_integers[index]
    for index in range(len(reals)):
        reals[index] = from_reals[index]
