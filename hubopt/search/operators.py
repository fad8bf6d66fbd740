"""The operators with which any binary pymoo algorithm can search a HubProblem."""

from typing import Any

import numpy as np
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from hubopt.model.checks import Bools
from hubopt.search.problem import HubProblem, as_matrices
from hubopt.search.record import Record, active_record
from hubopt.search.run import Run


class HubRepair(Repair):
    """Turns any bits into a feasible design, following the set bits wherever it can.

    A feasible design stays as it is. Where tight capacities defeat it, the constraint value says so.
    """

    def _do(self, problem: HubProblem, X: Any, random_state: Any = None, **kwargs: Any) -> Bools:  # noqa: N803
        # pymoo does not always pass its generator on, and an unseeded one would spoil the seed.
        random = random_state or np.random.default_rng(0)
        threads = record.threads if (record := active_record(problem.engine)) else None
        return problem.encode(problem.engine.repair(as_matrices(problem, X), random, threads))


class HubSampling(Sampling):
    """Random repaired designs, led by the run's starting design if it has one."""

    def _do(
        self, problem: HubProblem, n_samples: int, *args: Any, random_state: Any = None, **kwargs: Any
    ) -> Bools:
        record = active_record(problem.engine) or Record(problem.engine, np.random.default_rng(random_state))
        return problem.encode(Run.on(problem, record).sample(n_samples))
