"""The penalty on trips over a target time, kept up to date one center at a time.

A worst trip alone is nearly all plateau, while lateness falls with every late trip that gets shorter.
"""

import numpy as np

from hubopt.model.checks import Floats
from hubopt.model.tables import Trips
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local.solution import Memory, Solution
from hubopt.search.kernels.struct import Struct

# A leg this long never makes a trip late: it hides a center while that is removed.
_ABSENT = -1e200
_BLOCK = 128


class Lateness(Struct):
    """Where time does not count, the tables have no rows. Equal weights have one."""

    weight_out: Floats
    weight_in: Floats
    heaviest: Floats  # of each center's weights
    collect: Floats
    transfer: Floats
    distribute: Floats
    target: float
    step: float  # for being late at all
    onward: Floats  # [slot, j]: the time from that slot's hub to center j
    inward: Floats  # [slot, j]: the time from center j to that slot's hub
    reach_out: Floats  # at least the longest way from a slot to any center
    reach_in: Floats
    radii: Floats  # working space
    of_center: Floats
    total: Floats  # one number

    @staticmethod
    def constants(trips: Trips | None) -> dict[str, Floats]:
        weight, collect, transfer, distribute = trips or [np.empty((0, 0))] * 4
        heaviest = np.maximum(weight.max(axis=0, initial=0), weight.max(axis=1, initial=0))
        even = weight.size and weight.min() == heaviest.max()
        out, back = (weight[:1], weight[:1]) if even else (weight, weight.T.copy())
        legs = {"collect": collect, "transfer": transfer, "distribute": distribute}
        return {"weight_out": out, "weight_in": back, "heaviest": heaviest, **legs}

    @classmethod
    def of(cls, constants: dict[str, Floats], memory: Memory) -> "Lateness":
        slots = memory.slots if len(constants["collect"]) else 0
        state = {name: memory.take(slots, memory.centers) for name in ("onward", "inward")}
        state |= {name: memory.take(slots) for name in ("reach_out", "reach_in")}
        state |= {"of_center": memory.take(memory.centers), "total": memory.take(1)}
        return cls(**constants, **state, radii=np.empty((2, slots)))


@inline
def _penalty(trip: float, target: float, step: float) -> float:
    return trip - target + step if trip > target else 0.0


@inline
def _row(times: Lateness, i: int) -> int:
    return i if len(times.weight_out) > 1 else 0


@inline
def trip_lateness(times: Lateness, i: int, k: int, j: int, m: int) -> float:
    """Of the trip from center i through hubs k and m to center j."""
    trip = times.collect[i, k] + (times.transfer[k, m] + times.distribute[j, m])
    return _penalty(times.weight_out[_row(times, i), j] * trip, times.target, times.step)


@inline
def noticeable(times: Lateness, lateness: float) -> float:
    """Rounding leaves crumbs in the running sums, but a late trip adds a whole step."""
    return lateness if lateness > 0.5 * times.step else 0.0


@helper
def _sum_trips(times: Lateness, i: int, weight: Floats, leg: float, rest: Floats, enough: float) -> float:
    target, step, total = times.target, times.step, 0.0
    own, rest[i] = rest[i], _ABSENT
    for start in range(0, len(rest), _BLOCK):
        some_weights, some_rest = weight[start : start + _BLOCK], rest[start : start + _BLOCK]
        for j in range(len(some_rest)):
            total += _penalty(some_weights[j] * (leg + some_rest[j]), target, step)
        if total >= enough:
            break
    rest[i] = own
    return total


@helper
def lateness_on(times: Lateness, i: int, slot: int, k: int, enough: float) -> float:
    """Of center i's trips if it were on this slot, whose hub is k. Counting may stop at `enough`."""
    total, row = trip_lateness(times, i, k, i, k), _row(times, i)
    first, last = times.collect[i, k], times.distribute[i, k]
    if total < enough and times.heaviest[i] * (first + times.reach_out[slot]) > times.target:
        total += _sum_trips(times, i, times.weight_out[row], first, times.onward[slot], enough - total)
    if total < enough and times.heaviest[i] * (last + times.reach_in[slot]) > times.target:
        total += _sum_trips(times, i, times.weight_in[row], last, times.inward[slot], enough - total)
    return total


