"""Linear bounds on what the trunks of shared trucks cost.

A km of a trunk in use costs at least `fee + scale · rate · load`, where `rate` is that of full trucks.
Many hubs have light trunks, which a high fee bounds best, so each number of hubs has a line of its own.
"""

from collections.abc import Iterator

import numpy as np

from hubopt.model.fleet import FULL_LOAD
from hubopt.model.tables import Tables
from hubopt.search.kernels.proof.node import OPEN, UNDECIDED, Node
from hubopt.search.proof.relaxation import copy_of


class TrunkLines:
    def __init__(self, tables: Tables) -> None:
        assert tables.trunks and tables.costs
        trunks, flow, home = tables.trunks, tables.costs.weight, tables.rules.home
        length, self._opening, self._flow = trunks.length, tables.opening, flow.sum()
        linked = (flow + flow.T > 0) | np.eye(len(flow), dtype=bool)
        is_used = linked.all() | (linked[np.ix_(home, home)] & (home >= 0) & (home >= 0)[:, None])
        self._length = np.where(is_used, length, 0)
        shared = (tables.costs.transfer[length > 0] / length[length > 0]).min(
            initial=np.inf if length.any() else 0
        )
        full = 2 * trunks.payload / FULL_LOAD
        rate, self._scales = (
            shared + (trunks.trip_cost / full + trunks.load_cost).min(),
            np.linspace(0.02, 1, 50),
        )
        # The line must pass under each vehicle's first trip, both when it is empty and when it is full.
        saved = np.maximum(rate * self._scales[:, None] - shared - trunks.load_cost, 0) * full
        fees = (trunks.trip_cost * (1 - 1e-12) - saved).min(axis=1).clip(0)
        self._fees, self._rate = tables.cost_price * fees, tables.cost_price * rate
        self._share_used = self._length.sum() / (length.sum() or 1)

    def roots(self, root: Node) -> Iterator[Node]:
        """One for each number of hubs, or for a narrow range of high ones."""
        least = root.least_hubs
        while least <= root.most_hubs:
            node = copy_of(root)
            node.least_hubs, node.most_hubs = least, min(least + least // 16, root.most_hubs)
            usual_load = 2 * self._flow / least**2
            line = (self._share_used * self._fees + self._scales * self._rate * usual_load).argmax()
            node.scale, node.trunk_fee, least = self._scales[line], self._fees[line], node.most_hubs + 1
            yield node

    def charge(self, node: Node) -> None:
        """Put the fees into the hubs' opening costs. A trunk to a hub not yet known is the shortest one."""
        is_open, undecided = node.state == OPEN, np.flatnonzero(node.state == UNDECIDED)
        km = self._length @ is_open * np.where(is_open, 0.5, 1)
        if (wanted := min(node.least_hubs - int(is_open.sum()), len(undecided))) > 1:
            # The hub itself is among the nearest, at no length.
            nearest = np.partition(self._length[undecided][:, undecided], wanted - 1, axis=1)[:, :wanted]
            km[undecided] += nearest.sum(axis=1) / 2
        node.opening[:] = self._opening + node.trunk_fee * km
