"""A researcher's own constraints and costs, from Python."""

import json
from functools import cache

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.optimize import minimize

import hubopt
from hubopt_exact import Exact
from hubopt_hybrid import Hybrid
from hubopt_obbo import OBBO
from tests.tiny import every_allocation

INSTANCE = hubopt.generate(5, 3)
SEARCHES = ("hybrid", "obbo", "bbo", "ga", "nsga2")


def problem_with(*extras, **settings):
    return hubopt.HubProblem(INSTANCE, p=2, extras=extras, **settings)


def stock_ga():
    operators = {"crossover": UniformCrossover(), "mutation": BitflipMutation()}
    return GA(100, sampling=hubopt.HubSampling(), repair=hubopt.HubRepair(), **operators)


@cache
def ranked():
    """The feasible designs without extras, best first, and their values."""
    plain = problem_with()
    designs = [(hubopt.evaluate(plain, row), row) for row in every_allocation(plain)]
    values, rows = zip(
        *sorted((one.value, row.tolist()) for one, row in designs if one.feasible), strict=True
    )
    return np.array(rows), values


@pytest.fixture(scope="module")
def extras():
    """They rule out the best design and price out the second, so the third wins at 5 more."""
    rows, _ = ranked()
    return (
        hubopt.Constraint("rule", lambda designs: (designs == rows[0]).all(axis=1)),
        hubopt.Cost("toll", lambda designs: 5 + 1e6 * (designs == rows[1]).all(axis=1)),
    )


def assert_third_best(problem, design):
    rows, values = ranked()
    assert design.allocation == hubopt.evaluate(problem, rows[2]).allocation
    assert design.value == pytest.approx(values[2] + 5, rel=1e-12)


@pytest.mark.parametrize("algorithm", [*SEARCHES, stock_ga()], ids=lambda given: str(given)[:6])
def test_every_search_honours_them(extras, algorithm):
    problem = problem_with(*extras)
    result = hubopt.solve(problem, algorithm, evaluations=1500)
    assert_third_best(problem, result.design)
    assert result.bound <= result.value


def test_exact_proves_the_optimum_under_them(extras):
    problem = problem_with(*extras)
    result = hubopt.solve(problem, "exact")
    assert_third_best(problem, result.design)
    assert result.status == "optimal"


@pytest.mark.parametrize("algorithm", [stock_ga(), OBBO(), Hybrid()], ids=type)
def test_minimize_honours_them(extras, algorithm):
    problem = problem_with(*extras)
    found = minimize(problem, algorithm, ("n_gen", 8), seed=1)
    design = hubopt.evaluate(problem, problem.decode(found.X))
    assert_third_best(problem, design)
    assert found.F[0] == pytest.approx(design.value)


@pytest.mark.parametrize("algorithm", ["hybrid", "nsga2"])
def test_a_front_adds_a_cost_to_its_second_objective(extras, algorithm):
    problem = problem_with(*extras, objective="pareto")
    front = hubopt.solve(problem, algorithm, evaluations=1500).front
    assert front
    for point in front:
        assert point.allocation != hubopt.evaluate(problem, ranked()[0][0]).allocation
        assert point.front_value == pytest.approx(point.litres + point.terms["toll"])


def test_evaluate_names_them(extras):
    (rows, values), problem = ranked(), problem_with(*extras)
    assert hubopt.evaluate(problem, rows[0]).violations == ["the constraint 'rule' is broken, by 1"]
    tolled = hubopt.evaluate(problem, rows[1])
    assert (tolled.feasible, tolled.terms["toll"]) == (True, 1e6 + 5)
    assert tolled.value == pytest.approx(values[1] + 1e6 + 5)


