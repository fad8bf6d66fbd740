"""What an algorithm works with. It counts evaluations, keeps the best designs and enforces the limits."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hubopt.errors import PluginError
from hubopt.model.checks import TOLERANCE, Floats, Ints
from hubopt.model.result import Step
from hubopt.search.archive import Archive
from hubopt.search.limits import Limits, Stopped
from hubopt.search.problem import HubProblem
from hubopt.search.scores import Scores
from hubopt.search.variation import mutated_wishes, random_wishes

if TYPE_CHECKING:
    from hubopt.search.local_search import LocalSearch

# About a tenth of a second, so that limits are noticed within a large population.
_TRIPS_BETWEEN_CHECKS = 100_000_000


class Run:
    """A design here is a row with the position of each center's hub, and `designs` are rows of them.

    Whatever is evaluated can become the result. When a limit is reached, the next call of
    `evaluate`, `improve` or `check` ends the search. Draw all random numbers from `random`.
    """

    def __init__(
        self,
        problem: HubProblem,
        random: np.random.Generator,
        limits: Limits | None = None,
        threads: int | None = None,
    ) -> None:
        from hubopt.search.kernels.compiler import clock  # Loads numba.

        self.problem, self.random, self.limits = problem, random, limits or Limits()
        self.evaluations = self.improved_after = 0
        self.best: Ints | None = None
        self.best_value = math.inf
        self._engine, self._threads, self._clock = problem._engine, threads, clock
        self._start: Ints | None = None
        self._proved = 0.0
        self._archive = Archive()
        self._history: list[Step] = []
        self._notes: list[str] = []
        self._stopped_by: str | None = None
        self._listener: Callable[[], None] | None = None
        self._share_done = 0.0
        self._began = clock()

    @property
    def seconds(self) -> float:
        """Since the start, without compiling."""
        return self._clock() - self._began

    @property
    def bound(self) -> float:
        """No feasible design has a lower value. It is infinite once none is proved to exist."""
        return max(self._proved, self._engine.bound)

    @property
    def solved(self) -> bool:
        """Whether the best design is proved optimal, or the problem infeasible."""
        return not self._engine.pareto and self.best_value * (1 - TOLERANCE) <= self.bound

    def sample(self, count: int) -> Ints:
        """Random repaired designs. The first sample begins with the design that the user gave."""
        rules = self._engine.rules
        wishes = random_wishes(count, self._engine.guide.usable, len(rules.demand), rules.p, self.random)
        if self._start is not None and count:
            wishes[0], self._start = self._start, None
        return self.repair(wishes)

    def repair(self, wishes: Any) -> Ints:
        """Feasible designs that follow the wishes where they can. A wish of -1 leaves the hub free."""
        return self._engine.repair(self._engine.as_designs(wishes, lowest=-1), self.random, self._threads)

    def mutate(self, designs: Any) -> Ints:
        """Each design with one center moved to another candidate hub, and repaired."""
        engine = self._engine
        return self.repair(
            mutated_wishes(engine.as_designs(designs), engine.guide.usable, engine.rules.home, self.random)
        )

    def opposite(self, designs: Any) -> Ints:
        """Each design with every bit flipped, and repaired."""
        return self._engine.repair(self._engine.as_designs(designs), self.random, self._threads, flipped=True)

    def evaluate(self, designs: Any) -> Scores:
        designs = self._engine.as_designs(designs)
        return self._evaluate(designs, np.zeros(len(designs)))

    def improve(self, design: Any, patience: int = 0, evaluations: float = math.inf) -> Ints:
        """The design after local search, which ends after `patience` fruitless kicks or about `evaluations`.

        A trial move costs 1/n of an evaluation, and counts so. Under `pareto` each call heads for a
        random part of the front.
        """
        return self._local_search.improve(self.repair(design)[0], int(patience), evaluations)

    def prove(self, bound: float) -> None:
        """Declare that no feasible design has a lower value; with infinity, that none exists."""
        if bound > self.bound:
            self._proved = float(bound)
            self._record()

    def note(self, text: str) -> None:
        """Add a line to the summary."""
        if text not in self._notes:
            self._notes.append(text)

    def check(self) -> None:
        """End the search here if a limit is reached. Call it during long work that evaluates nothing."""
        if self._listener:
            self._listener()
        limits = self.limits
        for cause, reached in (
            ("target", limits.target is not None and self.best_value <= limits.target * (1 + TOLERANCE)),
            ("evaluations", limits.evaluations is not None and self.evaluations >= limits.evaluations),
            ("seconds", limits.seconds is not None and self.seconds >= limits.seconds),
        ):
            if reached and not self._stopped_by:
                self._stopped_by = cause
        if self._stopped_by:
            raise Stopped

    @cached_property
    def _local_search(self) -> "LocalSearch":
        from hubopt.search.local_search import LocalSearch

        return LocalSearch(self)

    def _evaluate(self, designs: Ints, malformed: Floats) -> Scores:
        trips = self._engine.shape[0] ** 2 * (30 if self._engine.has_curves else 1)
        parts: list[Scores] = []
        done = 0
        while done < len(designs) or not parts:
            if self.evaluations:  # However short the limit, a run tries for one design.
                self.check()
            left = (self.limits.evaluations or 2**62) - self.evaluations
            rows = slice(done, done + max(1, min(left, _TRIPS_BETWEEN_CHECKS // trips)))
            value, violation = self._engine.evaluate(designs[rows], self._threads)
            parts.append(Scores(value, np.maximum(violation, malformed[rows])))
            self._count(designs[rows], parts[-1])
            done = rows.stop
        return parts[0] if len(parts) == 1 else Scores(*map(np.concatenate, zip(*parts, strict=True)))

    def _count(self, designs: Ints, scores: Scores) -> None:
        self.evaluations += len(designs)
        feasible = scores.violation == 0
        if feasible.any() and self._keep(designs[feasible], scores.value[feasible]):
            self.improved_after = self.evaluations
            self._record()

    def _keep(self, designs: Ints, values: Floats) -> bool:
        """True if one of these feasible designs is the best so far, or joins the front."""
        if self._engine.pareto and self._engine.has_curves:
            curve_of = self._engine.curves()
            return sum(self._archive.add(curve_of(design), design[None]) for design in designs) > 0
        if self._engine.pareto:
            return self._archive.add(values, designs)
        if values.min() >= self.best_value:
            return False
        self.best, self.best_value = designs[values.argmin()].copy(), float(values.min())
        return True

    def _record(self) -> None:
        self._check_bound(self.best_value)
        self._history.append(self._step())

    def _check_bound(self, value: float) -> None:
        if self.bound > value * (1 + TOLERANCE):
            claim = "that no design exists" if self.bound == math.inf else f"a bound of {self.bound:.12g}"
            raise PluginError(f"the algorithm claimed {claim}, but a design has the value {value:.12g}")

    def _step(self) -> Step:
        if self._engine.pareto:
            least = self._archive.points.min(axis=0).tolist() if len(self._archive.points) else []
            return Step(self.seconds, self.evaluations, None, None, *least)
        bound = min(self.bound, self.best_value)
        value = None if self.best is None else self.best_value
        return Step(self.seconds, self.evaluations, value, bound if bound < math.inf else None)
