"""The figures of a design's neighbours, without evaluating them in full."""

from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import Rules, Trips, Trunks
from hubopt.search.kernels.compiler import helper, kernel
from hubopt.search.kernels.struct import Struct
from hubopt.search.kernels.trunks import cost_of_trunks


class Moves(Struct):
    """Each puts `hub` in `slot`, and then `center` on it, unless that is -1. The last slot is empty."""

    slot_of: Ints  # each center
    hub_of: Ints  # each slot
    slot: Ints
    hub: Ints
    center: Ints


@helper
def _add_slot_flows(weight: Floats, slot_of: Ints, sent: Floats, received: Floats, carried: Floats) -> None:
    for i in range(len(slot_of)):
        from_i, into = weight[i], received[slot_of[i]]
        for j in range(len(slot_of)):
            into[j] += from_i[j]
        for j in range(len(slot_of)):
            sent[slot_of[j], i] += from_i[j]
        into[i] -= from_i[i]
        sent[slot_of[i], i] -= from_i[i]
        for slot in range(len(carried)):
            carried[slot_of[i], slot] += sent[slot, i]


@kernel
def summed_trips_after(
    moves: Moves,
    trips: Trips,
    access: Floats,
    trunks: Trunks,
    by_center: Floats,
    by_slot: Floats,
    out: Floats,
) -> None:
    """`trunks` may have no vehicles.

    The working space has zeros: two of slots × n, and two of slots × slots.
    """
    slot_of, hubs, sent, received, before, after = (
        moves.slot_of,
        moves.hub_of,
        by_center[0],
        by_center[1],
        by_slot[0],
        by_slot[1],
    )
    _add_slot_flows(trips.weight, slot_of, sent, received, before)
    accesses = 0.0
    for j in range(len(slot_of)):
        accesses += access[j, hubs[slot_of[j]]]
    for row in range(len(out)):
        slot, k, i, total = moves.slot[row], moves.hub[row], moves.center[row], accesses
        old, hubs[slot] = hubs[slot], k
        for j in range(len(slot_of) if k != old else 0):
            total += access[j, k] - access[j, old] if slot_of[j] == slot else 0.0
        for first in range(len(hubs)):
            for second in range(len(hubs)):
                after[first, second] = before[first, second]
        if i >= 0:
            total += access[i, k] - access[i, hubs[slot_of[i]]]
            for other in range(len(hubs)):
                after[slot_of[i], other] -= sent[other, i]
                after[slot, other] += sent[other, i]
                after[other, slot_of[i]] -= received[other, i]
                after[other, slot] += received[other, i]
        for first in range(len(hubs)):
            for second in range(len(hubs)):
                total += after[first, second] * trips.transfer[hubs[first], hubs[second]]
        out[row] = total + (cost_of_trunks(trunks, after, hubs, len(hubs)) if len(trunks.payload) else 0.0)
        hubs[slot] = old


@kernel
def hubs_after(
    moves: Moves,
    rules: Rules,
    least_hubs: int,
    opening: Floats,
    sums: Floats,
    violation: Floats,
    cost: Floats,
) -> None:
    """The violation of the rules and the opening costs.

    `sums` has zeros, for each slot's centers, load and barred ones.
    """
    slot_of, hubs, allowed, required = moves.slot_of, moves.hub_of, rules.allowed, 0
    for k in range(len(rules.required)):
        required += rules.required[k]
    for j in range(len(slot_of)):
        sums[slot_of[j], 0] += 1
        sums[slot_of[j], 1] += rules.demand[j]
        sums[slot_of[j], 2] += not allowed[j, hubs[slot_of[j]]]
    for row in range(len(cost)):
        i, broken, used, cost[row] = moves.center[row], float(required), 0, 0.0
        for slot in range(len(hubs)):
            k, served, load, barred = hubs[slot], sums[slot, 0], sums[slot, 1], sums[slot, 2]
            if slot == moves.slot[row] and k != moves.hub[row]:
                k, barred = moves.hub[row], 0.0
                for j in range(len(slot_of)):
                    barred += slot_of[j] == slot and not allowed[j, k]
            if i >= 0:
                sign = 1.0 * (slot == moves.slot[row]) - 1.0 * (slot == slot_of[i])
                served, load = served + sign, load + sign * rules.demand[i]
                barred += 0.0 if allowed[i, k] else sign
            if served:
                home = rules.home[k]
                away = home >= 0 and (moves.slot[row] if home == i else slot_of[home]) != slot
                broken += (barred > 0) + away - rules.required[k]
                broken += 1 - rules.capacity[k] / load if load > rules.capacity[k] else 0.0
                used, cost[row] = used + 1, cost[row] + opening[k]
        violation[row] = broken + max(used - rules.p, least_hubs - used, 0)


@kernel
def worst_trips_of(times: Trips, design: Ints, centers: Ints, hubs: Ints, out: Floats) -> None:
    """The worst trip from or to each of these centers, if it alone were on the hub beside it."""
    for row in range(len(out)):
        i, k = centers[row], hubs[row]
        first, last = times.collect[i, k], times.distribute[i, k]
        worst = times.weight[i, i] * (first + (times.transfer[k, k] + last))
        for j in range(len(design)):
            m = design[j]
            there = times.weight[i, j] * (first + (times.transfer[k, m] + times.distribute[j, m]))
            back = times.weight[j, i] * (times.collect[j, m] + (times.transfer[m, k] + last))
            worst = worst if j == i else max(worst, there, back)
        out[row] = worst