def test_the_result_records_them(tmp_path):
    rule = hubopt.Constraint("rule", lambda designs: designs[:, 0] != 0, config={"hub": 0})
    toll = hubopt.Cost("toll", lambda designs: np.full(len(designs), 1e5))
    result = hubopt.solve(problem_with(rule, toll), evaluations=500)
    hubopt.write_result(result, tmp_path / "result.json")
    stored = json.loads((tmp_path / "result.json").read_text())
    assert stored["settings"]["extras"] == {
        "rule": {"kind": "constraint", "hub": 0},
        "toll": {"kind": "cost"},
    }
    assert (stored["allocation"]["c1"], stored["terms"]["toll"]) == ("h1", 1e5)
    assert f"toll {1e5 / result.value:.2%}" in result.summary()


@pytest.mark.parametrize(("algorithm", "status"), [("obbo", "unknown"), ("exact", "infeasible")])
def test_a_constraint_that_nothing_keeps_is_named(algorithm, status):
    never = hubopt.Constraint("never", lambda designs: np.ones(len(designs)))
    result = hubopt.solve(problem_with(never), algorithm, evaluations=20_000)
    assert (result.status, result.design) == (status, None)
    assert "'never'" in result.reason


def test_a_function_cannot_change_the_designs():
    def meddle(designs):
        designs[:] = 0
        return np.zeros(len(designs))

    result = hubopt.solve(problem_with(hubopt.Cost("meddle", meddle)), evaluations=1500)
    assert result.value == pytest.approx(ranked()[1][0])


FAULTS = {
    "returned a negative number, -2, for the design": lambda designs: np.full(len(designs), -2),
    "returned NaN for the design": lambda designs: np.full(len(designs), np.nan),
    r"returned the wrong shape, \(\d+, 5\)": lambda designs: designs,
    r"returned the wrong shape, \(\)": lambda designs: 0,
    "must return numbers, not None": lambda designs: None,
    "failed: IndexError": lambda designs: designs[:, 99],
}
USES = {
    "evaluate": lambda problem: hubopt.evaluate(problem, ranked()[0][0]),
    "hybrid": lambda problem: hubopt.solve(problem, evaluations=50),
    "nsga2": lambda problem: hubopt.solve(problem, "nsga2", evaluations=50),
    "minimize": lambda problem: minimize(problem, stock_ga(), ("n_gen", 1)),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("kind", [hubopt.Constraint, hubopt.Cost])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_function_is_named(fault, kind, use):
    with pytest.raises(hubopt.InputError, match=f"the {kind.__name__.lower()} 'mine' {fault}"):
        USES[use](problem_with(kind("mine", FAULTS[fault])))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([len], "a list of hubopt.Constraint and hubopt.Cost"),
        ([hubopt.Cost("fuel", len)], "'fuel' in extras is taken"),
        ([hubopt.Cost("twin", len), hubopt.Constraint("twin", len)], "'twin' in extras is taken"),
    ],
)
def test_the_list_is_checked(given, message):
    with pytest.raises(hubopt.InputError, match=message):
        problem_with(*given)


class Overriding(hubopt.HubProblem):
    """Forbids the first center the hub that it has in the best design."""

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)
        out["G"] = out["G"] + (self.decode(x)[:, 0] == ranked()[0][0, 0])


@pytest.mark.parametrize(
    "use",
    [
        *(
            lambda problem, name=name: hubopt.solve(problem, name)
            for name in (*SEARCHES, "exact", stock_ga())
        ),
        *(lambda problem, kind=kind: minimize(problem, kind()) for kind in (OBBO, Hybrid, Exact)),
        USES["evaluate"],
        lambda problem: hubopt.Run(problem, np.random.default_rng()),
    ],
)
def test_an_overridden_evaluation_is_refused_with_a_pointer_to_extras(use):
    with pytest.raises(hubopt.InputError, match=r"Overriding overrides _evaluate.*extras=\["):
        use(Overriding(INSTANCE, p=2))


def test_pymoo_alone_honours_an_overridden_evaluation():
    problem, (rows, values) = Overriding(INSTANCE, p=2), ranked()
    found = minimize(problem, stock_ga(), ("n_gen", 8), seed=1)
    assert found.F[0] == pytest.approx(values[np.argmax(rows[:, 0] != rows[0, 0])])
