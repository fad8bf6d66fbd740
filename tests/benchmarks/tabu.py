"""The tabu search of docs/plugins.md against `hybrid` and `obbo`: python tests/benchmarks/tabu.py"""

import re
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hubopt
from hubopt_obbo import OBBO

ROOT = Path(__file__).resolve().parents[2]
SECONDS, SEEDS = 1, range(1, 11)


def documented_tabu():
    page = (ROOT / "docs/plugins.md").read_text(encoding="utf-8")
    names = {"dataclass": dataclass, "hubopt": hubopt, "np": np}
    exec(
        re.search(r"@dataclass\nclass Tabu.*?(?=^check_algorithm)", page, re.DOTALL | re.MULTILINE)[0], names
    )
    return names["Tabu"](starts=10**9)


def problems():
    germany, drawn = hubopt.read(ROOT / "docs/examples/germany"), hubopt.generate(100, 40)
    points = np.random.default_rng(1).uniform(0, 1000, (200, 2))
    plane = hubopt.Instance.from_matrices(distance=np.linalg.norm(points[:, None] - points, axis=2))
    shared = {"trucks": "shared", "weights": "served", "time_price": 0}
    yield "the example, shared trucks, p=6", hubopt.HubProblem(germany, p=6, **shared)
    yield "200 random points, `cost`, p=5", hubopt.HubProblem(plane, p=5, objective="cost")
    yield "generated 100 × 40, `weighted`, p=10", hubopt.HubProblem(drawn, p=10)
    yield "generated 100 × 40, `time`, p=10", hubopt.HubProblem(drawn, p=10, objective="time")


def main():
    time.perf_counter = time.process_time  # So that other work on the machine takes nothing from a run.
    algorithms = (documented_tabu(), "hybrid", OBBO(generations=None))
    print("| Problem | `Tabu` | `hybrid` | `obbo` |\n|---|--:|--:|--:|")
    for name, problem in problems():
        values = np.array(
            [
                [
                    hubopt.solve(problem, algorithm, seed=seed, seconds=SECONDS, threads=1).value
                    for seed in SEEDS
                ]
                for algorithm in algorithms
            ]
        )
        gaps = values.mean(axis=1) / values.min() - 1
        print(f"| {name} | {' | '.join(f'{gap:.2%}' for gap in gaps)} |", flush=True)


if __name__ == "__main__":
    main()
