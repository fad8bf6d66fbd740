"""The base of an algorithm that is written as one loop, and is a pymoo Algorithm all the same."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.termination import NoTermination

from hubopt.errors import InputError
from hubopt.model.checks import Ints
from hubopt.search.limits import Stopped
from hubopt.search.problem import HubProblem, check_not_overridden
from hubopt.search.record import Record, active_record
from hubopt.search.run import Run
from hubopt.search.scores import Scores
from hubopt.search.termination import with_termination


class HubAlgorithm(Algorithm):
    """Subclass it as a dataclass, whose fields are the config, and write `search`."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        # A dataclass's own __init__ never calls that of its base.
        self: Self = super().__new__(cls)
        Algorithm.__init__(self)
        return self

    def __init__(self) -> None:
        pass

    def search(self, run: Run) -> Iterator[None]:
        """Evaluate designs through `run`, yield after each iteration, and return when done."""
        raise NotImplementedError(f"{type(self).__name__} needs a search method")

    def setup(
        self, problem: HubProblem, verbose: bool = False, progress: bool = False, **kwargs: Any
    ) -> Self:
        if not isinstance(problem, HubProblem):
            raise InputError(f"{type(self).__name__} needs a HubProblem, not {type(problem).__name__}")
        check_not_overridden(problem)
        if verbose and self.output is None:  # type: ignore[has-type]
            from pymoo.util.display.multi import MultiObjectiveOutput
            from pymoo.util.display.single import SingleObjectiveOutput

            self.output = MultiObjectiveOutput() if problem.n_obj > 1 else SingleObjectiveOutput()
        kwargs["termination"] = kwargs.get("termination") or self.termination or self._own_termination()
        super().setup(problem, verbose, progress, **kwargs)
        self._observed = (
            "evaluator" in kwargs or type(self.evaluator) is not Evaluator or self.evaluator.callback
        )
        self._record = record = active_record(problem.engine) or Record(problem.engine, self.random_state)
        self._run, record.limits = Run.on(problem, record), with_termination(record.limits, self.termination)
        self._iterations: Iterator[None] | None = None
        return self

    def next(self) -> None:
        """One iteration, without pymoo's object for each design, which costs more than evaluating it."""
        if self._observed:
            super().next()
            return
        if not self.is_initialized:  # type: ignore[has-type]
            self._initialize()
            self.is_initialized = True
        self._iterate()
        if self.archive is not None:  # type: ignore[has-type]
            self.archive = self.archive.add(self._newcomers())  # type: ignore[has-type]
        self._post_advance()
        if not self.has_next():
            self.finalize()

    @property
    def opt(self) -> Population:
        """The best design or the front, built when pymoo asks for it."""
        run = self._run
        points, designs = run.front if run.best is None else (np.array([run.best_value]), [run.best])
        if not designs:
            return self._least_infeasible()
        return self._individuals(np.array(designs), Scores(points, np.zeros(len(designs))))

    @opt.setter
    def opt(self, value: Any) -> None:
        pass

    @property
    def pop(self) -> Population:
        return self.opt

    @pop.setter
    def pop(self, value: Any) -> None:
        pass

    def _own_termination(self) -> Any:
        return NoTermination()

    def _least_infeasible(self) -> Population:
        """No bit is set: pymoo's displays need an individual."""
        figures = {"F": np.full((1, self.problem.n_obj), np.inf), "G": np.ones((1, 1))}
        return Population.new(X=np.zeros((1, self.problem.n_var), bool), **figures)

    def _newcomers(self) -> Population:
        return self.opt

    def _individuals(self, designs: Ints, scores: Scores) -> Population:
        values, violations = scores.value.reshape(len(designs), -1), scores.violation[:, None]
        return Population.new(X=self.problem.encode(designs), F=values, G=violations)

    def _iterate(self) -> None:
        try:
            self._iterations = self._iterations or iter(self.search(self._run) or ())
            next(self._iterations)
            self._run.check()
        except (StopIteration, Stopped):
            self.termination.terminate()
        self.evaluator.n_eval = self._run.evaluations

    def _initialize_infill(self) -> Population:
        return self._infill()

    def _infill(self) -> Population:
        raise InputError(
            f"{type(self).__name__} evaluates its own designs, so it takes neither ask() nor evaluator=; "
            "step it with next()"
        )

    def _initialize_advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self._advance(infills)

    def _advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self._iterate()

    def _set_optimum(self) -> None:
        pass

    def __getstate__(self) -> dict[str, Any]:
        """A generator cannot be copied, which pymoo does to save a history."""
        return {**vars(self), "_iterations": None}
