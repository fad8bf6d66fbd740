"""How well `hybrid` and `obbo` find good designs."""

import baselines
import numpy as np
from harness import heading, line
from problems import ANNEALED, OTHER_SUMS, OTHER_TIMES, SEEDS, Case, at_hand, carrier, families, library

import hubopt


def _hits(title, cases, seconds):
    heading(title, "instances", "problems", "hits", "fewest of a problem", "median s", "slowest hit s")
    for name, group in families(cases):
        hits = []
        for case in group:
            problem = case.problem()
            runs = [hubopt.solve(problem, seed=seed, seconds=seconds, target=case.target) for seed in SEEDS]
            hits.append([run.seconds for run in runs if run.value <= case.target])
        taken = np.concatenate(hits)
        share = f"{len(taken)} of {len(SEEDS) * len(group)}"
        line(
            name,
            len(group),
            share,
            min(map(len, hits)),
            *(np.percentile(taken, [50, 100]) if len(taken) else "--"),
        )


def hybrid():
    _hits("hybrid to the least worst time, 2 s", library("time") + at_hand(OTHER_TIMES), 2)
    _hits("hybrid to the published least cost, 5 s", library("cost", published=True) + at_hand(OTHER_SUMS), 5)


def spread():
    heading(
        "hybrid against best values of an annealer",
        "problem",
        "s",
        "better",
        "equal",
        "best",
        "median",
        "worst",
    )
    towns = Case("generated/towns-100x40.json", carrier(), 53887.254018)
    usa = Case("USA423", {"objective": "cost", "p": 5}, 385914064697.5)
    for case, seconds in (*((case, 10) for case in at_hand([*ANNEALED, towns])), (usa, 5)):
        problem = case.problem()
        changes = np.array(
            [hubopt.solve(problem, seed=seed, seconds=seconds).value / case.value - 1 for seed in SEEDS]
        )
        label = f"{case.label}, {problem.settings.objective}"
        ranges = (f"{change:+.3%}" for change in np.percentile(changes, [0, 50, 100]))
        line(label, seconds, (changes < -1e-6).sum(), (abs(changes) <= 1e-6).sum(), *ranges)


def stock_ga():
    heading("pymoo's stock GA in 20 s", "problem", "GA's value", "hybrid's median s to it", "slowest s")
    for case in at_hand([Case("AP200", {"objective": "time", "p": 5}), *ANNEALED[2:]]):
        problem = case.problem()
        value = baselines.stock_ga(problem, 20, seed=1)
        seconds = [hubopt.solve(problem, seed=seed, target=value, seconds=20).seconds for seed in SEEDS]
        line(f"{case.label}, {problem.settings.objective}", f"{value:,.1f}", np.median(seconds), max(seconds))


def obbo():
    heading(
        "obbo at its defaults",
        "instances",
        "problems",
        "optimal",
        "mean gap",
        "worst problem's mean",
        "worst",
    )
    for name, group in families(library("time", r"CAB25|AP[1-5][05]|AP(25|40)[LT]")):
        values = [
            [hubopt.solve(case.problem(), "obbo", seed=seed).value for seed in SEEDS[:3]] for case in group
        ]
        gaps = (np.array(values) / [[case.value] for case in group] - 1).clip(0)
        spans = (f"{gap:.2%}" for gap in (gaps.mean(), gaps.mean(axis=1).max(), gaps.max()))
        line(name, len(group), f"{(gaps < 1e-7).sum()} of {gaps.size}", *spans)
