"""pymoo's own NSGA-II with hubopt's repair: the pattern for wrapping any binary pymoo algorithm."""

from typing import Any

import hubopt

__all__ = ["nsga2"]


def nsga2(
    pop_size: int = 100,
    generations: int | None = 250,
    crossover_rate: float = 0.9,
    mutation_rate: float = 0.9,
) -> Any:
    # pymoo's algorithms load SciPy, which would slow the start of every command.
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.termination.max_gen import MaximumGenerationTermination

    hubopt.Evolution(pop_size=pop_size, generations=generations)  # Checks both.
    for name, rate in (("crossover_rate", crossover_rate), ("mutation_rate", mutation_rate)):
        if not isinstance(rate, int | float) or not 0 <= rate <= 1:
            raise hubopt.InputError(f"{name} must be a number from 0 to 1, not {rate!r}")
    algorithm = NSGA2(
        pop_size=pop_size,
        sampling=hubopt.HubSampling(),
        crossover=TwoPointCrossover(prob=crossover_rate),
        mutation=BitflipMutation(prob=mutation_rate),
        repair=hubopt.HubRepair(),
        # On a small network it would mate a hundred times a generation, for designs that do not exist.
        eliminate_duplicates=False,
    )
    algorithm.termination = MaximumGenerationTermination(generations)
    return algorithm


@hubopt.hookimpl
def hubopt_algorithms() -> list[hubopt.AlgorithmSpec]:
    factors = {
        "generations": (100, 250, 400),
        "pop_size": (50, 150, 250),
        "crossover_rate": (0.6, 0.75, 0.9),
        "mutation_rate": (0.3, 0.6, 0.9),
    }
    description = "pymoo's NSGA-II with hubopt's repair"
    return [
        hubopt.AlgorithmSpec(
            "nsga2", nsga2, objectives=hubopt.OBJECTIVES, factors=factors, description=description
        )
    ]
