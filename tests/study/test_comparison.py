import json
import shutil

import numpy as np
import pytest

import hubopt
from hubopt.formats.job_json import write_job
from hubopt.study.comparison.outputs import write_plots, write_tables
from hubopt.study.comparison.plots import best_so_far
from hubopt.study.folders import tally
from study.support import rows_of


def test_summary_and_deviation_from_the_proved_optimum(runs):
    for seed, value in enumerate([101, 103, 108]):
        runs.add("ga", value, seed=seed, seconds=seed)
    assert runs.table("summary", "best", "mean", "worst", "seconds", "optimum") == [(101, 104, 108, 1, None)]
    runs.add("exact", 100, status="optimal")
    assert runs.table("summary", "best deviation %", "mean deviation %") == [(1, 4), (0, 0)]
    assert runs.table("overview", "best is optimal") == [("0 of 1",), ("1 of 1",)]
    assert runs.compare().warnings == []


def test_optimal_is_said_only_of_all_runs(runs):
    runs.add("exact", 100, status="optimal")
    assert runs.table("summary", "status", "proved") == [("optimal", 1)]
    runs.add("exact", 101, seed=2)
    assert runs.table("summary", "status", "proved") == [("feasible", 1)]


def test_never_pairs_other_instances_or_settings(runs):
    for seed in range(3):
        runs.add("ga", 10, seed=seed)
        runs.add("obbo", 9, seed=seed, instance="b")
        runs.add("bbo", 8, seed=seed, settings={"fuel": {"gravity": 1.6, "vehicles": {}}})
    comparison = runs.compare()
    assert len({case.label for case in comparison.cases}) == 3
    assert comparison.tables["tests"].rows == comparison.tables["tests_by_problem"].rows == []


def test_a_renamed_instance_and_70_point_0_are_the_same_problem(runs):
    runs.add("ga", 10, settings={"reference_kmh": 70})
    runs.add("obbo", 9, name="copy", settings={"reference_kmh": 70.0})
    assert runs.table("summary", "problem") == [("net p=3",)] * 2


def test_config_and_limits_tell_contenders_apart(runs):
    for size in (10, 20):
        runs.add("ga", 10, config={"pop_size": size, "parents": 3})
        runs.add("obbo", 10, stop={"evaluations": size})
        runs.add("bbo", 10, instance=str(size), stop={"seconds": size})
    names = {name for (name,) in runs.table("summary", "algorithm")}
    assert names == {"ga pop_size=10", "ga pop_size=20", "bbo"} | {
        f"obbo stop.evaluations={n}" for n in (10, 20)
    }


def test_tests_across_problems_are_corrected_within_a_measure(runs):
    for number in range(8):
        for algorithm, factor in (("obbo", 1), ("ga", 1.1), ("bbo", 1)):
            runs.add(algorithm, (number + 1) * factor, instance=str(number))
    rows = runs.table(
        "tests", "measure", "first", "second", "wins", "Wilcoxon p", "Wilcoxon p Holm", "better"
    )
    assert rows[:3] == [
        ("best value", "obbo", "ga", 8, 2 / 256, 6 / 256, "obbo"),
        ("best value", "obbo", "bbo", 0, 1, 1, "not shown"),
        ("best value", "ga", "bbo", 0, 2 / 256, 6 / 256, "bbo"),
    ]


def test_fronts_are_measured_in_one_box(runs):
    for seed in range(7):
        runs.add("ga", front=[(5, 10), (10, 5)], seed=seed)
        runs.add("obbo", front=[(0, 10), (10, 0)], seed=seed, status="optimal")
    means = [mean for (mean,) in runs.table("summary", "mean")]
    assert means == pytest.approx([2.5**0.5, 0.11, 0.5**0.5, 0.21])
    assert runs.table("tests_by_problem", "measure", "losses", "better") == [
        ("MOCV", 7, "obbo"),
        ("hypervolume", 7, "obbo"),
    ]


@pytest.mark.parametrize(
    ("first", "second", "warning"),
    [
        ({"stop": {"seconds": 1}}, {}, "ga has stop.seconds=1, obbo has no limit"),
        ({"evaluations": 200}, {}, "ga made 200, obbo made 100 evaluations"),
        ({"evaluations": 200, "stopped_by": "seconds"}, {"stopped_by": "seconds"}, None),
        ({"evaluations": 1, "status": "optimal"}, {}, None),
        ({"status": "optimal"}, {"value": 9}, "a proof is contradicted"),
        ({}, {"value": None}, "1 of obbo"),
    ],
)
def test_warnings(runs, first, second, warning):
    runs.add("ga", 10, **first)
    runs.add("obbo", **{"value": 10, **second})
    assert [warning in line for line in runs.compare().warnings] == ([True] if warning else [])


