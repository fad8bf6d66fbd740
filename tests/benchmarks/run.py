"""The figures of docs/benchmarks.md: `python tests/benchmarks/run.py [PART ...]`, on idle Linux."""

import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path

import baselines
import numpy as np
from harness import clustered, heading, instance, line, row, rows

import hubopt

SEEDS = range(1, 11)


def family(known):
    if known.kind == "published":
        return "AP 10 to 50, cost"
    if known.capacities:
        return "AP with capacities"
    if known.file.startswith("ap/") and known.settings["discount"] != 0.75:
        return f"{known.file}, discount {known.settings['discount']}"
    size = len(instance(known.file).centers)
    return (
        f"AP {size if size > 50 else '10 to 50'}"
        if known.file.startswith("ap/")
        else f"{known.file}, {known.settings['weights']}"
    )


def families(chosen):
    return [(name, list(group)) for name, group in groupby(sorted(chosen, key=family), family)]


def hybrid():
    heading(
        "hybrid to the optimum, 2 s, 10 seeds",
        "instances",
        "rows",
        "hits",
        "fewest hits in a row",
        "median s",
        "slowest hit s",
    )
    for name, group in families(known for known in rows() if known.kind != "baseline"):
        runs = [
            [hubopt.solve(known.problem(), seed=seed, seconds=2, target=known.target) for seed in SEEDS]
            for known in group
        ]
        hits = [
            [run.seconds for run in of_row if run.stopped_by != "seconds" and run.value <= known.target]
            for known, of_row in zip(group, runs, strict=True)
        ]
        seconds = np.concatenate(hits)
        line(
            name,
            len(group),
            f"{len(seconds)} of {10 * len(group)}",
            min(map(len, hits)),
            np.median(seconds),
            seconds.max(),
        )


def annealer():
    heading(
        "hybrid against a plain annealer's values, 10 s, 10 seeds",
        "instance",
        "annealer",
        "better",
        "equal",
        "best",
        "median",
        "worst",
    )
    for known in (known for known in rows() if known.kind == "baseline"):
        changes = np.array(
            [hubopt.solve(known.problem(), seed=seed, seconds=10).value / known.value - 1 for seed in SEEDS]
        )
        spread = (f"{change:+.3%}" for change in np.percentile(changes, [0, 50, 100]))
        line(known.label, f"{known.value:,}", (changes < -1e-6).sum(), (abs(changes) <= 1e-6).sum(), *spread)


def exact():
    heading("exact to a proof, 60 s, 10 seeds", "instances", "rows", "proved", "median s", "slowest s")
    for name, group in families(known for known in rows() if known.kind == "proved"):
        runs = [
            (known, hubopt.solve(known.problem(), "exact", seed=seed, seconds=60))
            for known in group
            for seed in SEEDS
        ]
        assert all(
            abs(run.value - known.value) <= known.target - known.value
            for known, run in runs
            if run.status == "optimal"
        )
        seconds = [run.seconds for _, run in runs]
        line(
            name,
            len(group),
            f"{sum(run.status == 'optimal' for _, run in runs)} of {len(runs)}",
            np.median(seconds),
            max(seconds),
        )
    runs = [
        hubopt.solve(hubopt.HubProblem(hubopt.generate(15, 10, seed)), "exact", seconds=60) for seed in SEEDS
    ]
    seconds = [run.seconds for run in runs]
    line(
        "generated 15x10, weighted, p=3",
        10,
        f"{sum(run.status == 'optimal' for run in runs)} of 10",
        np.median(seconds),
        max(seconds),
    )


def reach():
    heading("exact on larger problems, 60 s", "instance", "status", "value", "bound", "gap", "s")
    problems = {
        f"{file}, time, p={p}": hubopt.HubProblem(
            instance(f"large/{file}.txt"), p=p, objective="time", weights="all"
        )
        for file in ("500IIIi", "USA423")
        for p in (3, 5)
    }
    problems["AP50, cost, p=5"] = row("50.3 cost all p=5").problem()
    for name, problem in problems.items():
        run = hubopt.solve(problem, "exact", seconds=60)
        line(name, run.status, f"{run.value:,.2f}", f"{run.bound:,.2f}", f"{run.gap:.2%}", run.seconds)


