"""The runs of experiment=paper_small and paper_large on one core, without Hydra's cost for each job.

python tests/benchmarks/paper.py FOLDER small|large RUNS [OBJECTIVE]
hubopt task=compare runs=FOLDER
"""

import sys
from itertools import product
from pathlib import Path

import hubopt
from hubopt.model.generator import PAPER_SIZES

EVALUATIONS = 30_000
NUMBERS = {"small": range(1, 31), "large": range(31, 42)}


def main(folder, size, runs, objective="weighted"):
    jobs = list(product(("obbo", "bbo", "ga"), range(1, int(runs) + 1)))
    if size == "small":
        jobs.append(("exact", 1))
    for number in NUMBERS[size]:
        centers, hubs, p = PAPER_SIZES[number - 1]
        problem = hubopt.HubProblem(hubopt.generate(centers, hubs), p=p, objective=objective)
        for position, (algorithm, seed) in enumerate(jobs):
            path = Path(folder, str(number), str(position), "result.json")
            result = hubopt.solve(problem, algorithm, seed=seed, evaluations=EVALUATIONS, threads=1)
            hubopt.write_result(result, path)
        print(f"problem {number} done", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
