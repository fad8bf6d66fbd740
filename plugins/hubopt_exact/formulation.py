"""The sum of all trips, and the worst one, as parts of a mixed-integer program.

Flow goes straight from hub to hub. Unlike under the usual flow conservation it cannot take a
detour, so neither form of the transfers needs the triangle inequality.
"""

import math

import numpy as np

import hubopt
from hubopt_exact.milp import Milp
from hubopt_exact.terms import Bools, Floats, Ints

# Keeps rounding from making a valid cut cut too much.
_ROOM = 1 + 1e-9


def add_allocation(milp: Milp, rules: hubopt.Rules, access: Floats, allowed: Bools) -> Ints:
    """Returns the columns that put each center on each hub."""
    homes = np.flatnonzero(rules.home >= 0)
    uses, opens = np.zeros(allowed.shape, np.int64), np.zeros(len(rules.home), np.int64)
    uses[allowed] = milp.columns(access[allowed], whole=True)
    opens[homes] = uses[rules.home[homes], homes]
    away = allowed.any(axis=0) & (rules.home < 0)
    opens[away] = milp.columns(np.zeros(away.sum()), whole=True)
    milp.allocation_rules(rules, uses, opens)
    return uses


def add_transfers_by_origin(
    milp: Milp, rules: hubopt.Rules, flow: Floats, transfer: Floats, uses: Ints
) -> None:
    """A transportation problem for each origin: n · h² columns, for choosing among many hubs."""
    hubs = np.flatnonzero(uses.any(axis=0))
    for i in np.flatnonzero(flow.sum(axis=1)).tolist():
        own, share = np.flatnonzero(uses[i]), flow[i] / flow[i].sum()
        shipped = milp.columns(flow[i].sum() * transfer[np.ix_(own, hubs)])
        milp.rows(0, 0, (1, shipped), (-1, uses[i, own, None]))
        milp.rows(0, 0, (1, shipped.T), (-share, uses.T[hubs]))
        staying, most = (
            shipped[np.arange(len(own)), np.searchsorted(hubs, own)],
            _most_staying(rules, i, own, share),
        )
        milp.rows(-math.inf, 0, (1, staying[:, None]), (-most[:, None], uses[i, own, None]))


def _most_staying(rules: hubopt.Rules, i: int, hubs: Ints, share: Floats) -> Floats:
    """The share of a center's flow that can stay on each hub: what fits, and what the other hubs leave."""
    others = np.delete(np.arange(len(share)), i)
    fitting = np.searchsorted(
        np.sort(rules.demand[others]).cumsum(), rules.capacity[hubs] * _ROOM - rules.demand[i], "right"
    )
    largest = np.append(0, np.sort(share[others])[::-1].cumsum())
    return np.asarray(largest[np.minimum(fitting, len(share) - rules.p)] * _ROOM)


def add_transfers_by_pair(
    milp: Milp, rules: hubopt.Rules, flow: Floats, transfer: Floats, uses: Ints
) -> None:
    """A column for each two centers on each two hubs, which must all be open: far tighter."""
    hubs = np.flatnonzero(uses.any(axis=0))
    uses, between, centers = uses[:, hubs], transfer[np.ix_(hubs, hubs)], len(uses)
    costs = flow[:, None, :, None] * between[None, :, None, :]
    costs = costs + costs.transpose(2, 3, 0, 1)
    possible = (uses > 0)[:, :, None, None] & (uses > 0) & np.tri(centers, k=-1, dtype=bool)[:, None, :, None]
    both = np.zeros(costs.shape, np.int64)
    both[possible] = milp.columns(costs[possible])
    both += both.transpose(2, 3, 0, 1)
    # Each rule of a design, multiplied by "center i is on hub k".
    for i, k in np.argwhere(uses).tolist():
        others, given = np.delete(both[i, k], i, axis=0), uses[i, k]
        milp.rows(0, 0, (1, others), (-1, np.full((centers - 1, 1), given)))
        elsewhere = np.delete(others.T, k, axis=0)[np.delete(rules.home[hubs], k) < 0]
        milp.rows(0, math.inf, (1, elsewhere), (-1, np.full((len(elsewhere), 1), given)))
        tight = np.flatnonzero(rules.demand.sum() > rules.capacity[hubs])
        capacity = rules.capacity[hubs[tight], None].clip(1e-100)
        room = _ROOM - rules.demand[i] * (tight == k)[:, None] / capacity
        milp.rows(-math.inf, 0, (np.delete(rules.demand, i) / capacity, others.T[tight]), (-room, given))


def add_worst_trip(milp: Milp, times: hubopt.Trips, uses: Ints, price: float, least: float) -> None:
    """The worst trip is at least each origin's arrival at a hub, plus the way on to a center of that hub."""
    allowed, hubs = uses > 0, np.flatnonzero(uses.any(axis=0))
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
