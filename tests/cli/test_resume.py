"""Several sweeps into one folder."""

import json
import shutil
from pathlib import Path

import pytest

from hubopt.study.comparison.outputs import compare
from hubopt.study.comparison.runs import load_runs
from hubopt.study.folders import job_folders
from study.support import SMALL, rows_of

QUICK = ("-m", *SMALL, "stop.evaluations=60")
RELEASED = Path(__file__).parents[1] / "formats/released/1"


def results(folder="out"):
    return {path.parent.name: path.read_text() for path in Path(folder).glob("*/result.json")}


def test_a_second_sweep_sets_the_first_aside(here):
    here(*QUICK, "algorithm=ga", "seed=1,2,3")
    first = results()
    Path("out/mine.txt").write_text("mine")
    here(*QUICK, "algorithm=ga", out="out/inner")
    here(*QUICK, "algorithm=gaa", ok=False)
    assert results() == first
    done = here(*QUICK, "algorithm=obbo")
    assert str(Path("out/earlier-1")) in done.stderr
    assert "1 job: 1 feasible" in done.stdout
    assert (results("out/earlier-1"), list(results()), list(results("out/inner"))) == (first, ["0"], ["0"])
    assert Path("out/mine.txt").exists()
    assert "which it reads" in here(*QUICK, "design=out/0", ok=False).stderr
    assert here("task=compare", "runs=out", out="tables").stdout.startswith("2 jobs")


@pytest.mark.parametrize("subdir", ["${hydra.job.num}", "${algorithm.name}-${seed}"])
def test_resuming_adds_seeds_and_algorithms(here, subdir):
    sweep = (*QUICK, f"hydra.sweep.subdir='{subdir}'", "resume=true")
    here(*sweep, "algorithm=ga", "seed=1,2")
    first = results()
    done = here(*sweep, "seed=range(3)", "algorithm=obbo,ga", "problem.discount=0.75", "threads=1")
    assert "has 2 of 6 jobs; 4 to run" in done.stderr
    assert "6 jobs: 6 feasible" in done.stdout
    assert first.items() < results().items()
    jobs = sorted((run["algorithm"], run["seed"]) for run in map(json.loads, results().values()))
    assert jobs == [(name, seed) for name in ("ga", "obbo") for seed in range(3)]


@pytest.mark.parametrize(
    "change", ["problem.seed=2", "problem.p=3", "algorithm.pop_size=9", "stop.seconds=99", "design=out/0"]
)
def test_another_setting_is_another_job(here, change):
    here(*QUICK, "algorithm=ga")
    assert "1 to run" in here(*QUICK, "algorithm=ga", change, "resume=true").stderr
    assert "0 to run" in here(*QUICK, "algorithm=ga", change, "resume=true").stderr
    assert sorted(results()) == ["0", "1"]


def test_a_file_is_known_by_its_content(here):
    sweep = ("-m", "problem=file", "problem.p=2", "algorithm=ga", "stop.evaluations=60", "resume=true")
    shutil.copy(RELEASED / "instance.json", "a.json")
    here(*sweep, "problem.path=a.json")
    content = json.loads(Path("a.json").read_text())
    Path("b.json").write_text(json.dumps(content))
    assert "0 to run" in here(*sweep, "problem.path=b.json").stderr
    content["flow"][0][1] += 1
    Path("a.json").write_text(json.dumps(content))
    assert "1 to run" in here(*sweep, "problem.path=a.json").stderr


def test_a_damaged_job_is_kept_and_run_again(here):
    here(*QUICK, "algorithm=ga", "seed=1,2")
    Path("out/0/result.json").write_text("{")
    assert "2 jobs: 2 feasible" in here(*QUICK, "algorithm=ga", "seed=1,2", "resume=true").stdout
    assert results("out/earlier-1") == {"0": "{"}


def test_what_cannot_be_resumed_or_kept_apart_is_refused(here):
    assert "needs hydra.sweep.dir" in here("-m", "resume=true", out=None, ok=False).stderr
    assert "goes with a sweep" in here("resume=true", ok=False).stderr
    assert "two jobs would share" in here("-m", "seed=1,2", "hydra.sweep.subdir=a", ok=False).stderr


def test_a_key_goes_to_the_algorithms_that_have_it(here):
    keys = ("algorithm=ga,exact", "algorithm.generations=null")
    done = here(*QUICK, "problem.objective=time", *keys, "algorithm.pop_size=6,8")
    assert "algorithm.pop_size is left out for exact" in done.stderr
    configs = [json.loads(text)["config"] for _, text in sorted(results().items())]
    assert [config.get("pop_size") for config in configs] == [6, 8, None]
    assert configs[0]["generations"] is None
    assert "unknown key" in here(*QUICK, "algorithm=ga,exact", "algorithm.generation=null", ok=False).stderr


def test_a_tuned_algorithm_keeps_its_name(here):
    sweep = ("--config-dir", RELEASED / "tuning", *QUICK, "algorithm=ga,ga_tuned")
    here(*sweep)
    assert "0 to run" in here(*sweep, "resume=true", "compare=true").stderr
    assert [row["algorithm"] for row in rows_of(Path("out/comparison/summary.csv"))] == ["ga", "ga_tuned"]


def test_a_sweep_of_the_release_resumes_and_pairs_with_new_runs(here):
    shutil.copytree(RELEASED / "sweep", "out")
    problem = ("problem=file", f"problem.path={RELEASED / 'instance.json'}", "problem.p=2")
    sweep = ("-m", *problem, "problem.objective=weighted,pareto", "algorithm=ga,obbo", "stop.evaluations=500")
    assert "has 2 of 4 jobs" in here(*sweep, "resume=true").stderr
    cases = compare(*load_runs(job_folders(Path("out")))).cases
    assert [list(case.runs) for case in cases] == [["ga", "obbo"]] * 2


def test_a_tuning_of_the_release_resumes(here):
    shutil.copytree(RELEASED / "tuning", "out")
    problem = ("problem=file", f"problem.path={RELEASED / 'instance.json'}", "problem.p=2")
    factors = [
        f"tuning.factors.{key}" for key in ("pop_size=[4,6]", "crossover_rate=null", "mutation_rate=null")
    ]
    done = here("task=tune", *problem, "algorithm=ga", "algorithm.generations=2", *factors, "tuning.seeds=1")
    assert "array: 0 to run, 2 done before" in done.stdout


def test_a_carriers_sweep_is_resumed_and_compared(here):
    carrier = ("-m", RELEASED / "instance.json", "algorithm=ga", "stop.evaluations=60", "resume=true")
    sweep = (*carrier, "problem.deadline=null,90,99", "problem.opening_cost=instance,50", "problem.p=any,2")
    here(*sweep)
    assert "12 of 12 jobs" in here(*sweep).stderr
    comparison = compare(*load_runs(job_folders(Path("out"))))
    assert len({case.label for case in comparison.cases}) == 12
    assert {(one.parameter, *one.points) for one in comparison.series} == {("deadline", 90, 99)}
