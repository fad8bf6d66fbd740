"""A plugin written against the release 0d01593. Never edit it."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

import hubopt


@dataclass
class Climber(hubopt.HubAlgorithm):
    """Uses the run alone."""

    steps: int = 20

    def search(self, run):
        designs = np.vstack([run.sample(4), run.opposite(run.sample(4))])
        run.evaluate(designs)
        for _ in range(self.steps):
            start = designs[0] if run.best is None else run.best
            run.evaluate(run.mutate(np.tile(start, (8, 1))))
            run.problem.evaluate(run.problem.encode(run.repair(wishes=np.full(len(start), -1))))
            yield
        run.improve(start, patience=5, evaluations=200)
        run.note("climbed")


class Enumerator(hubopt.HubAlgorithm):
    """Works from the arrays, and claims a proof."""

    def search(self, run):
        p, demand, capacity, home, required, allowed = run.problem.rules
        time_price, cost_price = run.problem.prices
        centers, hubs = allowed.shape
        rows, best, least = np.arange(centers), None, np.inf
        for design in map(np.array, product(range(hubs), repeat=centers)):
            used = np.unique(design)
            if len(used) != p or not allowed[rows, design].all() or required[used].sum() < required.sum():
                continue
            if (np.bincount(design, demand, hubs) > capacity).any():
                continue
            if any(home[k] >= 0 and design[home[k]] != k for k in used):
                continue
            times, costs = (trips(table, design) for table in (run.problem.times, run.problem.costs))
            value = time_price * times.max() + cost_price * costs.sum()
            if value < least:
                best, least = design, value
        if best is not None:
            run.evaluate(best)
        run.prove(run.best_value)
        yield


def trips(table, design):
    weight, collect, transfer, distribute = table
    rows = np.arange(len(design))
    return weight * (
        collect[rows, design][:, None] + transfer[np.ix_(design, design)] + distribute[rows, design]
    )


@dataclass
class Mutants(hubopt.Evolution):
    def offspring(self, run):
        return run.mutate(self.tournament(run, self.pop_size))


def read_points(path: Path):
    points = np.loadtxt(path)
    return hubopt.Instance.from_matrices(distance=np.linalg.norm(points[:, None] - points, axis=2))


@hubopt.hookimpl
def hubopt_algorithms():
    return [
        hubopt.AlgorithmSpec("climber", Climber, factors={"steps": (5, 10, 20)}),
        hubopt.AlgorithmSpec("enumerator", Enumerator, speed_affects_time=False),
        hubopt.AlgorithmSpec("mutants", Mutants, objectives=hubopt.OBJECTIVES),
    ]


@hubopt.hookimpl
def hubopt_readers():
    return [hubopt.ReaderSpec("points", read_points, suffixes=[".points"])]