@helper
def _book_trips(times: Lateness, weight: Floats, leg: float, rest: Floats, sign: float) -> float:
    target, step, of_center, total = times.target, times.step, times.of_center, 0.0
    for j in range(len(rest)):
        late = _penalty(weight[j] * (leg + rest[j]), target, step)
        of_center[j] += sign * late
        total += late
    return total


@helper
def _book(times: Lateness, i: int, slot: int, k: int, sign: float) -> float:
    """Add or subtract the lateness between the absent center i and all that are present."""
    total, row = trip_lateness(times, i, k, i, k), _row(times, i)
    first, last = times.collect[i, k], times.distribute[i, k]
    if times.heaviest[i] * (first + times.reach_out[slot]) > times.target:
        total += _book_trips(times, times.weight_out[row], first, times.onward[slot], sign)
    if times.heaviest[i] * (last + times.reach_in[slot]) > times.target:
        total += _book_trips(times, times.weight_in[row], last, times.inward[slot], sign)
    times.total[0] += sign * total
    return total


@helper
def remove(times: Lateness, solution: Solution, i: int) -> None:
    for slot in range(len(times.onward)):
        times.onward[slot, i] = times.inward[slot, i] = _ABSENT
    if noticeable(times, times.of_center[i]):
        _book(times, i, solution.slot[i], solution.hub[solution.slot[i]], -1.0)
    times.of_center[i] = 0.0


@helper
def insert(times: Lateness, solution: Solution, i: int) -> None:
    """Make the removed center i present on its slot."""
    k = solution.hub[solution.slot[i]]
    if len(times.onward):
        times.of_center[i] = _book(times, i, solution.slot[i], k, 1.0)
    for slot in range(len(times.onward)):
        onward = times.onward[slot, i] = times.transfer[solution.hub[slot], k] + times.distribute[i, k]
        inward = times.inward[slot, i] = times.collect[i, k] + times.transfer[k, solution.hub[slot]]
        times.reach_out[slot] = max(times.reach_out[slot], onward)
        times.reach_in[slot] = max(times.reach_in[slot], inward)


@helper
def after_relocation(times: Lateness, solution: Solution, changed: int) -> None:
    """Follow a new hub in a slot whose centers are all removed, and tighten every reach."""
    k, hubs, radius_in, radius_out = solution.hub[changed], solution.hub, times.radii[0], times.radii[1]
    for slot in range(len(hubs)):
        radius_in[slot] = radius_out[slot] = times.reach_out[slot] = times.reach_in[slot] = _ABSENT
    for j in range(len(solution.slot)):
        if times.onward[changed, j] > _ABSENT:
            slot = solution.slot[j]
            first, last = times.collect[j, hubs[slot]], times.distribute[j, hubs[slot]]
            times.onward[changed, j] = times.transfer[k, hubs[slot]] + last
            times.inward[changed, j] = first + times.transfer[hubs[slot], k]
            radius_in[slot], radius_out[slot] = max(radius_in[slot], first), max(radius_out[slot], last)
    for slot in range(len(hubs)):
        for other in range(len(hubs)):
            transfer = times.transfer[hubs[slot], hubs[other]]
            times.reach_out[slot] = max(times.reach_out[slot], transfer + radius_out[other])
            times.reach_in[other] = max(times.reach_in[other], radius_in[slot] + transfer)


@helper
def retarget(times: Lateness, solution: Solution, target: float) -> None:
    times.target, times.total[0] = target, 0.0
    for slot in range(len(times.onward)):
        times.reach_out[slot] = times.reach_in[slot] = _ABSENT
        for i in range(len(solution.slot)):
            times.onward[slot, i] = times.inward[slot, i] = _ABSENT
            times.of_center[i] = 0.0
    for i in range(len(solution.slot)):
        insert(times, solution, i)


@helper
def worst_time(times: Lateness, solution: Solution, enough: float) -> float:
    """The worst trip, or any that is over `enough`."""
    none_late, worst = not noticeable(times, times.total[0]), 0.0
    for i in range(len(solution.slot)):
        slot = solution.slot[i]
        leg, suspect = times.collect[i, solution.hub[slot]], noticeable(times, times.of_center[i]) > 0
        if (none_late or suspect) and times.heaviest[i] * (leg + times.reach_out[slot]) > worst:
            weight, onward = times.weight_out[_row(times, i)], times.onward[slot]
            for j in range(len(onward)):
                worst = max(worst, weight[j] * (leg + onward[j]))
            if worst > enough:
                break
    return worst
