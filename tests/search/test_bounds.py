import numpy as np
import pytest

import hubopt
from hubopt.search import bounds
from tiny import optimum, tiny_problem


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_for_large_networks_never_exceed_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(bounds, "_BUDGET", 0)
    problem = tiny_problem(seed, 4)
    best = optimum(problem)
    assert best is None or problem.engine.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("far", [9, 1e17])
def test_on_a_line_landmarks_give_the_direct_distance(far, monkeypatch):
    monkeypatch.setattr(bounds, "_BUDGET", 0)
    places = np.array([0, 1, 3, 7, far])
    distance, flow = abs(places - places[:, None]), np.pad(np.ones((4, 4)), (0, 1))
    instance = hubopt.Instance.from_matrices(distance=distance, flow=flow)
    problem = hubopt.HubProblem(instance, p=5, objective="cost", discount=1)
    direct = (distance * flow).sum()
    assert problem.engine.bound <= direct
    assert far > 9 or problem.engine.bound == pytest.approx(direct)
