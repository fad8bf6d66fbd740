"""Random designs and the paper's mutation, as wishes for the repair."""

import numpy as np

from hubopt.model.checks import Ints
from hubopt.model.network import Network


def random_wishes(count: int, network: Network, random: np.random.Generator) -> Ints:
    """Centers spread at random over p random candidates."""
    usable, centers = network.usable, len(network.allowed)
    hubs = np.argsort(random.random((count, len(usable))) - usable, axis=1)[:, : network.settings.p]
    return np.take_along_axis(hubs, random.integers(hubs.shape[1], size=(count, centers)), axis=1)


def mutated_wishes(designs: Ints, network: Network, random: np.random.Generator) -> Ints:
    """One center of each design moves to another candidate: an open one as often as any one.

    If that opens a hub, another closes, and its centers are left to the repair. Closing the
    least used one instead would always undo the move.
    """
    count, centers = designs.shape
    rows, candidates, home = np.arange(count), np.flatnonzero(network.usable), network.home
    mover, neighbour, evicted = random.integers(centers, size=(3, count))
    hub = designs[rows, neighbour]
    anywhere = (random.random(count) < 0.5) | (hub == designs[rows, mover])
    hub = np.where(anywhere, candidates[random.integers(len(candidates), size=count)], hub)
    opens = (designs != hub[:, None]).all(axis=1)
    mover = np.where(opens & (home[hub] >= 0), home[hub], mover)
    closed = designs[rows, np.where(random.random(count) < 0.5, mover, evicted)]
    wishes = np.where(opens[:, None] & (designs == closed[:, None]), -1, designs)
    wishes[rows, mover] = hub
    return wishes
