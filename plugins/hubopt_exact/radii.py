"""The same question as SAT's, with capacities, by branching on the hubs' radii.

Where all trips have one limit, two hubs' radii and the transfer between them must keep to it. While some
center is not reached, or some set of centers lacks room, one of the hubs that can help must grow. Then the
centers are packed, heaviest first.
"""

import numpy as np

from hubopt_exact.question import Question
from hubopt_exact.terms import Bools, Ints, Work

# Every subset of the open hubs is checked for room, and a path may be (n + 1)(p + 1) nodes deep.
_MOST_HUBS, _MOST_PAIRS = 12, 1_000_000


def suits_radii(question: Question) -> bool:
    rules = question.rules
    return rules.p <= _MOST_HUBS and rules.allowed.size <= _MOST_PAIRS and question.common_spare is not None


def design_by_radii(question: Question, allowed: Bools) -> Work[Ints | None]:
    """None proves that there is no design. One that it gives may be late where the two ways differ."""
    from hubopt_exact.radii_kernel import FOUND, PAUSED, Network, Path, Scratch, explore  # Loads numba.

    times, rules, (centers, hubs) = question.times, question.rules, allowed.shape
    assert question.common_spare is not None
    # The slower way of a trip takes at least the mean of both.
    legs = np.ascontiguousarray(np.where(allowed, (times.collect + times.distribute) / 2, np.inf).T)
    both = np.array([times.transfer, times.transfer.T])
    transfer = both.max(axis=0) if np.array_equal(times.collect, times.distribute) else both.mean(axis=0)
    apart = question.common_spare * (1 + 1e-13) - transfer
    np.fill_diagonal(apart, np.inf)
    demand = rules.demand * (rules.capacity < rules.demand.sum()).any()
    network = Network(
        legs,
        legs.argsort(axis=1),
        apart,
        demand,
        rules.home.copy(),
        rules.required.copy(),
        int(question.least_hubs),
        int(rules.p),
    )
    depths = (centers + 1) * (rules.p + 1)
    least, most, room, options = np.empty((4, depths, hubs))
    design, depth = np.empty((depths, centers), np.int64), np.zeros(1, np.int64)
    least[0], design[0], most[0] = -1, -1, legs.max(axis=1, where=allowed.T, initial=-1)
    room[0] = np.minimum(rules.capacity, 2 * demand.sum()) * (1 + 1e-12)
    path = Path(least, most, room, design, options, np.empty(depths, np.int64), depth)
    scratch = Scratch(
        hubs=np.empty(rules.p, np.int64),
        within=np.empty((2, centers), np.int64),
        choices=np.empty(centers),
        wanted=np.empty(centers),
        sums=np.empty(1 << rules.p),
        offers=np.empty(hubs),
    )
    while (outcome := explore(network, path, scratch)) == PAUSED:
        yield
    return design[depth[0]].copy() if outcome == FOUND else None
