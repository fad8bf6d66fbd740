"""Simulated annealing, as an example of a hubopt plugin."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import hubopt


@dataclass
class Annealing(hubopt.HubAlgorithm):
    """Several chains side by side. A heat of 0.01 often accepts a design that is 1% worse."""

    steps: int = 1000
    chains: int = 16
    first_heat: float = 0.01
    last_heat: float = 0.0001

    def search(self, run: hubopt.Run) -> Iterator[None]:
        designs = run.sample(self.chains)
        value, violation = run.evaluate(designs)
        for heat in np.geomspace(self.first_heat, self.last_heat, self.steps):
            neighbours = run.mutate(designs)
            new_value, new_violation = run.evaluate(neighbours)
            tolerated = value * (1 + heat * run.random.exponential(size=self.chains))
            accept = np.where(new_violation == violation, new_value <= tolerated, new_violation < violation)
            designs[accept] = neighbours[accept]
            value[accept], violation[accept] = new_value[accept], new_violation[accept]
            yield


@hubopt.hookimpl
def hubopt_algorithms() -> list[hubopt.AlgorithmSpec]:
    factors = {"steps": (100, 300, 1000), "chains": (4, 16, 64), "first_heat": (0.001, 0.01, 0.1)}
    return [hubopt.AlgorithmSpec("annealing", Annealing, factors=factors, description="simulated annealing")]
