"""A sum over all pairs of centers, kept as a table of what every center would cost on every slot."""

import numpy as np

from hubopt.model.checks import Floats
from hubopt.model.tables import Trips
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local.solution import Memory, Solution
from hubopt.search.kernels.struct import Struct


class PairSum(Struct):
    """Where a problem has no such sum, the tables have no rows."""

    flow_out: Floats  # [i, j], with a zero diagonal
    flow_in: Floats  # [j, i]
    access: Floats  # [k, i]: the cost of center i on hub k, wherever the others are
    between: Floats
    sent: Floats  # [slot, i]: the flow from center i to that slot's centers
    received: Floats
    price: Floats  # [slot, i]: what center i would cost on that slot
    total: Floats  # one number

    @staticmethod
    def constants(trips: Trips | None) -> dict[str, Floats]:
        if trips is None:
            return dict.fromkeys(("flow_out", "flow_in", "access", "between"), np.empty((0, 0)))
        flow, access = trips.weight.copy(), trips.access().T.copy()
        np.fill_diagonal(flow, 0)
        return {"flow_out": flow, "flow_in": flow.T.copy(), "access": access, "between": trips.transfer}

    @classmethod
    def of(cls, constants: dict[str, Floats], memory: Memory) -> "PairSum":
        sent, received, price = memory.take(
            3, memory.slots if len(constants["access"]) else 0, memory.centers
        )
        return cls(**constants, sent=sent, received=received, price=price, total=memory.take(1))


@inline
def price_of(pairs: PairSum, i: int, slot: int) -> float:
    return float(pairs.price[slot, i]) if len(pairs.price) else 0.0


@inline
def pair_cost(pairs: PairSum, i: int, k: int, j: int, m: int) -> float:
    """Of the two transfers between center i on hub k and center j on hub m."""
    if len(pairs.price) == 0:
        return 0.0
    return float(pairs.flow_out[i, j] * pairs.between[k, m] + pairs.flow_in[i, j] * pairs.between[m, k])


@helper
def _add_flows(pairs: PairSum, j: int, slot: int, sign: float) -> None:
    sent, received, to_j, from_j = pairs.sent[slot], pairs.received[slot], pairs.flow_in[j], pairs.flow_out[j]
    for i in range(len(sent)):
        sent[i] += sign * to_j[i]
        received[i] += sign * from_j[i]


@helper
def _reprice(pairs: PairSum, solution: Solution, sent: Floats, received: Floats, old: int, new: int) -> None:
    """Follow flows whose far end went from hub `old` to hub `new`."""
    between = pairs.between
    for slot in range(len(solution.hub)):
        k, price = solution.hub[slot], pairs.price[slot]
        there, back = between[k, new] - between[k, old], between[new, k] - between[old, k]
        for i in range(len(price)):
            price[i] += sent[i] * there + received[i] * back


@helper
def price_hub(pairs: PairSum, solution: Solution, k: int, price: Floats) -> None:
    for i in range(len(price)):
        price[i] = pairs.access[k, i]
    for slot in range(len(solution.hub)):
        there, back = pairs.between[k, solution.hub[slot]], pairs.between[solution.hub[slot], k]
        sent, received = pairs.sent[slot], pairs.received[slot]
        for i in range(len(price)):
            price[i] += sent[i] * there + received[i] * back


@helper
def _add_up(pairs: PairSum, solution: Solution) -> None:
    """Each transfer is in the price of both its ends, and each access cost in one."""
    total = 0.0
    for i in range(len(solution.slot)):
        total += pairs.price[solution.slot[i], i] + pairs.access[solution.hub[solution.slot[i]], i]
    pairs.total[0] = total / 2


@helper
def after_reassignment(pairs: PairSum, solution: Solution, j: int, old_slot: int) -> None:
    if len(pairs.price):
        slot, hub = solution.slot[j], solution.hub
        pairs.total[0] += pairs.price[slot, j] - pairs.price[old_slot, j]
        _add_flows(pairs, j, old_slot, -1.0)
        _add_flows(pairs, j, slot, 1.0)
        _reprice(pairs, solution, pairs.flow_in[j], pairs.flow_out[j], hub[old_slot], hub[slot])


@helper
def after_relocation(pairs: PairSum, solution: Solution, slot: int, old_hub: int) -> None:
    if len(pairs.price):
        _reprice(pairs, solution, pairs.sent[slot], pairs.received[slot], old_hub, solution.hub[slot])
        price_hub(pairs, solution, solution.hub[slot], pairs.price[slot])
        _add_up(pairs, solution)


@helper
def fill(pairs: PairSum, solution: Solution) -> None:
    """From tables of zeros."""
    if len(pairs.price):
        for j in range(len(solution.slot)):
            _add_flows(pairs, j, solution.slot[j], 1.0)
        for slot in range(len(solution.hub)):
            price_hub(pairs, solution, solution.hub[slot], pairs.price[slot])
        _add_up(pairs, solution)
