"""What a user would otherwise write: a NumPy objective, pymoo's stock GA, and textbook MILPs."""

import time
from functools import partial

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array


def numpy_objective(problem):
    """The value of one design, vectorised over its trips."""
    centers = np.arange(len(problem.instance.centers))
    parts = [
        (price, trips, reduce)
        for price, trips, reduce in zip(
            problem.prices, (problem.times, problem.costs), (np.max, np.sum), strict=True
        )
        if price
    ]

    def value(design):
        total = 0.0
        for price, trips, reduce in parts:
            lengths = trips.transfer[design][:, design]
            lengths += trips.collect[centers, design][:, None]
            lengths += trips.distribute[centers, design]
            lengths *= trips.weight
            total += price * reduce(lengths)
        return total

    return value


class RandomKeys(Problem):
    """A key for each candidate, of which the p highest open; each center takes the nearest with room."""

    def __init__(self, problem):
        super().__init__(n_var=len(problem.instance.hubs), n_obj=1, xl=0, xu=1)
        self.rules, self.value = problem.rules, numpy_objective(problem)
        self.nearness = problem.times.collect + problem.times.distribute

    def design(self, keys):
        rules, hubs = self.rules, np.argsort(-keys)[: self.rules.p]
        design = hubs[self.nearness[:, hubs].argmin(axis=1)]
        if (np.bincount(design, rules.demand, self.n_var) > rules.capacity).any():
            room = rules.capacity[hubs].copy()
            for i, nearness in enumerate(self.nearness[:, hubs]):
                slot = np.where(room >= rules.demand[i], nearness, np.inf).argmin()
                design[i] = hubs[slot]
                room[slot] -= rules.demand[i]
        return design

    def _evaluate(self, keys, out, *args, **kwargs):
        designs = [self.design(row) for row in keys]
        out["F"] = [self.value(design) * (1 + self.rules.p - len(set(design))) for design in designs]


def stock_ga(problem, seconds, seed):
    return minimize(RandomKeys(problem), GA(), ("time", seconds), seed=seed).F[0]


def _constraint(variables, low, high, *terms):
    """A row for each row of the terms, which are pairs of factors and columns."""
    factors, columns = (
        np.hstack(part) for part in zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
    )
    rows = np.indices(columns.shape)[0]
    matrix = coo_array((factors.ravel(), (rows.ravel(), columns.ravel())), (len(columns), variables))
    return LinearConstraint(matrix, low, high)


def _solved(problem, costs, constraints, seconds):
    """Seconds, and the value if proved. The first n × n variables are the allocation."""
    n, p, constraint = len(problem.instance.centers), problem.rules.p, partial(_constraint, len(costs))
    x, (i, k) = np.arange(n * n).reshape(n, n), np.nonzero(~np.eye(n, dtype=bool))
    allocation = [
        constraint(1, 1, (1.0, x)),
        constraint(p, p, (1.0, x.diagonal()[None])),
        constraint(-np.inf, 0, (1.0, x[i, k, None]), (-1.0, x[k, k, None])),
    ]
    binary, began = np.arange(len(costs)) < n * n, time.perf_counter()
    answer = milp(
        costs,
        constraints=allocation + constraints,
        integrality=binary,
        bounds=Bounds(0, np.where(binary, 1, np.inf)),
        options={"time_limit": seconds, "mip_rel_gap": 1e-9},
    )
    return time.perf_counter() - began, answer.fun if answer.status == 0 else None


def radius_milp(problem, seconds):
    """The radius model, for symmetric distances and equal weights."""
    distance, transfer, n = problem.times.collect, problem.times.transfer, len(problem.instance.centers)
    radius, worst, constraint = n * n + np.arange(n), n * n + n, partial(_constraint, n * n + n + 1)
    (i, k), (a, b) = np.nonzero(~np.eye(n, dtype=bool)), np.triu_indices(n)
    longest = (1.0, np.full((len(a), 1), worst))
    constraints = [
        constraint(0, np.inf, (1.0, radius[k, None]), (-distance[i, k, None], (i * n + k)[:, None])),
        constraint(transfer[a, b], np.inf, longest, (-1.0, radius[a, None]), (-1.0, radius[b, None])),
    ]
    return _solved(problem, np.arange(worst + 1) == worst, constraints, seconds)


def flow_milp(problem, seconds):
    """Ernst and Krishnamoorthy's model for metric distances: y[i, k, m] is i's flow from hub k to hub m."""
    trips, n = problem.costs, len(problem.instance.centers)
    x, y = np.arange(n * n).reshape(n, n), n * n + np.arange(n**3).reshape(n, n, n)
    i, k = np.indices((n, n)).reshape(2, -1)
    costs = problem.prices.cost * np.concatenate([trips.access().ravel(), np.tile(trips.transfer.ravel(), n)])
    sent = (-trips.weight.sum(axis=1)[i, None], x[i, k, None])
    balance = _constraint(
        len(costs), 0, 0, (1.0, y[i, k]), (-1.0, y[i, :, k]), sent, (trips.weight[i], x.T[k])
    )
    return _solved(problem, costs, [balance], seconds)
