"""Proving a sum of trips least: one set of hubs at a time where there are few, else all at once."""

import math
from collections.abc import Iterator
from itertools import chain, combinations

import numpy as np

import hubopt
from hubopt_exact import formulation
from hubopt_exact.branching import exhaust_by_branching
from hubopt_exact.milp import Milp
from hubopt_exact.pruning import on_hubs
from hubopt_exact.terms import BETTER, Bools, Floats, Ints, Work

# Sets of hubs, array elements for bounding them all, and columns in the program of one.
_MOST_SETS, _MOST_SCREENING, _MOST_PAIR_COLUMNS = 3e6, 4e10, 40_000
# Digits in the number of allocations to one set of hubs, up to which plain branching is the faster.
_MOST_DIGITS = 12
# Columns beyond which HiGHS would not finish the first linear program in useful time.
_MOST_ORIGIN_COLUMNS = 300_000
# The best design's value in a program: large, since HiGHS has absolute tolerances.
_SCALED_VALUE = 1e6
# Below this share of the value, pricing the worst trip afterwards is cheaper than modelling it.
_MINOR = 1e-4


def minimise_sum(run: hubopt.Run, least_time: float) -> Iterator[None]:
    rules = run.problem.rules
    usable, centers = rules.allowed.any(axis=0), len(rules.demand)
    free, seats = np.flatnonzero(usable & ~rules.required), rules.p - int(rules.required.sum())
    columns = int(rules.allowed.sum() * usable.sum())
    count = math.comb(len(free), seats)
    if (
        count <= min(_MOST_SETS, _MOST_SCREENING / (centers**2 * rules.p))
        and (centers * rules.p) ** 2 / 2 <= _MOST_PAIR_COLUMNS
    ):
        required = tuple(np.flatnonzero(rules.required).tolist())
        chosen = (required + others for others in combinations(free.tolist(), seats))
        sets = np.fromiter(chain.from_iterable(chosen), np.int64).reshape(-1, rules.p)
        bounds = (yield from _path_bounds(run.problem, sets)) + run.problem.prices.time * least_time
        for row in np.argsort(bounds).tolist():
            run.prove(min(bounds[row], run.best_value))
            if run.solved:
                return
            fixed = on_hubs(rules, rules.allowed, sets[row])
            if np.log10(fixed.allowed.sum(axis=1).clip(1)).sum() <= _MOST_DIGITS:
                yield from exhaust_by_branching(run, fixed)
            else:
                yield from _exhaust(run, fixed, least_time, whole=False)
        run.prove(run.best_value)
    elif columns <= _MOST_ORIGIN_COLUMNS:
        yield from _exhaust(run, rules, least_time, whole=True)
    else:
        run.note(
            f"No proof was tried: it needs {columns:,} variables, over the limit of {_MOST_ORIGIN_COLUMNS:,}."
        )
        while run.limits.seconds and not run.solved:
            run.improve(run.sample(1)[0], rules.p * len(rules.home))
            yield


def _path_bounds(problem: hubopt.HubProblem, sets: Ints) -> Work[Floats]:
    """For each set of hubs: an origin keeps to one hub, but each of its trips may end through any."""
    rules, costs = problem.rules, problem.costs
    barred = np.where(rules.allowed, 0, np.inf).T
    leaving = costs.weight.sum(axis=1) * costs.collect.T + barred
    last_leg = (costs.distribute.T + barred).clip(max=costs.distribute.max() + costs.transfer.max())
    bounds = np.empty(len(sets))
    for start in range(0, len(sets), 5000):
        hubs = sets[start : start + 5000]
        onward = (costs.transfer[hubs[:, :, None], hubs[:, None, :], None] + last_leg[hubs][:, None]).min(
            axis=2
        )
        least = (leaving[hubs] + onward @ costs.weight.T).min(axis=1).sum(axis=1)
        holds = rules.capacity[hubs].sum(axis=1) >= rules.demand.sum() * BETTER
        usable = holds & np.isfinite(least)
        bounds[start : start + 5000] = np.where(
            usable, problem.prices.cost * np.where(usable, least, 0), np.inf
        )
        yield
    return bounds


def _exhaust(run: hubopt.Run, rules: hubopt.Rules, least_time: float, *, whole: bool) -> Iterator[None]:
    """Go on until no design under these rules beats the best. Only the `whole` problem gives bounds."""
    problem, scale = run.problem, _SCALED_VALUE / run.best_value
    costs, prices = problem.costs, problem.prices
    access = prices.cost * costs.access()
    allowed = _affordable(rules, access, run.best_value)
    if not allowed.any(axis=1).all() or not allowed[:, rules.required].any(axis=0).all():
        return run.prove(run.best_value if whole else 0)
    milp = Milp()
    uses = formulation.add_allocation(milp, rules, scale * access, allowed)
    add_transfers = formulation.add_transfers_by_origin if whole else formulation.add_transfers_by_pair
    flow = scale * prices.cost * (costs.weight - np.diag(costs.weight.diagonal()))
    add_transfers(milp, rules, flow, costs.transfer, uses)
    constant = prices.time * least_time
    if constant > _MINOR * run.best_value or (prices.time and not least_time):
        formulation.add_worst_trip(milp, problem.times, uses, scale * prices.time, least_time)
        constant = 0

    def watch(bound: float, solutions: list[Floats]) -> None:
        for solution in solutions:
            run.evaluate(solution[uses].argmax(axis=1))
        if whole:
            run.prove(min(bound / scale + constant, run.best_value))

    # The program may underestimate a design, as where speed affects time, so each is valued and then barred.
    design = run.best
    while not run.solved:
        if design is not None and uses[np.arange(len(design)), design].all():
            milp.exclude(uses[np.arange(len(design)), design])
            milp.exclude_overloads(rules, uses, design)
        bound, solution = milp.solve(run, (run.best_value * BETTER - constant) * scale, watch)
        watch(bound, [] if solution is None else [solution])
        yield
        if solution is None:
            break
        design = solution[uses].argmax(axis=1)
    return None


def _affordable(rules: hubopt.Rules, access: Floats, best: float) -> Bools:
    """A pair that alone costs more than the best design is of no use, and would spoil the scaling."""
    allowed, homes = rules.allowed & (access <= best), np.flatnonzero(rules.home >= 0)
    allowed[:, homes] &= allowed[rules.home[homes], homes]
    return allowed
