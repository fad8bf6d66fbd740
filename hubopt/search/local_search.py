"""Driving the local search kernel in short stretches, between which limits are checked."""

import math

import numpy as np

from hubopt.model.checks import TOLERANCE, Ints
from hubopt.model.tables import Prices
from hubopt.search.black_box_search import improve_by_evaluation
from hubopt.search.kernels.local.iterated import iterate
from hubopt.search.kernels.local.search import Search, SearchFactory
from hubopt.search.kernels.randomness import streams
from hubopt.search.record import Record

# Evaluations in a stretch: some hundredths of a second at 200 centers.
_STRETCH = 2000
# Where time can change no more than this share of the value, keeping track of it only slows the search.
_NEGLIGIBLE = 1e-6


def improve(record: Record, design: Ints, patience: int, evaluations: float) -> Ints:
    record.searched_locally, last_evaluation = True, record.evaluations + evaluations
    tables, feasible = record.engine.tables, record.evaluate(design[None]).violation[0] == 0
    time, cost = (float(part[0]) for part in record.engine.parts(design[None]))
    prices = Prices(tables.time_price, 1.0)
    if record.engine.is_front:
        spans = np.ptp(record.archive.points, axis=0) if len(record.archive.points) > 1 else (time, cost)
        prices = Prices(_draw(record, 0.01, 100) / (spans[0] or 1), 1 / (spans[1] or 1))
    search = _begin(record, design, prices, time, cost)
    if not feasible:
        search.best_value = math.inf
    if not tables.extra_costs and not tables.extra_constraints:
        return _iterate(record, search, patience, last_evaluation)
    # The kernel knows no extras, so its design is only one more start.
    search.best_value = math.inf
    proposal = _iterate(
        record,
        search,
        int(patience * _draw(record, 0.003, 1)),
        last_evaluation - evaluations / 2 if evaluations < math.inf else math.inf,
    )
    return improve_by_evaluation(record, np.array([design, proposal]), prices, patience, last_evaluation)


def break_ties(record: Record) -> None:
    """Many designs share the best value, some with absurd detours: move to one that burns less."""
    engine, best = record.engine, record.best
    if best is None or not record.best_value:
        return
    time = float(engine.worst_times(best[None])[0])
    tables = engine.formulation.tie_break(time * (1 + 1e-14), len(np.unique(best)))
    if tables is None or tables.costs is None:
        return
    cost = tables.cost_price * float(tables.costs.weight.sum() * tables.costs.collect.mean()) or 1.0
    factory = SearchFactory(tables, engine.nearness)
    search = factory.search(factory.slots_for(best))
    search.current[:] = search.best[:] = best
    search.stream[:] = streams(record.random, 1)
    search.cost_price, search.opening_price = tables.cost_price, 1
    search.best_value, search.descent_rate = math.inf, 0.5
    search.times.step, search.route_weight = time or 1, 1e3 * cost
    search.lateness_weight = search.least_lateness_weight = 1e3 * cost / (time or 1)
    search.overload_weight = 1e6 * cost / (tables.rules.demand.mean() or 1)
    search.patience, search.most_trials = 300, 1_000_000
    iterate(search)
    value, violation = engine.evaluate(search.best[None])
    if violation[0] == 0 and record.bound * (1 - TOLERANCE) <= value[0] <= record.best_value:
        record.best, record.best_value = search.best.copy(), float(value[0])


def _begin(record: Record, design: Ints, prices: Prices, time: float, cost: float) -> Search:
    engine, tables = record.engine, record.engine.tables
    is_negligible = prices.time * (time - engine.time_bound) < _NEGLIGIBLE * prices.cost * cost
    time_price = 0 if is_negligible else prices.time
    value = time_price * time + prices.cost * cost
    search = engine.searches.search(
        engine.searches.slots_for(design), timed=time_price > 0 or tables.deadline < np.inf
    )
    search.current[:] = search.best[:] = design
    search.stream[:] = streams(record.random, 1)
    search.time_price, search.cost_price = time_price, prices.cost * tables.cost_price
    search.opening_price, search.best_time, search.best_value = prices.cost, time, value
    search.least_time = engine.time_bound * (1 + TOLERANCE / 2)
    search.overload_weight = (value or 1) / (tables.rules.demand.sum() or 1)
    search.route_weight = (value or 1) / engine.centers
    # With costs, this weight adapts. Without, it must outweigh any hub from the start.
    search.lateness_weight = (value or 1) / (time or 1) * (1 / engine.centers if tables.costs else 1e4)
    search.temperature = 1e-4 * value / engine.centers
    if (
        not time_price
        and not tables.costs
        and np.ptp(tables.opening) == 0
        and not tables.extra_constraints + tables.extra_costs
    ):
        search.wants_fewer_hubs = 1
        if record.best is not None:
            search.solution.most_hubs = max(len(np.unique(record.best)) - 1, tables.least_hubs)
    return search


def _iterate(record: Record, search: Search, patience: int, last_evaluation: float) -> Ints:
    best, factory = search.best.copy(), record.engine.searches
    # A first descent towards a bold target takes long strides.
    search.target_ratio = 0.9
    while search.best_value > 0:
        rested = _stretch(record, search, last_evaluation - record.evaluations)
        if not np.array_equal(search.best, best):
            best = search.best.copy()
            record.evaluate(best[None])
        if (rested and search.patience == patience) or record.solved or record.evaluations >= last_evaluation:
            break
        if record.random.random() < 0.05 and search.best_value < math.inf:
            search.current[:] = best
        search = factory.resized(search)
        search.patience = patience
        search.target_ratio = 1 - (TOLERANCE if record.random.random() < 0.5 else _draw(record, 3e-4, 3e-2))
    return best


def _stretch(record: Record, search: Search, evaluations: float) -> bool:
    """True if it ran out of patience before it ran out of trials."""
    record.check()
    # Settings are drawn from wide ranges, so that none has to suit the data.
    search.times.step = (search.best_time or 1) * _draw(record, 1e-4, 1e-2)
    least = search.least_lateness_weight = search.time_price * (
        _draw(record, 0.03, 1) if search.cost_price else 1
    )
    search.lateness_weight = (
        max(least, search.lateness_weight)
        if search.deadline < np.inf and (search.cost_price or not least)
        else least or 1
    )
    search.uphill_rate, search.descent_rate = _draw(record, 0.03, 0.2), _draw(record, 0.03, 0.4)
    # One evaluation is kept back for the design that the stretch finds.
    left, centers = record.evaluations_left - 1, record.engine.centers
    search.trials, search.most_trials = 0, int(min(left, evaluations, _STRETCH) * centers)
    iterate(search)
    record.evaluations += max(1, min(math.ceil(search.trials / centers), left))
    return search.trials < search.most_trials


def _draw(record: Record, low: float, high: float) -> float:
    return math.exp(record.random.uniform(math.log(low), math.log(high)))