def rivals():
    heading(
        "pymoo's stock GA in 20 s",
        "instance",
        "GA's value",
        "hybrid's median s to it",
        "slowest s",
        "times faster",
    )
    for known in map(row, ("200.3 time all p=5 discount=0.75", "280x300.* time", "280x300.* weighted")):
        value = baselines.stock_ga(known.problem(), 20, seed=1)
        seconds = [
            hubopt.solve(known.problem(), seed=seed, target=value, seconds=20).seconds for seed in SEEDS
        ]
        line(known.label, f"{value:,.1f}", np.median(seconds), max(seconds), round(20 / np.median(seconds)))
    heading("The radius MILP on HiGHS, 60 s", "instance", "MILP s", "exact s", "times faster")
    for known in map(
        row,
        (
            "CAB25.txt time all p=3 discount=0.6",
            "25.3 time all p=3",
            "40.3 time all p=4",
            "50.3 time all p=4",
            "100.3 time all p=4",
        ),
    ):
        seconds, value = baselines.radius_milp(known.problem(), 60)
        run, over = hubopt.solve(known.problem(), "exact"), "over " * (value is None)
        assert value is None or abs(value / run.value - 1) < 1e-5
        line(known.label, f"{over}{seconds:.3g}", run.seconds, f"{over}{seconds / run.seconds:.0f}")


def obbo():
    heading(
        "obbo at its defaults, 10 seeds",
        "instances",
        "rows",
        "optimal",
        "mean gap",
        "worst row's mean",
        "worst gap",
    )
    small = (known for known in rows() if known.kind == "proved" and known.file.startswith(("ap/", "cab/")))
    for name, group in families(known for known in small if len(instance(known.file).centers) <= 50):
        gaps = np.array(
            [
                [hubopt.solve(known.problem(), "obbo", seed=seed).value / known.value - 1 for seed in SEEDS]
                for known in group
            ]
        ).clip(0)
        line(
            name,
            len(group),
            f"{(gaps < 1e-7).sum()} of {gaps.size}",
            *(f"{gap:.2%}" for gap in (gaps.mean(), gaps.mean(axis=1).max(), gaps.max())),
        )


def _megabytes():
    # getrusage would report the peak of the parent process too.
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) >> 10


def _in_own_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _throughput(threads):
    problem = row("280x300.* weighted").problem()
    result, value = hubopt.solve(problem, "obbo", threads=threads), baselines.numpy_objective(problem)
    designs, began = hubopt.Run(problem, np.random.default_rng(1)).sample(1000), time.perf_counter()
    values = [value(design) for design in designs]
    plain, ours = len(values) / (time.perf_counter() - began), result.evaluations / result.seconds
    return threads, result.seconds, round(ours), round(plain), ours / plain, _megabytes()


def speed():
    heading(
        "obbo's whole loop on 280x300, p=50",
        "threads",
        "s",
        "evaluations/s",
        "NumPy objective/s",
        "times",
        "peak MB",
    )
    for threads in (1, 2):
        line(*_in_own_process(_throughput, threads))
    heading("Commands, median of 5", "command", "s")
    for arguments in ("algorithm=obbo problem.p=5", "--help"):
        seconds = []
        for _ in range(5):
            with tempfile.TemporaryDirectory() as folder:
                began = time.perf_counter()
                subprocess.run(
                    [sys.executable, "-m", "hubopt", *arguments.split()],
                    cwd=folder,
                    check=True,
                    capture_output=True,
                )
                seconds.append(time.perf_counter() - began)
        line(f"`python -m hubopt {arguments}`", np.median(seconds))


def _at_size(size, objective, seconds):
    problem = hubopt.HubProblem(clustered(size), p=20, objective=objective)
    result, run = (
        hubopt.solve(problem, seconds=seconds),
        hubopt.Run(problem, np.random.default_rng(1), threads=1),
    )
    designs = run.sample(100)
    began = run.seconds
    run.evaluate(designs)
    per_evaluation, memory = 10 * (run.seconds - began), _megabytes()
    rival = baselines.stock_ga(problem, seconds / 3, seed=1) / result.value - 1
    return size, objective, seconds, f"{result.gap:.1%}", f"{rival:+.1%}", per_evaluation, memory


def scale():
    heading(
        "hybrid with p=20",
        "centers",
        "objective",
        "s",
        "gap to the bound",
        "stock GA in a third of the time",
        "ms an evaluation",
        "peak MB",
    )
    for case in ((500, "weighted", 6), (1000, "weighted", 15), (2000, "weighted", 60), (2000, "time", 60)):
        line(*_in_own_process(_at_size, *case))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, obbo, hybrid, annealer, exact, reach, rivals, scale)}
    # Loads every kernel and solver, so that no measured run pays for it.
    hubopt.solve(hubopt.HubProblem(hubopt.generate(8, 5)), "exact")
    for name in sys.argv[1:] or parts:
        parts[name]()
