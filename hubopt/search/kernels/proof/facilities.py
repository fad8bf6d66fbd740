"""The Lagrangian bound of facility location on a node's costs, and what it rules out.

Each center has a price. A hub gains what the prices of the centers that fit it exceed their costs,
less its opening cost. The bound is all prices less the gains of the best hubs.
"""

import numpy as np

from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.kernels.proof.node import CLOSED, OPEN, ROUNDING, UNDECIDED, Node, Relaxation, Workspace

# Rows of `Workspace.by_center`.
_PRICE, _BEST, _FLOOR, _CEILING, _SLOPE, _DIRECTION, _RATIO, _WEIGHT, _DEMAND, _SIZE, _CHEAPEST = range(11)
_PATIENCE, _DEFLECTION = 8, 0.6


@helper
def _list_by_hub(terms: Relaxation, node: Node, work: Workspace) -> None:
    """Also sets each center's price, and the range outside which no price is better."""
    starts, by_center, total = work.hub_start, work.by_center, 0.0
    for k in range(len(starts)):
        starts[k] = 0
    for label in range(node.labels):
        starts[node.hub[label] + 2] += 1
    for k in range(len(node.state)):
        starts[k + 2] += starts[k + 1]
        work.own_item[k] = -1
    for slot in range(node.free):
        total += terms.demand[node.center[slot]]
    for slot in range(node.free):
        i, floor, ceiling, charged = node.center[slot], np.inf, np.inf, np.inf
        for label in range(node.start[slot], node.start[slot + 1]):
            k, cost = node.hub[label], node.cost[label]
            item, starts[k + 1] = starts[k + 1], starts[k + 1] + 1
            work.item_cost[item], work.item_slot[item], work.kept[item] = cost, slot, label
            floor, charged = min(floor, cost), min(charged, cost + node.surcharge[label])
            if terms.home[k] == i:
                work.own_item[k] = item
            elif node.served[k] > 0 and node.room[k] >= total:
                ceiling = min(ceiling, cost)
        by_center[_FLOOR, slot], by_center[_CEILING, slot], by_center[_DIRECTION, slot] = floor, ceiling, 0
        by_center[_PRICE, slot] = min(max(charged + node.premium[slot], floor), ceiling)
        by_center[_DEMAND, slot], by_center[_SIZE, slot] = terms.demand[i], terms.size[i]