def test_every_job_is_counted_and_only_whole_runs_are_compared(runs):
    shutil.copytree(runs.add("ga", 10), runs.root / "copy")
    runs.add("ga", status="infeasible", instance="b")
    runs.add("ga", seed=2)
    runs.add("ga", 1, seed=3, stopped_by="interrupt")
    runs.add(None, 1)
    runs.add("ga", "text", seed=4, history=[])
    (runs.add("ga", 1, seed=5) / "result.json").write_text('{"format": "hubopt-res')
    write_job(runs.add("ga", 1, seed=6), "failed", [], error="out of memory")
    write_job(runs.add("ga", 1, seed=7), "unfinished", [])
    (runs.root / "loop").symlink_to(runs.root)
    comparison = runs.compare()
    assert tally(comparison.jobs) == (
        "10 jobs: 2 feasible, 1 infeasible, 1 unknown, "
        "1 finished, 1 interrupted, 1 unfinished, 1 failed, 2 damaged"
    )
    assert runs.table("summary", "status", "runs", "best") == [("feasible", 2, 10), ("infeasible", 1, None)]
    assert all(text in "".join(comparison.warnings) for text in ("out of memory", "repeating", "'text'"))


def test_nothing_to_compare(runs):
    write_job(runs.root / "0", "failed", [], error="no such file")
    with pytest.raises(hubopt.InputError, match="1 failed; the first cause: no such file"):
        runs.compare()


def test_sensitivity_varies_one_setting_at_a_time(runs):
    for p, discount, value in ((10, 0.5, 7), (2, 0.5, 9), (2, 1, 12)):
        runs.add("ga", value, settings={"p": p, "discount": discount})
    assert runs.table("sensitivity", "parameter", "other settings", "level", "value") == [
        *(("p", "discount=0.5", 2, 9), ("p", "discount=0.5", 10, 7)),
        *(("discount", "p=2", 0.5, 9), ("discount", "p=2", 1, 12)),
    ]


def test_convergence_holds_the_best_so_far(runs):
    runs.add("ga", 4)
    curve = best_so_far(
        runs.compare().cases[0].solved[0], "value", "evaluations", np.array([9, 10, 49, 50, 99])
    )
    assert curve.tolist() == [np.inf, 8, 8, 4, 4]


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_every_file(runs, tmp_path):
    name, out = r"=1+1 $\bad{$ a_b|c", tmp_path / "out"
    for p in (2, 3):
        for size in (name, "_"):
            runs.add("ga", p, name=name, settings={"p": p}, config={"size": size})
    write_tables(out, runs.compare())
    write_plots(out, runs.compare())
    assert f"'{name} p=2" == rows_of(out / "summary.csv")[0]["problem"]
    assert r"| =1+1 \$\\bad{\$ a_b\|c p=2 |" in (out / "summary.md").read_text()
    assert r"=1+1 \$\textbackslash{}bad\{\$ a\_b\textbar{}c p=2 &" in (out / "summary.tex").read_text()
    plots = {
        "convergence",
        "convergence_seconds",
        "boxes",
        "time_to_target",
        "performance_profiles",
        "sensitivity",
    }
    assert {path.stem for path in out.glob("*.png")} == {path.stem for path in out.glob("*.pdf")} == plots

    shutil.rmtree(runs.root)
    runs.add("ga", status="infeasible")
    write_tables(out, runs.compare())
    write_plots(out, runs.compare())
    assert {path.stem for path in out.iterdir()} == {"runs", "summary", "overview", "notes"}


def test_a_front_of_money_is_measured_in_money(runs):
    for name, costs in (("ga", (9, 8)), ("obbo", (2, 1))):
        front = [{"max_time": time, "litres": 5, "front_value": cost} for time, cost in enumerate(costs)]
        path = runs.add(name, front=[(0, 0)], settings={"front": "money"}) / "result.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | {"front": front}))
    (case,) = runs.compare().cases
    assert case.scores("obbo", "hypervolume")[1] > case.scores("ga", "hypervolume")[1]
    assert (case.against_time, case.solved[0].figures["litres"]) == ("cost", 5)


def test_factors_that_come_with_an_objective_do_not_lengthen_labels(runs):
    runs.add("ga", 1)
    runs.add("ga", 1, settings={"objective": "cost", "collection": 3})
    assert runs.table("summary", "problem") == [("net p=3 objective=time",), ("net p=3 objective=cost",)]
    runs.add("ga", 1, settings={"objective": "cost", "collection": 4})
    assert runs.table("summary", "problem")[-1] == ("net p=3 collection=4 objective=cost",)
