import pickle

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.evaluator import Evaluator
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.util.archive import SingleObjectiveArchive

import hubopt
from hubopt_exact import Exact
from hubopt_ga import MultiParentGA
from hubopt_hybrid import Hybrid
from hubopt_obbo import BBO, OBBO


@pytest.fixture(scope="module")
def problem():
    return hubopt.HubProblem(hubopt.generate(10, 6), p=3)


def stock_ga(pop_size=20):
    operators = {
        "sampling": BinaryRandomSampling(),
        "crossover": TwoPointCrossover(),
        "mutation": BitflipMutation(),
    }
    return GA(pop_size=pop_size, repair=hubopt.HubRepair(), **operators)


@pytest.mark.parametrize(
    "algorithm", [OBBO(), BBO(), MultiParentGA(), Hybrid(), Exact(), stock_ga()], ids=type
)
def test_minimize_gives_a_feasible_design_with_its_true_value(problem, algorithm):
    first, second = (minimize(problem, algorithm, ("n_gen", 4), seed=1) for _ in range(2))
    design = hubopt.evaluate(problem, problem.decode(first.X))
    assert design.feasible
    assert design.value == pytest.approx(first.F[0])
    assert (first.X == second.X).all()


def test_minimize_needs_no_termination_and_keeps_a_history(problem, capsys):
    result = minimize(problem, OBBO(pop_size=10, generations=5), seed=1, save_history=True, verbose=True)
    values = [snapshot.opt.get("F").item() for snapshot in result.history]
    assert len(values) == 5
    assert values == sorted(values, reverse=True)
    assert len(result.pop) == 10
    assert "f_min" in capsys.readouterr().out


def test_minimize_gives_a_front():
    result = minimize(hubopt.HubProblem(hubopt.generate(), objective="pareto"), OBBO(generations=20), seed=1)
    assert len(result.X) == len(result.F) > 1
    assert (np.diff(result.F, axis=0) * [1, -1] > 0).all()


def test_ask_and_tell_take_the_same_course(problem):
    algorithm = OBBO(pop_size=12, generations=6).setup(problem, seed=3)
    while algorithm.has_next():
        designs = algorithm.ask()
        algorithm.evaluator.eval(problem, designs)
        algorithm.tell(designs)
    assert (algorithm.result().X == minimize(problem, OBBO(pop_size=12, generations=6), seed=3).X).all()


def test_a_pickled_run_goes_on(problem):
    algorithm = OBBO(pop_size=12, generations=6).setup(problem, seed=3)
    algorithm.next()
    assert pickle.loads(pickle.dumps(algorithm)).run().F == algorithm.run().F


def test_solve_holds_a_stock_algorithm_to_its_budget(problem):
    spec = hubopt.AlgorithmSpec("stock", stock_ga)
    result = hubopt.solve(problem, spec, evaluations=75, config={"pop_size": 30})
    assert (result.evaluations, result.stopped_by, result.config) == (75, "evaluations", {"pop_size": 30})


def test_a_misspelt_keyword_is_not_swallowed():
    with pytest.raises(TypeError, match="popsize"):
        OBBO(popsize=3)


def test_a_stock_algorithm_without_the_operators_is_told_of_them():
    result = hubopt.solve(hubopt.HubProblem(hubopt.generate()), GA(20), evaluations=100)
    assert result.status == "unknown"
    assert "repair=HubRepair()" in result.summary()


@pytest.mark.parametrize("algorithm", [OBBO(), Hybrid(), Exact()], ids=type)
def test_terminations_reach_the_run(algorithm):
    problem = hubopt.HubProblem(hubopt.generate(30, 15), p=5)
    assert minimize(problem, algorithm, ("n_eval", 100), seed=1).algorithm.evaluator.n_eval == 100
    either = TerminationCollection(get_termination("n_gen", 10**9), get_termination("time", 0.05))
    assert minimize(problem, algorithm, either, seed=1).F > 0
    assert minimize(problem, algorithm, ("fmin", 1e30), seed=1).algorithm.evaluator.n_eval <= 500


@pytest.mark.parametrize("algorithm", [OBBO(pop_size=10), Hybrid(), Exact()], ids=type)
def test_an_archive_is_filled(problem, algorithm):
    result = minimize(problem, algorithm, ("n_gen", 3), seed=1, archive=SingleObjectiveArchive())
    assert result.archive.get("F").min() == result.F[0]


@pytest.mark.parametrize("algorithm", [OBBO(pop_size=10), Hybrid()], ids=type)
def test_an_evaluator_sees_every_generation(problem, algorithm):
    seen = []
    result = minimize(problem, algorithm, ("n_gen", 3), seed=1, evaluator=Evaluator(callback=seen.append))
    assert len(seen) == 3
    assert min(pop.get("F").min() for pop in seen) == result.F[0]


def test_an_algorithm_that_evaluates_by_itself_refuses_ask_and_an_evaluator(problem):
    with pytest.raises(hubopt.InputError, match="Exact evaluates its own designs"):
        Exact().setup(problem).ask()
    with pytest.raises(hubopt.InputError, match="Exact evaluates its own designs"):
        minimize(problem, Exact(), evaluator=Evaluator())


def test_ask_and_tell_count_the_local_search(problem):
    algorithm, told = Hybrid().setup(problem, seed=1, termination=("n_eval", 3000)), 0
    while algorithm.has_next():
        designs = algorithm.evaluator.eval(problem, algorithm.ask())
        told += len(designs)
        algorithm.tell(designs)
    assert told < algorithm.evaluator.n_eval == 3000


@pytest.mark.parametrize("capacity", [[3, 3], [1, 1]])
def test_exact_is_verbose_on_an_infeasible_problem(capacity, capsys):
    legs = np.ones((3, 2)), np.ones((2, 2)), np.ones((2, 3))
    parts = {"centers": [*"abc"], "hubs": [*"xy"], "flow": np.ones((3, 3)), "demand": [2, 2, 2]}
    problem = hubopt.HubProblem(hubopt.Instance(**parts, distance=legs, capacity=capacity), p=2)
    assert minimize(problem, Exact(), verbose=True).X is None
    assert "cv_min" in capsys.readouterr().out
