"""Evaluation and repair of whole populations: the bridge from NumPy to the kernels."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.feasibility import proof_of_infeasibility
from hubopt.model.formulation import Formulation
from hubopt.model.tables import Trips
from hubopt.search.bounds import summed_trips_bound, worst_trip_bound
from hubopt.search.kernels import curve, objective
from hubopt.search.kernels.local.search import SearchFactory
from hubopt.search.kernels.randomness import streams
from hubopt.search.kernels.repair.assignment import Preferences
from hubopt.search.kernels.repair.location import repair
from hubopt.search.kernels.repair.packing import Packing
from hubopt.search.scores import Scores
from hubopt.search.threads import over_rows


class Engine:
    """It never changes, so any number of runs can share it."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.tables, self.is_front = formulation, formulation.tables, formulation.is_front
        self.centers, self.candidates = self.tables.rules.allowed.shape
        self.infeasibility = proof_of_infeasibility(formulation.network)
        self._of_thread = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.formulation,)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Engine":
        return self

    @cached_property
    def nearness(self) -> Floats:
        """Each center's mean leg to and from each candidate."""
        trips = self.tables.costs or self.tables.times or self.formulation.time.trips
        sent, received = trips.weight.sum(axis=1), trips.weight.sum(axis=0)
        share = np.divide(sent, sent + received, out=np.full(len(sent), 0.5), where=sent + received > 0)
        return np.asarray(share[:, None] * trips.collect + (1 - share[:, None]) * trips.distribute)

    @cached_property
    def searches(self) -> SearchFactory:
        return SearchFactory(self.tables, self.nearness)

    @cached_property
    def time_bound(self) -> float:
        return worst_trip_bound(self.tables.times, self.tables.rules.allowed) if self.tables.times else 0.0

    @cached_property
    def bound(self) -> float:
        if self.infeasibility or self.is_front:
            return np.inf if self.infeasibility else 0.0
        tables = self.tables
        cost = summed_trips_bound(tables.costs, tables.rules) if tables.costs else 0.0
        return tables.time_price * self.time_bound + tables.cost_price * cost

    def as_designs(self, given: Any, lowest: int = 0) -> Ints:
        """Rows of hub positions, checked, since the kernels trust their indices."""
        designs, centers, hubs = np.atleast_2d(given), self.centers, self.candidates
        fits = designs.ndim == 2 and designs.shape[1] == centers and designs.dtype.kind in "iu"
        if not fits or (designs.size and (designs.min() < lowest or designs.max() >= hubs)):
            raise InputError(f"a design is a row of {centers} whole numbers from {lowest} to {hubs - 1}")
        return np.require(designs, np.int64, ["C", "W"])

    def evaluate(self, designs: Ints, threads: int | None = None) -> Scores:
        tables = self.tables
        violation = self._each(objective.violations, tables.rules, designs, self.centers, threads)
        if tables.speeds and not self.is_front:
            return Scores(self._best_on_curves(designs, threads), violation)
        time, cost = self.parts(designs, threads)
        if self.is_front:
            return Scores(np.column_stack([time, cost]), violation)
        return Scores(tables.time_price * time + tables.cost_price * cost, violation)

    def parts(self, designs: Ints, threads: int | None = None) -> tuple[Floats, Floats]:
        """The worst of `times` and the sum of `costs`; zero where the objective lacks one."""
        times, costs, centers = self.tables.times, self.tables.costs, self.centers
        time, cost = np.zeros((2, len(designs)))
        if times and self._heaviest is None:
            time = self._each(objective.worst_even_trips, times, designs, 8 * centers, threads)
        elif times:
            time = self._each(
                objective.worst_trips, (times, self._heaviest), designs, centers**2 // 4, threads
            )
        if costs:
            cost = self._each(objective.summed_trips, costs, designs, centers**2, threads)
        return time, cost

    def curves(self) -> Callable[[Ints], Floats]:
        """A function from a design to its rows of (deadline, litres), which the next call overwrites."""
        times, lengths, speeds = self.tables.times, self.tables.costs, self.tables.speeds
        assert times and lengths and speeds
        steps = curve.Steps.sized(speeds)
        return lambda design: steps.curve[: curve.trace_curve(times, lengths, speeds, design, steps)]

    def repair(
        self, wishes: Ints | Bools, random: np.random.Generator, threads: int | None, flipped: bool = False
    ) -> Ints:
        """Designs from rows of hub positions, or from an n × h matrix of bits each."""
        if self.infeasibility:
            raise InputError(f"no feasible design exists: {self.infeasibility}")
        out, seeds = np.empty(wishes.shape[:2], np.int64), streams(random, len(wishes))
        no_bits, no_hubs, nearness = np.empty((0, 0, 0), bool), np.empty((0, 0), np.int64), self.nearness

        def work(rows: slice) -> None:
            given: Any = wishes[rows]
            bits, hubs = (given, no_hubs) if wishes.ndim == 3 else (no_bits, given)
            if not hasattr(self._of_thread, "packing"):
                self._of_thread.packing = Packing.of(self.tables, nearness)
            repair(self._of_thread.packing, Preferences(bits, hubs, flipped), seeds[rows], out[rows])

        over_rows(work, len(out), 4 * self.centers * self.tables.rules.p, threads)
        return out

    @cached_property
    def _heaviest(self) -> Floats | None:
        """Each origin's greatest weight, or None if all weights are equal."""
        assert isinstance(self.tables.times, Trips)
        weight = self.tables.times.weight
        return None if weight.min() == weight.max() else np.asarray(weight.max(axis=1))

    def _each(
        self, kernel: Callable[..., None], table: Any, designs: Ints, operations: int, threads: int | None
    ) -> Floats:
        out = np.empty(len(designs))

        def work(rows: slice) -> None:
            kernel(table, designs[rows], objective.Groups.sized(self.centers, self.candidates), out[rows])

        over_rows(work, len(designs), operations, threads)
        return out

    def _best_on_curves(self, designs: Ints, threads: int | None) -> Floats:
        out = np.empty(len(designs))

        def work(rows: slice) -> None:
            curve_of = self.curves()
            for row in range(rows.start, rows.stop):
                deadlines, litres = curve_of(designs[row]).T
                out[row] = (self.tables.time_price * deadlines + self.tables.cost_price * litres).min()

        over_rows(work, len(designs), 20 * self.centers**2, threads)
        return out
