"""The current design, whose hubs sit in slots, and its overloads."""

import math
from typing import Any

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.tables import Tables
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.struct import Struct


class Memory:
    """Hands out views of one buffer, so that a single copy saves or restores all that moves change."""

    def __init__(self, centers: int, candidates: int, slots: int) -> None:
        self.centers, self.slots = centers, slots
        self._words, self._used = np.zeros(16 * (slots + 1) * (centers + slots) + candidates, np.int64), 0

    def take(self, *shape: int, dtype: Any = np.float64) -> Any:
        start, self._used = self._used, self._used + math.prod(shape)
        return self._words[start : self._used].view(dtype).reshape(shape)

    def taken(self) -> Ints:
        return self._words[: self._used]


class Solution(Struct):
    """A slot that serves no center is closed. It keeps some hub, so that every table stays true."""

    demand: Floats
    capacity: Floats
    home: Ints
    required: Bools
    opening: Floats
    least_hubs: int
    most_hubs: int
    overload_step: float  # for being overloaded at all
    slot: Ints  # of each center
    hub: Ints  # of each slot
    served: Ints  # how many centers each slot has
    slot_of: Ints  # of each candidate, when it last had one
    load: Floats

    @classmethod
    def of(cls, tables: Tables, memory: Memory) -> "Solution":
        rules = tables.rules
        sizes = {
            "slot": memory.centers,
            "hub": memory.slots,
            "served": memory.slots,
            "slot_of": len(rules.home),
        }
        return cls(
            demand=rules.demand,
            capacity=rules.capacity,
            home=rules.home,
            required=rules.required,
            opening=tables.opening,
            least_hubs=tables.least_hubs,
            most_hubs=rules.p,
            overload_step=0.3 * rules.demand.mean(),
            load=memory.take(memory.slots),
            **{name: memory.take(size, dtype=np.int64) for name, size in sizes.items()},
        )


@inline
def overload(solution: Solution, slot: int, added: float) -> float:
    excess = solution.load[slot] + added - solution.capacity[solution.hub[slot]]
    return float(excess + solution.overload_step) if excess > 0 else 0.0


@helper
def total_overload(solution: Solution) -> float:
    total = 0.0
    for slot in range(len(solution.hub)):
        total += overload(solution, slot, 0.0)
    return total


@inline
def is_hub(solution: Solution, i: int) -> bool:
    """An open hub serves itself, so its own center cannot move."""
    return bool(solution.home[solution.hub[solution.slot[i]]] == i)


@inline
def is_open(solution: Solution, k: int) -> bool:
    return bool(solution.hub[solution.slot_of[k]] == k and solution.served[solution.slot_of[k]] > 0)


@helper
def count_hubs(solution: Solution) -> int:
    count = 0
    for slot in range(len(solution.hub)):
        count += solution.served[slot] > 0
    return count


@inline
def opening_cost(solution: Solution) -> float:
    total = 0.0
    for slot in range(len(solution.hub)):
        total += solution.opening[solution.hub[slot]] if solution.served[slot] else 0.0
    return total


@helper
def read_design(solution: Solution, design: Ints) -> None:
    """Into tables of zeros."""
    used = 0
    for i in range(len(design)):
        k = design[i]
        if not is_open(solution, k):
            solution.slot_of[k], solution.hub[used] = used, k
            used += 1
        slot = solution.slot[i] = solution.slot_of[k]
        solution.served[slot] += 1
        solution.load[slot] += solution.demand[i]


@helper
def write_design(solution: Solution, design: Ints) -> None:
    for i in range(len(design)):
        design[i] = solution.hub[solution.slot[i]]
