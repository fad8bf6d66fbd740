"""The moves. Each changes the solution and tells every term."""

from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local import lateness, pair_sum
from hubopt.search.kernels.local.search import Search
from hubopt.search.kernels.local.solution import read_design


@helper
def place(search: Search, i: int, slot: int) -> None:
    """Put center i, which is removed from the lateness, on a slot."""
    solution = search.solution
    old, solution.slot[i] = solution.slot[i], slot
    if old != slot:
        solution.load[old] -= solution.demand[i]
        solution.load[slot] += solution.demand[i]
        solution.served[old] -= 1
        solution.served[slot] += 1
        pair_sum.after_reassignment(search.costs, solution, i, old)
    lateness.insert(search.times, solution, i)


@helper
def reassign(search: Search, i: int, slot: int) -> None:
    lateness.remove(search.times, search.solution, i)
    place(search, i, slot)


@inline
def relocate(search: Search, slot: int, k: int) -> None:
    """Put hub k in a slot whose centers are all removed from the lateness."""
    solution = search.solution
    old, solution.hub[slot] = solution.hub[slot], k
    solution.slot_of[old], solution.slot_of[k] = -1, slot
    pair_sum.after_relocation(search.costs, solution, slot, old)
    if len(search.times.onward):
        lateness.after_relocation(search.times, solution, slot)


@inline
def start_from_current(search: Search, target: float) -> None:
    for word in range(len(search.state)):
        search.state[word] = 0
    read_design(search.solution, search.current)
    pair_sum.fill(search.costs, search.solution)
    lateness.retarget(search.times, search.solution, target)
