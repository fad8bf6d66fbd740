"""Driving the local search kernel in short stretches, between which limits are checked."""

import math

import numpy as np

from hubopt.model.checks import TOLERANCE, Ints
from hubopt.search.kernels.local.iterated import iterate
from hubopt.search.kernels.local.search import Search, SearchFactory
from hubopt.search.kernels.randomness import streams
from hubopt.search.record import Record

# Evaluations in a stretch: some hundredths of a second at 200 centers.
_STRETCH = 2000
# Where time can change no more than this share of the value, keeping track of it only slows the search.
_NEGLIGIBLE = 1e-6


def improve(record: Record, best: Ints, patience: int, evaluations: float) -> Ints:
    record.searched_locally, last_evaluation = True, record.evaluations + evaluations
    search = _begin(record, best)
    # A first descent towards a bold target takes long strides.
    search.target_ratio = 0.9
    while search.best_value > 0:
        rested = _stretch(record, search, last_evaluation - record.evaluations)
        if not np.array_equal(search.best, best):
            best = search.best.copy()
            record.evaluate(best[None])
        if (rested and search.patience == patience) or record.solved or record.evaluations >= last_evaluation:
            break
        if record.random.random() < 0.05:
            search.current[:] = best
        search.patience = patience
        search.target_ratio = 1 - (TOLERANCE if record.random.random() < 0.5 else _draw(record, 3e-4, 3e-2))
    return best


def break_ties(record: Record) -> None:
    """Many designs share the best worst time, some with absurd detours: move to one that burns less."""
    engine, time = record.engine, record.best_value
    if record.best is None or engine.tables.costs or not time:
        return
    tables = engine.formulation.tie_break(time * (1 + 1e-14))
    assert tables.costs
    litres = float(tables.costs.weight.sum() * tables.costs.collect.mean()) or 1.0
    search = SearchFactory(tables, engine.nearness).search(tables.rules.p)
    search.current[:] = search.best[:] = record.best
    search.stream[:] = streams(record.random, 1)
    search.cost_price, search.best_value, search.descent_rate = 1, math.inf, 0.5
    search.times.step, search.lateness_weight = time, 1e3 * litres / time
    search.overload_weight = 1e6 * litres / (tables.rules.demand.mean() or 1)
    search.patience, search.most_trials = 300, 1_000_000
    iterate(search)
    value, violation = engine.evaluate(search.best[None])
    if violation[0] == 0 and record.bound * (1 - TOLERANCE) <= value[0] <= time:
        record.best, record.best_value = search.best.copy(), float(value[0])


def _begin(record: Record, design: Ints) -> Search:
    engine, feasible = record.engine, record.evaluate(design[None]).violation[0] == 0
    time, cost = (float(part[0]) for part in engine.parts(design[None]))
    time_price, cost_price = engine.tables.time_price, engine.tables.cost_price
    if engine.is_front:
        spans = np.ptp(record.archive.points, axis=0) if len(record.archive.points) > 1 else (time, cost)
        time_price, cost_price = _draw(record, 0.01, 100) / (spans[0] or 1), 1 / (spans[1] or 1)
    if time_price * (time - engine.time_bound) < _NEGLIGIBLE * cost_price * cost:
        time_price = 0
    search, value = (
        engine.searches.search(engine.tables.rules.p, timed=time_price > 0),
        time_price * time + cost_price * cost,
    )
    search.current[:] = search.best[:] = design
    search.stream[:] = streams(record.random, 1)
    search.time_price, search.cost_price = time_price, cost_price
    search.best_time, search.best_value = time, value if feasible else math.inf
    search.least_time = engine.time_bound * (1 + TOLERANCE / 2)
    search.overload_weight = (value or 1) / (engine.tables.rules.demand.sum() or 1)
    search.temperature = 1e-4 * value / engine.centers
    return search


def _stretch(record: Record, search: Search, evaluations: float) -> bool:
    """True if it ran out of patience before it ran out of trials."""
    record.check()
    # Settings are drawn from wide ranges, so that none has to suit the data.
    search.times.step = (search.best_time or 1) * _draw(record, 1e-4, 1e-2)
    search.lateness_weight = search.time_price * (_draw(record, 0.03, 1) if search.cost_price else 1)
    search.uphill_rate, search.descent_rate = _draw(record, 0.03, 0.2), _draw(record, 0.03, 0.4)
    # One evaluation is kept back for the design that the stretch finds.
    left, centers = record.evaluations_left - 1, record.engine.centers
    search.trials, search.most_trials = 0, int(min(left, evaluations, _STRETCH) * centers)
    iterate(search)
    record.evaluations += max(1, min(math.ceil(search.trials / centers), left))
    return search.trials < search.most_trials


def _draw(record: Record, low: float, high: float) -> float:
    return math.exp(record.random.uniform(math.log(low), math.log(high)))
