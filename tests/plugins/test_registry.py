import os
from pathlib import Path

import pytest

import hubopt
from hubopt import registry
from hubopt_obbo import BBO

EXAMPLE = Path(__file__).parents[2] / "plugins/example/hubopt_annealing.py"
READER = """
import hubopt

def read(path):
    points = [float(word) for word in path.read_text().split()]
    return hubopt.Instance.from_matrices(distance=[[abs(a - b) for b in points] for a in points])

@hubopt.hookimpl
def hubopt_readers():
    return [hubopt.ReaderSpec("line", read, suffixes=[".line"])]
"""


@pytest.fixture
def site(tmp_path):
    """Installs modules as pip would, and gives the environment that sees them."""

    def install(**sources):
        for name, source in sources.items():
            info = tmp_path / f"site/{name}-2.5.dist-info"
            info.mkdir(parents=True)
            (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 2.5\n")
            (info / "entry_points.txt").write_text(f"[hubopt]\n{name} = {name}\n")
            (info.parent / f"{name}.py").write_text(source)
        return os.environ | {"PYTHONPATH": str(tmp_path / "site")}

    return install


def test_installed_plugins_work_beside_a_broken_one(cli, site, tmp_path):
    env = site(cooling=EXAMPLE.read_text(), lines=READER, wreck="import a_missing_library")
    (tmp_path / "towns.line").write_text("0 1 5 9 10")
    listed = cli("task=plugins", env=env)
    assert ["algorithm", "annealing", "cooling", "2.5"] in [
        line.split()[:4] for line in listed.stdout.splitlines()
    ]
    assert "plugin 'wreck' of wreck is left out: ModuleNotFoundError" in listed.stderr
    assert "annealing, bbo" in cli("--help", env=env, out=None).stdout
    solved = cli(
        "algorithm=annealing", "algorithm.steps=5", "problem=file", "problem.path=towns.line", env=env
    )
    assert "5 centers" in solved.stdout
    assert '"cooling": "2.5"' in (tmp_path / "out/result.json").read_text()


def test_two_plugins_with_one_name_are_both_named(cli, site):
    env = site(first=EXAMPLE.read_text(), second=EXAMPLE.read_text())
    message = cli("algorithm=annealing", env=env, ok=False).stderr
    assert all(part in message for part in ("registered twice", "first 2.5", "second 2.5"))


def test_a_notebook_can_register_a_class_again_and_again(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    for _ in range(2):
        hubopt.register(hubopt.AlgorithmSpec("mine", BBO, objectives=["time"], speed_affects_time=False))
    instance = hubopt.generate()
    assert (
        hubopt.solve(hubopt.HubProblem(instance, objective="time"), "mine", evaluations=9).algorithm == "mine"
    )
    with pytest.raises(hubopt.InputError, match=r"mine does not handle problem\.speed_affects_time"):
        hubopt.solve(hubopt.HubProblem(instance, objective="time", speed_affects_time=True), "mine")
    with pytest.raises(hubopt.PluginError, match="taken by the package hubopt"):
        hubopt.register(hubopt.AlgorithmSpec("obbo", BBO))


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"objectives": ["speed"]}, "the objective 'speed'"),
        ({"factors": {"heat": (1, 2, 3)}}, "the factor 'heat'"),
    ],
)
def test_a_wrong_declaration_is_named(declared, message):
    with pytest.raises(hubopt.PluginError, match=message):
        hubopt.AlgorithmSpec("mine", BBO, **declared)


def test_a_bare_class_is_told_to_come_as_a_spec():
    with pytest.raises(hubopt.InputError, match="AlgorithmSpec"):
        hubopt.solve(hubopt.HubProblem(hubopt.generate()), hubopt.Evolution)
