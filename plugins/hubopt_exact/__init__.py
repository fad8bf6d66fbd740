"""Proofs of optimality: by thresholds for the worst time, and by hubopt's branch and bound for the rest."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, Self

import hubopt

__all__ = ["Exact"]


class Exact(hubopt.HubAlgorithm):
    """Starts from local search. Stopped early, it leaves its best design and a valid bound."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        import_module("hubopt_exact.proof")  # Loads the solver before a run's clock starts.
        return super().__new__(cls)

    def search(self, run: hubopt.Run) -> Iterator[None]:
        from hubopt_exact.proof import prove

        yield from prove(run)


@hubopt.hookimpl
def hubopt_algorithms() -> list[hubopt.AlgorithmSpec]:
    description = "proves the optimum or the whole front, or bounds it when stopped"
    return [hubopt.AlgorithmSpec("exact", Exact, objectives=hubopt.OBJECTIVES, description=description)]
