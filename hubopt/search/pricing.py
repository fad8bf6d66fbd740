"""The scores that moves would give a design, for a plugin's own local search."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import NO_TRUNKS, Trips, Trunks
from hubopt.search.kernels import neighbours
from hubopt.search.kernels.neighbours import Moves
from hubopt.search.record import Record
from hubopt.search.scores import Scores
from hubopt.search.variation import relocated


class Pricing:
    def __init__(self, record: Record) -> None:
        self._record, self._engine, self._tables = record, record.engine, record.engine.tables
        sums = {"costs": self._tables.costs, "routes": self._tables.routes}
        self._access = {name: trips.access() for name, trips in sums.items() if trips}

    def reassignments(self, design: Ints, centers: Any, hubs: Any) -> Scores:
        centers, hubs = _positions(
            centers=(centers, self._engine.centers), hubs=(hubs, self._engine.candidates)
        )

        def designs(rows: Any) -> Ints:
            moved = np.tile(design, (len(centers[rows]), 1))
            moved[np.arange(len(moved)), centers[rows]] = hubs[rows]
            return moved

        time = np.zeros(len(hubs))
        if times := self._tables.times:
            everyone, present = np.arange(len(design)), np.empty(len(design))
            neighbours.worst_trips_of(times, design, everyone, design, present)
            neighbours.worst_trips_of(times, design, centers, hubs, time)
            np.maximum(time, present.max(), out=time)
            # Only moving an end of a worst trip can shorten it.
            rows = present[centers] >= present.max() * (1 - 1e-14)
            time[rows] = self._engine.worst_times(designs(rows), 1)
        return self._scores(self._moves(design, hubs, hubs, centers), time, designs)

    def relocations(self, design: Ints, old: Any, new: Any) -> Scores:
        old, new = _positions(old=(old, self._engine.candidates), new=(new, self._engine.candidates))
        is_open, home = np.bincount(design, minlength=self._engine.candidates) > 0, self._tables.rules.home
        if not is_open[old].all() or is_open[new].any():
            raise InputError(
                "a relocation takes an old hub that the design uses, and a new one that it does not"
            )

        def designs(rows: Any) -> Ints:
            return relocated(design, old[rows], new[rows], home)

        time = self._engine.worst_times(designs(...), 1) if self._tables.times else np.zeros(len(new))
        return self._scores(self._moves(design, old, new, home[new]), time, designs)

    def _moves(self, design: Ints, replaced: Ints, hubs: Ints, centers: Ints) -> Moves:
        used = np.flatnonzero(np.bincount(design))
        slots = np.full(self._engine.candidates, len(used))
        slots[used] = np.arange(len(used))
        return Moves(
            slot_of=slots[design], hub_of=np.append(used, 0), slot=slots[replaced], hub=hubs, center=centers
        )

    def _scores(self, moves: Moves, time: Floats, designs: Callable[[Any], Ints]) -> Scores:
        tables, record = self._tables, self._record
        if tables.speeds:
            return record.evaluate(designs(...))
        record.check()
        record.evaluations += min(1 + math.ceil(len(time) / self._engine.centers), record.evaluations_left)
        violation, cost = np.empty((2, len(time)))
        sums = np.zeros((len(moves.hub_of), 3))
        neighbours.hubs_after(moves, tables.rules, tables.least_hubs, tables.opening, sums, violation, cost)
        if tables.costs:
            cost += tables.cost_price * _summed(moves, tables.costs, self._access["costs"], tables.trunks)
        if tables.routes:
            violation += _summed(moves, tables.routes, self._access["routes"], None)
        if tables.extra_costs or tables.extra_constraints:
            moved = designs(...)
            cost += sum(extra(moved) for extra in tables.extra_costs)
            violation += sum(extra(moved) for extra in tables.extra_constraints)
        return self._engine.scores(time, cost, violation)


def _summed(moves: Moves, trips: Trips, access: Floats, trunks: Trunks | None) -> Floats:
    slots, out = len(moves.hub_of), np.empty(len(moves.hub))
    space = np.zeros((2, slots, len(access))), np.zeros((2, slots, slots))
    neighbours.summed_trips_after(moves, trips, access, trunks or NO_TRUNKS, *space, out)
    return out


def _positions(**given: tuple[Any, int]) -> list[Ints]:
    """Flat, of one length, and checked, since the kernels trust their indices."""
    try:
        arrays = np.broadcast_arrays(*(positions for positions, _ in given.values()))
    except ValueError:
        raise InputError(f"{' and '.join(given)} need shapes that NumPy can broadcast together") from None
    for (name, (_, count)), array in zip(given.items(), arrays, strict=True):
        if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= count):
            raise InputError(f"{name} must be whole numbers from 0 to {count - 1}")
    return [np.array(array, np.int64, order="C").ravel() for array in arrays]
