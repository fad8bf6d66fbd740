import numpy as np
import pytest

import hubopt
from hubopt_exact import proof, sums, threshold
from tiny import optimum, tiny_problem


@pytest.fixture
def unaided(monkeypatch):
    """Local search alone solves tiny problems, which would hide a proof that cuts off too much."""
    monkeypatch.setattr(proof, "_search_from", lambda run, design: run.evaluate(design))


def assert_equals_enumeration(problem):
    best, result = optimum(problem), hubopt.solve(problem, "exact")
    if best is None:
        assert (result.status, result.design) == ("infeasible", None)
    else:
        assert result.status == "optimal"
        assert result.value == result.bound == pytest.approx(best, rel=1e-8)
        assert all(step.bound <= best * (1 + 1e-9) for step in result.history)


@pytest.mark.parametrize("seed", range(100))
def test_equals_enumeration(seed, unaided):
    assert_equals_enumeration(tiny_problem(seed))


@pytest.mark.parametrize("patience", [0, 10])
@pytest.mark.parametrize("seed", range(200, 230))
def test_worst_time_with_capacities_in_sat_or_left_to_highs(seed, patience, unaided, monkeypatch):
    monkeypatch.setattr(threshold, "_PATIENCE", patience)
    assert_equals_enumeration(tiny_problem(seed, 6, 4, objective="time"))


@pytest.mark.parametrize("limit", ["_MOST_DIGITS", "_MOST_SETS"])
@pytest.mark.parametrize("seed", range(300, 330))
def test_both_linear_programs_equal_enumeration(seed, limit, unaided, monkeypatch):
    monkeypatch.setattr(sums, limit, -1)
    objective = ("fuel", "weighted", "cost")[seed % 3]
    assert_equals_enumeration(tiny_problem(seed, 4, objective=objective))


def packing_problem(demand, capacity, objective="time"):
    line = np.arange(len(demand))
    instance = hubopt.Instance.from_matrices(
        distance=abs(line - line[:, None]), demand=demand, capacity=capacity
    )
    return hubopt.HubProblem(instance, p=2, objective=objective)


@pytest.mark.parametrize("objective", ["time", "fuel"])
def test_only_a_proof_calls_a_failed_packing_infeasible(objective):
    problem = packing_problem([4, 4, 4, 4, 4], 11, objective)
    assert hubopt.solve(problem, "exact").status == "infeasible"
    assert hubopt.solve(problem, "hybrid", evaluations=2000).status == "unknown"


def test_an_overload_within_the_solvers_tolerance_is_still_one():
    assert hubopt.solve(packing_problem([1] * 5, 3), "exact").status == "optimal"
    assert hubopt.solve(packing_problem([1] * 5, 3 - 1e-7), "exact").status == "infeasible"


@pytest.mark.parametrize("objective", ["time", "weighted"])
def test_stopped_early_it_leaves_a_design_and_a_valid_bound(objective):
    problem = hubopt.HubProblem(hubopt.generate(40, 25), p=8, objective=objective)
    result = hubopt.solve(problem, "exact", seconds=0.5)
    assert (result.status, result.stopped_by) == ("feasible", "seconds")
    assert 0 < result.bound <= hubopt.solve(problem, evaluations=50_000).value


def test_a_sum_too_large_to_prove_says_so(monkeypatch):
    monkeypatch.setattr(sums, "_MOST_SETS", 0)
    monkeypatch.setattr(sums, "_MOST_ORIGIN_COLUMNS", 10)
    result = hubopt.solve(hubopt.HubProblem(hubopt.generate(10, 6)), "exact")
    assert result.status == "feasible"
    assert "No proof was tried" in result.summary()


def test_refuses_a_front_before_it_starts():
    with pytest.raises(hubopt.InputError, match=r"exact does not handle problem\.objective=pareto"):
        hubopt.solve(hubopt.HubProblem(hubopt.generate(), objective="pareto"), "exact")
