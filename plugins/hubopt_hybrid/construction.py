"""A first design, by adding the hub that saves most until there are enough."""

import numpy as np
from numpy.typing import NDArray

import hubopt

# Hubs are chosen for a sample of the centers, so that a large network takes no longer.
_SAMPLE, _MOST_CHOSEN = 300, 60


def greedy_design(run: hubopt.Run) -> NDArray[np.int64]:
    tables = run.problem.tables
    rules, trips = tables.rules, tables.costs or run.problem.times
    legs = trips.collect + trips.distribute
    sample = run.random.permutation(len(legs))[:_SAMPLE]
    size = (trips.weight.sum(axis=0) + trips.weight.sum(axis=1))[sample, None] * len(legs) / len(sample)
    # A high power stands in for the worst trip.
    cost = (
        tables.cost_price * size * legs[sample] / 2
        if tables.costs
        else (legs[sample] / (legs.max() or 1)) ** 4
    )
    opening = np.where(rules.allowed.any(axis=0), tables.opening * bool(tables.costs), np.inf)
    hubs, paid = np.flatnonzero(rules.required).tolist(), cost.max(axis=1)
    # Trunks, which this leaves out, make many hubs dear.
    most = min(rules.p, max(tables.least_hubs, int(len(legs) ** 0.5 / 2)), _MOST_CHOSEN)
    while len(hubs) < most:
        paid = np.minimum(paid, cost[:, hubs].min(axis=1, initial=np.inf))
        saving = np.maximum(paid[:, None] - cost, 0).sum(axis=0) - opening
        saving[hubs] = -np.inf
        if saving.max() <= 0 and len(hubs) >= tables.least_hubs:
            break
        hubs.append(int(saving.argmax()))
    design: NDArray[np.int64] = run.repair(np.array(hubs)[legs[:, hubs].argmin(axis=1)])[0]
    return design
