"""What was written against a release keeps working. The numbered folders are never edited."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from released import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(release, name):
    return json.loads((release / name).read_text())


def positional(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


@each_release
def test_names_and_signatures_stay(release):
    today = surface.names()
    for name, before in stored(release, "surface.json")["names"].items():
        assert name in today
        if before is None:
            continue
        assert positional(today[name])[: len(positional(before))] == positional(before), name
        now = {parameter: (kind, default) for parameter, kind, default in today[name]}
        for parameter, kind, default in before:
            assert parameter in now, name
            kind_now, default_now = now.pop(parameter)
            # A default that lists what is supported may grow.
            default_now = default_now[: len(default)] if isinstance(default, list) else default_now
            assert (kind_now, default_now) == (kind, default), name
        assert [parameter for parameter, (_, default) in now.items() if default == "required"] in (
            [],
            ["formulation"],  # Only hubopt builds a Design, and this field was private.
        ), name


@each_release
@pytest.mark.parametrize("choice", surface.CHOICES)
def test_config_keys_and_defaults_stay(release, choice):
    before, today = stored(release, "surface.json")["config"][choice], surface.config(choice)
    assert {key: today.get(key, "gone") for key in before} == before


@each_release
def test_a_program_and_its_plugin_give_the_same_figures(release, tmp_path):
    command = [sys.executable, release / "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    expected = stored(release, "figures.json")
    assert json.loads(done.stdout) == {key: pytest.approx(row, rel=1e-12) for key, row in expected.items()}
