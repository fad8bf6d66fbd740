"""Proofs of optimality: CaDiCaL for the worst time, HiGHS for sums of trips."""

from collections.abc import Iterator

import hubopt

__all__ = ["Exact"]


class Exact(hubopt.HubAlgorithm):
    """Starts from local search. Stopped early, it leaves its best design and a valid bound."""

    def search(self, run: hubopt.Run) -> Iterator[None]:
        from hubopt_exact.proof import prove  # Loads the solvers.

        if run.problem.n_obj > 1:
            raise hubopt.InputError("exact does not handle problem.objective=pareto")
        yield from prove(run)


@hubopt.hookimpl
def hubopt_algorithms() -> list[hubopt.AlgorithmSpec]:
    return [hubopt.AlgorithmSpec("exact", Exact, description="proves the optimum, or bounds it when stopped")]
