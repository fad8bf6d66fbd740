import dataclasses
import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest

import hubopt
from hubopt.formats.milp.hub_model import hub_program
from hubopt.formats.milp.program import labels
from hubopt.formats.milp.writer import write_program
from study.support import rows_of
from tiny import CROWDING, optimum, tiny_carrier, tiny_problem


def read_back(path):
    """The optimum, which is infinite if there is none, and the names of the columns that are 1."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return np.inf, []
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getInfo().objective_function_value, [name for name, value in values if value > 0.5]


def both(value):
    return pytest.approx([np.inf if value is None else value] * 2, rel=1e-6, abs=1e-6)


def exported_optima(problem, folder):
    paths = [folder / "model.lp", folder / "model.mps"]
    write_program(hub_program(problem.formulation), paths, [problem.instance.name])
    return [read_back(path)[0] for path in paths]


@pytest.mark.parametrize("seed", range(24))
def test_highs_reads_it_back_to_exacts_optimum(seed, tmp_path):
    problem = tiny_problem(seed, speed_affects_time=False)
    value = hubopt.solve(problem, "exact").value
    assert exported_optima(problem, tmp_path) == both(value)


@pytest.mark.parametrize("seed", range(48))
def test_a_carriers_settings_give_the_enumerated_optimum(seed, tmp_path):
    problem = tiny_carrier(seed, 4, 3, extras=[], speed_affects_time=False)
    assert exported_optima(problem, tmp_path) == both(optimum(problem))


@pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_cbc_keeps_the_whole_numbers_whole(tmp_path, name):
    problem = hubopt.HubProblem(hubopt.generate(4, 3), p=2, trucks="shared")
    exported_optima(problem, tmp_path)
    said = subprocess.run(["cbc", tmp_path / name, "solve"], capture_output=True, text=True).stdout
    assert float(re.search(r"Objective value: +(\S+)", said)[1]) == pytest.approx(optimum(problem))


@pytest.mark.parametrize(
    ("name", "settings", "value"), [("AP10", {"p": 4}, 32574.2031), ("AP10LT", {}, 250992.26)]
)
def test_published_optima(load, tmp_path, name, settings, value):
    problem = hubopt.HubProblem(load(name), **settings)
    assert exported_optima(problem, tmp_path) == pytest.approx([value] * 2, abs=0.02)


@pytest.mark.parametrize("settings", [{"p": 9}, {"closed": ["h1", "h2", "h3"], "p": "any"}, {"deadline": 0}])
def test_an_infeasible_problem_stays_infeasible(tmp_path, settings):
    assert exported_optima(hubopt.HubProblem(hubopt.generate(4, 3), **settings), tmp_path) == [np.inf] * 2


@pytest.mark.parametrize(
    ("size", "settings", "cause"),
    [
        (4, {"objective": "pareto"}, "objective=pareto"),
        (4, {"speed_affects_time": True}, "problem.speed_affects_time=true"),
        (4, {"extras": [CROWDING]}, "problem.extras"),
        (4, {"fuel_price": 1e20}, "too large for solvers"),
        (200, {"objective": "cost"}, r"200 centers and 200 candidate hubs give about 24,\d{3},\d{3} coeff"),
    ],
)
def test_what_it_cannot_state_is_refused_by_name(tmp_path, size, settings, cause):
    with pytest.raises(hubopt.InputError, match=cause):
        exported_optima(hubopt.HubProblem(hubopt.generate(size, size), **settings), tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_labels_are_plain_and_distinct():
    names = ["Köln", "São Paulo", "a,b", "a b", "A-B", "東京", "x" * 300, "a_b#3"]
    assert labels(names) == ["Koln", "Sao_Paulo", "a_b#3", "a_b#4", "A_B#5", "#6", "x" * 24, "a_b_3"]


def test_names_stay_text(tmp_path):
    names = ["End", "1e5", "a: b <= 3\nEND", "\\ *"]
    instance = hubopt.Instance.from_matrices(distance=np.arange(16).reshape(4, 4), names=names)
    problem = hubopt.HubProblem(dataclasses.replace(instance, name="x\nENDATA\rEnd é" * 99), p=2)
    assert exported_optima(problem, tmp_path) == pytest.approx([optimum(problem)] * 2)
    assert max(map(len, (tmp_path / "model.lp").read_text(encoding="ascii").splitlines())) <= 560


def test_the_command_writes_a_model_whose_solution_is_a_design(cli, tmp_path):
    done = cli("task=export", "problem.centers=6", "problem.hubs=4", "problem.p=2")
    assert "149 variables" in done.stdout
    assert "\nbinaries\n" in (tmp_path / "out/model.lp").read_text()
    value, chosen = read_back(tmp_path / "out/model.lp")
    names = {row["label"]: row["name"] for row in rows_of(tmp_path / "out/model-names.csv")}
    allocation = {names[i]: names[k] for i, k in re.findall(r"assign\((\w+),(\w+)\)", " ".join(chosen))}
    problem = hubopt.HubProblem(hubopt.generate(6, 4), p=2)
    assert hubopt.evaluate(problem, allocation).value == pytest.approx(value)
    assert read_back(tmp_path / "out/model.mps")[0] == pytest.approx(hubopt.solve(problem, "exact").value)
