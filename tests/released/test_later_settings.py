"""A plugin of the first release, under settings that it never knew."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import hubopt
from tests.tiny import APART, CROWDING, optimum

PLUGIN = runpy.run_path(str(Path(__file__).parent / "1" / "plugin.py"))
SPECS = {spec.name: spec for spec in PLUGIN["hubopt_algorithms"]()}
# By the name that a refusal gives them.
NEW_TERMS = {
    "p=any": {"p": "any"},
    "trucks=shared": {"trucks": "shared"},
    "opening_cost": {"opening_cost": 5},
    "objective=hubs": {"objective": "hubs"},
    "deadline": {"deadline": 8.5},
    "extras": {"extras": [APART, CROWDING]},
    "missing=unusable": {},
}


def problem_with(name=None, **settings):
    distance = 100.0 * np.abs(np.arange(4)[:, None] - np.arange(4)) + 50 * (1 - np.eye(4))
    if name == "missing=unusable":
        distance[1, 2] = distance[2, 1] = np.inf
    instance = hubopt.Instance.from_matrices(distance=distance)
    return hubopt.HubProblem(instance, **{"p": 2, "weights": "served"} | NEW_TERMS.get(name, {}) | settings)


@pytest.mark.parametrize("name", NEW_TERMS)
def test_one_that_reads_the_arrays_is_refused_by_name(name):
    with pytest.raises(hubopt.InputError, match=f"^enumerator does not handle problem.{name}: "):
        hubopt.solve(problem_with(name), SPECS["enumerator"])


@pytest.mark.parametrize(
    "settings", [{"handling_hours": 2}, {"fuel": {"vehicles": {"light": {"km_price": 3}}}}]
)
def test_it_still_proves_what_the_arrays_state(settings):
    problem = problem_with(**settings)
    result = hubopt.solve(problem, SPECS["enumerator"])
    assert (result.status, result.value) == ("optimal", pytest.approx(optimum(problem)))
    assert result.value > optimum(problem_with())


@pytest.mark.parametrize("plugin", ["climber", "mutants"])
@pytest.mark.parametrize("name", NEW_TERMS)
def test_one_that_uses_the_run_alone_honours_them(name, plugin):
    problem = problem_with(name)
    assert hubopt.solve(problem, SPECS[plugin], evaluations=1000).value == pytest.approx(optimum(problem))
