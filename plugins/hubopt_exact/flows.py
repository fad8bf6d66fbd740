"""The sum of all trips, with or without a price on the worst, as a mixed-integer program.

Each origin ships its flow straight from its hub to the others, as a transportation problem. Unlike
the usual flow conservation, that cannot take a detour, so it needs no triangle inequality.
"""

import math
from collections.abc import Iterator

import numpy as np

import hubopt
from hubopt_exact.milp import Milp
from hubopt_exact.terms import BETTER, Floats, Ints

# Columns beyond which HiGHS would not finish the first linear program in useful time.
_MOST_COLUMNS = 300_000
# The best design's value in the program: large, since HiGHS has absolute tolerances.
_SCALED_VALUE = 1e6


def minimise_sum(run: hubopt.Run) -> Iterator[None]:
    rules = run.problem.rules
    size = int(rules.allowed.sum() * rules.allowed.any(axis=0).sum())
    if size > _MOST_COLUMNS:
        run.note(
            f"No proof was tried: it would need {size:,} flow variables, over the limit of {_MOST_COLUMNS:,}."
        )
        while run.limits.seconds and not run.solved:
            run.improve(run.sample(1)[0], rules.p * len(rules.home))
            yield
        return
    scale, milp = _SCALED_VALUE / run.best_value, Milp()
    uses = _formulate(milp, run, scale)

    def watch(bound: float, solutions: list[Floats]) -> None:
        for solution in solutions:
            run.evaluate(solution[uses].argmax(axis=1))
        run.prove(min(bound / scale, run.best_value))

    # Where speed affects time the program only underestimates, so each of its designs is barred in turn.
    while not run.solved:
        bound, solution = milp.solve(run, run.best_value * BETTER * scale, watch)
        watch(bound, [] if solution is None else [solution])
        if solution is not None:
            design = solution[uses].argmax(axis=1)
            milp.exclude(uses[np.arange(len(design)), design])
            milp.exclude_overloads(rules, uses, design)
        yield


def _formulate(milp: Milp, run: hubopt.Run, scale: float) -> Ints:
    rules, costs, prices = run.problem.rules, run.problem.costs, run.problem.prices
    flow = costs.weight - np.diag(costs.weight.diagonal())
    access = (
        costs.weight.sum(axis=1)[:, None] * costs.collect
        + costs.weight.sum(axis=0)[:, None] * costs.distribute
    )
    access += costs.weight.diagonal()[:, None] * costs.transfer.diagonal()
    # A center that alone costs more than the best design cannot be on that hub, and would spoil the scaling.
    allowed = rules.allowed & (prices.cost * access <= run.best_value * (2 - BETTER))
    homes = np.flatnonzero(rules.home >= 0)
    allowed[:, homes] &= allowed[rules.home[homes], homes]
    hubs = np.flatnonzero(allowed.any(axis=0))
    uses, opens = np.zeros(allowed.shape, np.int64), np.zeros(len(rules.home), np.int64)
    uses[allowed] = milp.columns(scale * prices.cost * access[allowed], whole=True)
    opens[homes] = uses[rules.home[homes], homes]
    away = hubs[rules.home[hubs] < 0]
    opens[away] = milp.columns(np.zeros(len(away)), whole=True)
    milp.allocation_rules(rules, uses, opens)
    for i in np.flatnonzero(prices.cost * flow.sum(axis=1)).tolist():
        own, share = np.flatnonzero(allowed[i]), flow[i] / flow[i].sum()
        shipped = milp.columns(scale * prices.cost * flow[i].sum() * costs.transfer[np.ix_(own, hubs)])
        milp.rows(0, 0, (1, shipped), (-1, uses[i, own, None]))
        milp.rows(0, 0, (1, shipped.T), (-share, uses.T[hubs]))
        staying = shipped[np.arange(len(own)), np.searchsorted(hubs, own)]
        milp.rows(
            -math.inf,
            0,
            (1, staying[:, None]),
            (-_most_staying(rules, i, own, share)[:, None], uses[i, own, None]),
        )
    if prices.time:
        _add_worst_trip(milp, run.problem.times, uses, scale * prices.time)
    return uses


def _most_staying(rules: hubopt.Rules, i: int, hubs: Ints, share: Floats) -> Floats:
    """The share of a center's flow that can stay on each hub: what fits, and what the other hubs leave."""
    others = np.delete(np.arange(len(share)), i)
    fitting = np.searchsorted(
        np.sort(rules.demand[others]).cumsum(), rules.capacity[hubs] * (2 - BETTER) - rules.demand[i], "right"
    )
    largest = np.append(0, np.sort(share[others])[::-1].cumsum())
    return np.asarray(largest[np.minimum(fitting, len(share) - rules.p)] + 1e-9)


def _add_worst_trip(milp: Milp, times: hubopt.Trips, uses: Ints, price: float) -> None:
    """The worst trip is at least each origin's arrival at a hub, plus the way on to a center of that hub."""
    allowed, hubs = uses > 0, np.flatnonzero(uses.any(axis=0))
    nearest_out, nearest_in = (
        np.where(allowed, leg, np.inf).min(axis=1) for leg in (times.collect, times.distribute)
    )
    least = float((times.weight * (nearest_out[:, None] + nearest_in)).max())
    unit = (
        float(times.weight.max() * (times.collect.mean() + times.transfer.mean() + times.distribute.mean()))
        or 1.0
    )
    worst = milp.columns(np.array([[price * unit]]), upper=math.inf)
    milp.rows(least / unit, math.inf, (1, worst))
    for i in np.flatnonzero(times.weight.any(axis=1)):
        own, heaviest = np.flatnonzero(allowed[i]), times.weight[i].max()
        ways = heaviest / unit * (times.collect[i, own] + times.transfer[np.ix_(own, hubs)].T)
        arrival = milp.columns(np.zeros((len(hubs), 1)), upper=math.inf)
        milp.rows(0, 0, (1, arrival), (-ways, uses[i, own]))
        share = times.weight[i, :, None] / heaviest
        onward = times.weight[i, :, None] / unit * times.distribute[:, hubs]
        excess = share * ways.max(axis=1) + onward - least / unit
        j, m = np.nonzero(allowed[:, hubs] & (excess > 0))
        terms = (
            (1, worst.repeat(len(j), axis=0)),
            (-share[j], arrival[m]),
            (-excess[j, m, None], uses[j, hubs[m], None]),
        )
        milp.rows(onward[j, m] - excess[j, m], math.inf, *terms)
