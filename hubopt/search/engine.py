"""Evaluation and repair of whole populations: the bridge from NumPy to the kernels."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.feasibility import proof_of_infeasibility
from hubopt.model.network import Network
from hubopt.search import tables
from hubopt.search.bounds import summed_trips_bound, worst_trip_bound
from hubopt.search.kernels import curve, objective
from hubopt.search.kernels.allocation import Guide, Wishes
from hubopt.search.kernels.chance import streams
from hubopt.search.kernels.packing import Packing
from hubopt.search.kernels.repair import repair
from hubopt.search.kernels.walk_state import Terrain
from hubopt.search.scores import Scores
from hubopt.search.threads import over_rows


class Engine:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.rules = tables.rules_of(network)
        self.prices = tables.prices_of(network)
        self.shape: tuple[int, int] = self.rules.allowed.shape
        self.infeasibility = proof_of_infeasibility(network)
        settings = network.settings
        self.pareto = settings.objective == "pareto"
        self.has_curves = settings.speed_affects_time and settings.objective in ("weighted", "pareto")

    @cached_property
    def times(self) -> tables.Trips:
        return tables.times_of(self.network)

    @cached_property
    def costs(self) -> tables.Trips:
        return tables.costs_of(self.network)

    @cached_property
    def even_weights(self) -> bool:
        return bool(self.times.weight.min() == self.times.weight.max())

    @cached_property
    def guide(self) -> Guide:
        rules, trips = self.rules, self.costs if self.prices.cost else self.times
        sent, received = trips.weight.sum(axis=1), trips.weight.sum(axis=0)
        share = np.divide(sent, sent + received, out=np.full(len(sent), 0.5), where=sent + received > 0)
        nearness = share[:, None] * trips.collect + (1 - share[:, None]) * trips.distribute
        demand, usable = float(rules.demand.sum()), self.network.usable
        most_capacity = float(np.sort(np.minimum(rules.capacity[usable], demand))[-rules.p :].sum())
        transfer = np.empty((0, 0)) if self.prices.cost else trips.transfer
        return Guide(
            nearness, transfer, np.argsort(-rules.demand, kind="stable"), usable, demand, most_capacity
        )

    @cached_property
    def terrain(self) -> Terrain:
        return Terrain.of(
            self.rules,
            self.guide,
            self.times if self.prices.time else None,
            self.costs if self.prices.cost else None,
        )

    @cached_property
    def time_bound(self) -> float:
        return worst_trip_bound(self.times, self.rules.allowed)

    @cached_property
    def bound(self) -> float:
        if self.infeasibility or self.pareto:
            return np.inf if self.infeasibility else 0.0
        time, cost = self.prices
        return (time and time * self.time_bound) + (
            cost and cost * summed_trips_bound(self.costs, self.rules)
        )

    def as_designs(self, given: Any, lowest: int = 0) -> Ints:
        """Rows of hub positions, checked, since the kernels trust their indices."""
        designs, (centers, hubs) = np.atleast_2d(given), self.shape
        fits = designs.ndim == 2 and designs.shape[1] == centers and designs.dtype.kind in "iu"
        if not fits or (designs.size and (designs.min() < lowest or designs.max() >= hubs)):
            raise InputError(f"a design is a row of {centers} whole numbers from {lowest} to {hubs - 1}")
        return np.require(designs, np.int64, ["C", "W"])

    def evaluate(self, designs: Ints, threads: int | None = None) -> Scores:
        centers = self.shape[0]
        violation = self._each(objective.violations, self.rules, designs, centers, threads)
        if self.has_curves and not self.pareto:
            return Scores(self._best_on_curves(designs, threads), violation)
        time, cost = self.parts(designs, threads)
        value = (
            np.column_stack([time, cost])
            if self.pareto
            else self.prices.time * time + self.prices.cost * cost
        )
        return Scores(value, violation)

    def parts(self, designs: Ints, threads: int | None = None) -> tuple[Floats, Floats]:
        """The worst of `times` and the sum of `costs`; zero where the objective lacks one."""
        centers = self.shape[0]
        time, cost = np.zeros((2, len(designs)))
        if self.prices.time and self.even_weights:
            time = self._each(objective.worst_even_trips, self.times, designs, 8 * centers, threads)
        elif self.prices.time:
            table = self.times, self._heaviest
            time = self._each(objective.worst_trips, table, designs, centers**2 // 4, threads)
        if self.prices.cost:
            cost = self._each(objective.summed_trips, self.costs, designs, centers**2, threads)
        return time, cost

    def curves(self) -> Callable[[Ints], Floats]:
        """A function from a design to its rows of (deadline, litres), which the next call overwrites."""
        times, lengths, fleet = self.times, self.costs, self._fleet
        steps = curve.Steps.sized(fleet)
        return lambda design: steps.curve[: curve.trace_curve(times, lengths, fleet, design, steps)]

    def repair(
        self,
        wished: Ints | Bools,
        random: np.random.Generator,
        threads: int | None = None,
        flipped: bool = False,
    ) -> Ints:
        """Designs from rows of hub positions, or from an n × h matrix of bits each."""
        if self.infeasibility:
            raise InputError(f"no feasible design exists: {self.infeasibility}")
        out, seeds = np.empty(wished.shape[:2], np.int64), streams(random, len(wished))
        no_bits, no_hubs, guide = np.empty((0, 0, 0), bool), np.empty((0, 0), np.int64), self.guide

        def work(rows: slice) -> None:
            given: Any = wished[rows]
            wishes = Wishes(given, no_hubs, False) if wished.ndim == 3 else Wishes(no_bits, given, flipped)
            repair(self.rules, guide, wishes, seeds[rows], Packing.sized(self.rules), out[rows])

        over_rows(work, len(out), 4 * self.shape[0] * self.rules.p, threads)
        return out

    @cached_property
    def _heaviest(self) -> Floats:
        return np.asarray(self.times.weight.max(axis=1))

    @cached_property
    def _fleet(self) -> curve.Fleet:
        return curve.Fleet.of(self.network)

    def _each(
        self, kernel: Callable[..., None], table: Any, designs: Ints, operations: int, threads: int | None
    ) -> Floats:
        out = np.empty(len(designs))

        def work(rows: slice) -> None:
            kernel(table, designs[rows], objective.Groups.sized(*self.shape), out[rows])

        over_rows(work, len(designs), operations, threads)
        return out

    def _best_on_curves(self, designs: Ints, threads: int | None) -> Floats:
        out = np.empty(len(designs))

        def work(rows: slice) -> None:
            curve_of = self.curves()
            for row in range(rows.start, rows.stop):
                deadlines, litres = curve_of(designs[row]).T
                out[row] = (self.prices.time * deadlines + self.prices.cost * litres).min()

        over_rows(work, len(designs), 20 * self.shape[0] ** 2, threads)
        return out
