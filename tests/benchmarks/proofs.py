"""How soon `exact` proves an optimum, beside textbook MILPs."""

import os
import re
import subprocess
import sys

import baselines
import numpy as np
from harness import heading, in_own_process, line, megabytes
from problems import (
    OTHER_SUMS,
    OTHER_TIMES,
    TIME,
    Case,
    at_hand,
    carrier,
    families,
    library,
    with_share_of_time,
)

import hubopt


def _proved(case, seconds):
    run = hubopt.solve(case.problem(), "exact", seconds=seconds)
    if case.value and run.status == "optimal":
        assert abs(run.value - case.value) <= case.target - case.value, case
    return run


def _by_family(title, cases):
    heading(title, "instances", "problems", "proved", "median s", "slowest s")
    for name, group in families(cases):
        runs = [_proved(case, 60) for case in group]
        proved = sum(run.status == "optimal" for run in runs)
        line(name, len(group), proved, *np.percentile([run.seconds for run in runs], [50, 100]))


def _reach(label, run):
    line(label, run.status, f"{run.value:,.2f}", f"{run.gap:.2%}", run.seconds)


def times():
    _by_family("exact on worst times, 60 s", library("time") + at_hand(OTHER_TIMES))
    heading("The radius MILP on HiGHS, 60 s", "problem", "MILP s", "exact s")
    for case in (Case(name, TIME | {"p": 4}) for name in ("AP25", "AP50", "AP100")):
        seconds, value = baselines.radius_milp(case.problem(), 60)
        run = _proved(case, 60)
        assert value is None or abs(value / run.value - 1) < 1e-5
        line(case.label, "over " * (value is None) + f"{seconds:.3g}", run.seconds)


def hard_times():
    heading("exact on hard worst times", "problem", "status", "value", "gap", "s")
    for name, p, discount, seconds in (
        ("AP50T", 5, 0.75, 20),
        ("AP100T", 5, 0.75, 20),
        ("AP200T", 6, 0.75, 20),
        ("cab/CAB100.txt", 8, 0.4, 20),
        ("USA423", 5, 0.75, 20),
        ("large/500IIIi.txt", 3, 0.75, 60),
    ):
        for case in at_hand([Case(name, TIME | {"p": p, "discount": discount})]):
            _reach(case.label, _proved(case, seconds))


def _with_memory(case):
    run = _proved(case, 120)
    return case.label, run.status, run.seconds, megabytes()


def _prototype(case):
    """HUBOPT_PROTOTYPE may name another prover, which takes a file, p and the optimum."""
    if not (script := os.environ.get("HUBOPT_PROTOTYPE")):
        return "-"
    file = f"{os.environ['HUBOPT_DATA']}/ap/{case.name.removeprefix('AP')}.3"
    command = [sys.executable, script, file, str(case.settings["p"]), str(case.value)]
    return re.search(r"proved in (\S+) s", subprocess.check_output(command, text=True))[1]


def sums():
    _by_family("exact on cost, 60 s", library("cost"))
    heading("exact on the published large problems", "problem", "status", "s", "peak MB", "prototype s")
    for case in library("cost", r"AP[12]00.*", published=True) + at_hand(OTHER_SUMS):
        line(
            *in_own_process(_with_memory, case), _prototype(case) if case.name in ("AP100", "AP200") else "-"
        )
    heading("The flow MILP on HiGHS, 60 s", "problem", "MILP s", "exact s")
    for case in (case for case in library("cost", "AP(20|25|40|50)") if case.settings["p"] == 4):
        seconds, value = baselines.flow_milp(case.problem(), 60)
        assert value is None or abs(value / case.value - 1) < 1e-5
        line(case.label, "over " * (value is None) + f"{seconds:.3g}", _proved(case, 60).seconds)


def weighted():
    heading(
        "exact, 60 s: seconds or gap by time's share of the value", "network", "fuel", "10%", "50%", "90%"
    )
    scaled = {"p": 5, "distance_scale": 0.001}
    networks = [Case("germany", {"p": 4}), Case("AP50", scaled), Case("tables/turkey.xlsx", {"p": 5})]
    for case in at_hand([*networks, Case("AP100", scaled)]):
        served = case._replace(settings=case.settings | {"objective": "fuel", "weights": "served"})
        runs = [
            _proved(each, 60) for each in (served, *(with_share_of_time(served, s) for s in (0.1, 0.5, 0.9)))
        ]
        line(case.label, *(run.seconds if run.status == "optimal" else f"{run.gap:.2%}" for run in runs))
    front = _proved(Case("germany", {"p": 4, "objective": "pareto", "weights": "served"}), 60)
    print(f"\nThe front of germany, p=4: {front.status}, {len(front.front)} points, {front.seconds:.2g} s")
    runs = [
        hubopt.solve(hubopt.HubProblem(hubopt.generate(15, 10, seed)), "exact", seconds=60)
        for seed in range(1, 11)
    ]
    proved, slowest = sum(run.status == "optimal" for run in runs), max(run.seconds for run in runs)
    print(f"Generated 15 x 10: {proved} of 10 proved, the slowest in {slowest:.2g} s")


def carriers():
    heading("exact under problem=carrier, 60 s", "problem", "status", "value", "gap", "s")
    towns = "generated/towns-100x40.json"
    for name, changes in (
        ("germany", {}),
        ("germany", {"opening_cost": 20000, "deadline": 14}),
        (towns, {"p": 5}),
        (towns, {}),
    ):
        for case in at_hand([Case(name, carrier(**changes))]):
            _reach(case.label + ", 14 h" * ("deadline" in changes), _proved(case, 60))