@helper
def _rent(work: Workspace, k: int, room: float) -> float:
    """The profit per unit of demand at which the hub fills up: a weighted quickselect."""
    by_center, low, high = work.by_center, 0, 0
    for item in range(work.hub_start[k], work.hub_start[k + 1]):
        slot = work.item_slot[item]
        profit, demand = by_center[_PRICE, slot] - work.item_cost[item], by_center[_DEMAND, slot]
        if (profit > 0) & (demand > 0) & (item != work.own_item[k]):
            by_center[_RATIO, high], by_center[_WEIGHT, high] = profit / demand, demand
            high += 1
    while low < high:
        pivot, above, level = by_center[_RATIO, (low + high) // 2], 0.0, 0.0
        for index in range(low, high):
            above += by_center[_WEIGHT, index] * (by_center[_RATIO, index] > pivot)
            level += by_center[_WEIGHT, index] * (by_center[_RATIO, index] == pivot)
        if above <= room < above + level:
            return float(pivot)
        sign, end = (1.0 if above > room else -1.0), low
        room -= (above + level) * (sign < 0)
        for index in range(low, high):
            ratio = by_center[_RATIO, index]
            by_center[_RATIO, end], by_center[_WEIGHT, end] = ratio, by_center[_WEIGHT, index]
            end += sign * (ratio - pivot) > 0
        high = end
    return 0.0


@inline
def _profit(work: Workspace, item: int, rent: float) -> float:
    slot = work.item_slot[item]
    return float(work.by_center[_PRICE, slot] - work.item_cost[item] - rent * work.by_center[_DEMAND, slot])


@helper
def _gain(node: Node, work: Workspace, k: int, rent: float) -> float:
    """Any rent gives at least the true gain. Leaves the demand that the hub attracts in `by_hub`."""
    gain = load = 0.0
    for item in range(work.hub_start[k], work.hub_start[k + 1]):
        profit = _profit(work, item, rent)
        gain += max(profit, 0.0)
        load += work.by_center[_DEMAND, work.item_slot[item]] * (profit > 0)
    own, loss = work.own_item[k], node.opening[k]
    if own >= 0 and _profit(work, own, rent) <= 0:
        loss, load = loss - _profit(work, own, rent), load + work.by_center[_DEMAND, work.item_slot[own]]
    work.by_hub[0, k] = load
    return float((gain + rent * node.room[k]) * (1 + ROUNDING) - loss * (1 - ROUNDING))


@helper
def _choose(node: Node, work: Workspace) -> float:
    """The bound at these prices. Leaves the gain that opening must beat, and what closing falls back on."""
    bound, magnitude, count, ranking = node.fixed_cost, node.fixed_cost, 0, node.ranking
    for slot in range(node.free):
        bound, magnitude = bound + work.by_center[_PRICE, slot], magnitude + abs(work.by_center[_PRICE, slot])
    for rank in range(len(ranking)):
        k = ranking[rank]
        node.gain[k], node.rent[k], work.chosen[k] = -np.inf, 0, node.state[k] == OPEN
        if node.state[k] != CLOSED:
            node.gain[k] = _gain(node, work, k, 0.0)
            if work.by_hub[0, k] > node.room[k]:
                own = work.own_item[k]
                home = work.by_center[_DEMAND, work.item_slot[own]] if own >= 0 else 0.0
                node.rent[k] = _rent(work, k, max(node.room[k] - home, 0.0))
                node.gain[k] = _gain(node, work, k, node.rent[k])
        count += work.chosen[k]
        place = rank
        while place > 0 and node.gain[ranking[place - 1]] < node.gain[k]:
            ranking[place], place = ranking[place - 1], place - 1
        ranking[place] = k
    last_in, first_out = np.inf, -np.inf
    for k in ranking:
        if node.state[k] == UNDECIDED:
            if count < node.least_hubs or (count < node.most_hubs and node.gain[k] > 0):
                work.chosen[k], count, last_in = True, count + 1, node.gain[k]
            else:
                first_out = max(first_out, node.gain[k])
        if work.chosen[k]:
            bound -= node.gain[k]
    work.by_hub[1, 0] = last_in if count == node.most_hubs else min(last_in, 0.0)
    work.by_hub[1, 1] = first_out if count == node.least_hubs else max(first_out, 0.0)
    return float(bound - ROUNDING * magnitude)


@helper
def _move_prices(node: Node, work: Workspace, distance: float) -> bool:
    """A deflected subgradient step that aims to raise the bound by `distance`. False at the top."""
    by_center, slope = work.by_center, work.by_center[_SLOPE]
    for slot in range(node.free):
        slope[slot] = 1
    for k in range(len(node.state)):
        if not work.chosen[k]:
            continue
        rent, left, critical = node.rent[k], node.room[k], -1
        for item in range(work.hub_start[k], work.hub_start[k + 1]):
            slot, profit = work.item_slot[item], _profit(work, item, rent)
            noise = 1e-12 * rent * by_center[_DEMAND, slot]
            if (profit > noise) | (item == work.own_item[k]):
                slope[slot], left = slope[slot] - 1, left - by_center[_DEMAND, slot]
            elif (profit >= -noise) & (noise > 0):
                critical = slot
        if critical >= 0:
            slope[critical] -= min(max(left / by_center[_DEMAND, critical], 0.0), 1.0)
    length = 0.0
    for slot in range(node.free):
        direction = slope[slot] + _DEFLECTION * by_center[_DIRECTION, slot]
        edge = by_center[_CEILING if direction > 0 else _FLOOR, slot]
        by_center[_DIRECTION, slot] = direction = direction * (by_center[_PRICE, slot] != edge)
        length += direction * direction * by_center[_SIZE, slot]
    if not length > 0:
        return False
    for slot in range(node.free):
        price = (
            by_center[_PRICE, slot] + distance / length * by_center[_DIRECTION, slot] * by_center[_SIZE, slot]
        )
        by_center[_PRICE, slot] = min(max(price, by_center[_FLOOR, slot]), by_center[_CEILING, slot])
    return True


@helper
def _eliminate(terms: Relaxation, node: Node, work: Workspace, bound: float) -> None:
    """Rule out each hub and label that alone lifts the bound to the cutoff, and propose a design."""
    to_beat, fallback, gap = work.by_hub[1, 0], work.by_hub[1, 1], node.cutoff - bound
    for slot in range(node.free):
        work.by_center[_CHEAPEST, slot] = np.inf
        work.proposal[node.center[slot]] = node.hub[node.start[slot]]
    for k in range(len(node.state)):
        if node.state[k] == CLOSED:
            continue
        gain, rent = node.gain[k], node.rent[k]
        left = gap - (0.0 if work.chosen[k] else (to_beat - gain) * (1 - ROUNDING))
        if left <= 0:
            node.state[k] = CLOSED
        elif work.chosen[k] and (gain - fallback) * (1 - ROUNDING) >= gap:
            node.state[k] = OPEN
        for item in range(work.hub_start[k], work.hub_start[k + 1]):
            label, slot, is_own = work.kept[item], work.item_slot[item], item == work.own_item[k]
            loss = -_profit(work, item, rent)
            delay = terms.time_price * max(node.time[label] - node.earliest, 0.0)
            if ((0.0 if is_own else max(loss, 0.0)) + delay) * (1 - ROUNDING) >= left:
                node.alive[label] = False
            loss = -np.inf if is_own else loss
            if work.chosen[k] and loss < work.by_center[_CHEAPEST, slot]:
                work.by_center[_CHEAPEST, slot], work.proposal[node.center[slot]] = loss, k


@helper
def _share_slack(node: Node, work: Workspace, k: int, level: float) -> None:
    """Raise the profits at hub k, by the centers' sizes, until it gains `level`: Newton's method."""
    rent, first, end, own = node.rent[k], work.hub_start[k], work.hub_start[k + 1], work.own_item[k]
    wanted, rise, size = level + node.opening[k] - rent * node.room[k], -np.inf, work.by_center[_SIZE]
    for item in range(first, end):
        rise = max(rise, _profit(work, item, rent) / size[work.item_slot[item]])
    rise = max(-rise, 0.0)
    for _ in range(8):
        gain = slope = 0.0
        for item in range(first, end):
            profit = _profit(work, item, rent) + rise * size[work.item_slot[item]]
            if (profit >= -1e-12 * abs(rise) * size[work.item_slot[item]]) | (item == own):
                gain, slope = gain + profit, slope + size[work.item_slot[item]]
        if slope == 0 or abs(wanted - gain) <= 1e-6 * abs(wanted):
            break
        rise += (wanted - gain) / slope
    for item in range(first, end):
        profit = _profit(work, item, rent) + rise * size[work.item_slot[item]]
        node.surcharge[work.kept[item]] += profit if item == own else max(profit, 0.0)


@helper
def _set_surcharges(node: Node, work: Workspace) -> None:
    """Only with the slack of the hubs in them do the labels' costs show the messages where to go."""
    to_beat, fallback = work.by_hub[1, 0], work.by_hub[1, 1]
    level = (to_beat + max(fallback, to_beat - 0.01 * node.cutoff)) / 2
    for k in range(len(node.state)):
        for item in range(work.hub_start[k], work.hub_start[k + 1]):
            node.surcharge[work.kept[item]] = node.rent[k] * work.by_center[_DEMAND, work.item_slot[item]]
        if node.state[k] == UNDECIDED and abs(level) < np.inf:
            _share_slack(node, work, k, level)
    for slot in range(node.free):
        least = np.inf
        for label in range(node.start[slot], node.start[slot + 1]):
            least = min(least, node.cost[label] + node.surcharge[label])
        node.premium[slot] = work.by_center[_PRICE, slot] - least


@kernel
def locate(terms: Relaxation, node: Node, work: Workspace, steps: int) -> float:
    """Improve the prices for so many steps, and return their bound."""
    _list_by_hub(terms, node, work)
    price, best_price, best, idle = work.by_center[_PRICE], work.by_center[_BEST], -np.inf, 0
    is_last = False
    for step in range(steps + 1):
        bound, idle = _choose(node, work), idle + 1
        if is_last:
            break
        if bound > best or step == 0:
            best, idle = bound, 0
            for slot in range(node.free):
                best_price[slot] = price[slot]
        elif idle > _PATIENCE:
            node.step, idle = 0.6 * node.step, 0
        gap = node.cutoff - best
        is_last = step == steps - 1 or gap <= 0 or not _move_prices(node, work, node.step * gap)
        for slot in range(node.free * is_last):
            price[slot] = best_price[slot]
    node.bound = max(node.bound, bound)
    for i in range(len(node.design)):
        work.proposal[i] = node.design[i]
    _eliminate(terms, node, work, bound)
    _set_surcharges(node, work)
    return bound
