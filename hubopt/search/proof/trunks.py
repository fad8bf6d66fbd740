"""Linear bounds on what the trunks of shared trucks cost.

A km of a trunk in use costs at least `fee + scale · rate · load`, where `rate` is that of full trucks.
Many hubs have light trunks, which a high fee bounds best, so each number of hubs has a line of its own.
Once the hubs are known, so has each trunk, and there the load that counts is that of the heavier direction.
"""

from collections.abc import Iterator

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.fleet import FULL_LOAD
from hubopt.model.tables import Tables, Trunks
from hubopt.search.kernels.proof.node import OPEN, UNDECIDED, Node, Relaxation
from hubopt.search.proof.relaxation import centers_of_labels, copy_of

# The difference between two directions, as a share of both, from which only the heavier one is charged.
_CLEAR = 0.03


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
        self._tables = tables
        self._share_used = self._length.sum() / (length.sum() or 1)

    def roots(self, root: Node) -> Iterator[Node]:
        """One for each number of hubs, or for a narrow range of high ones."""
        self._root, least = root, root.least_hubs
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

    def for_each_trunk(self, terms: Relaxation, node: Node, likely: Ints) -> tuple[Relaxation, Node]:
        """The same designs under lines that suit the loads of a likely one. The node has no messages."""
        tables, trunks, opened = self._tables, self._tables.trunks, np.flatnonzero(node.state == OPEN)
        assert tables.costs and trunks
        pairs, flow, distance = np.ix_(opened, opened), tables.costs.weight, tables.costs.transfer.copy()
        load, certain = (
            on.T @ flow @ on for on in (likely[:, None] == opened, node.design[:, None] == opened)
        )
        # A flat line would let the free centers ride for nothing, so each trunk expects its share of them.
        expected = np.maximum(load, certain + (self._flow - certain.sum()) / len(opened) ** 2)
        expected = np.maximum(expected, expected.T)
        fees, slopes = _lines(trunks, np.maximum(certain, certain.T), self._length[pairs] > 0, expected)
        # Any shares of the two directions that add up to 1 are at most the heavier one.
        share = 0.5 + ((load - load.T) / (load + load.T + 1e-300) / _CLEAR / 2).clip(-0.5, 0.5)
        distance[pairs] += trunks.length[pairs] * slopes * share * (1 - 1e-12)
        fresh, is_left = copy_of(self._root), np.arange(len(node.state)) == node.design[:, None]
        is_left[centers_of_labels(node), node.hub[: node.labels]] = node.alive[: node.labels]
        fresh.alive[:], fresh.state[:] = is_left[centers_of_labels(fresh), fresh.hub], node.state
        fresh.fixed_cost = tables.cost_price * (trunks.length[pairs] * fees).sum() / 2
        fresh.earliest, fresh.latest, fresh.bound = node.earliest, node.latest, node.bound
        return terms.replaced(distance=distance, is_symmetric=False), fresh


def _lines(trunks: Trunks, least: Floats, is_used: Bools, expected: Floats) -> tuple[Floats, Floats]:
    """The fees and slopes that suit the expected loads, of those valid for any load from the least up."""
    trips = np.maximum(np.ceil(least[..., None] * FULL_LOAD**2 / trunks.payload), is_used[..., None])
    slopes = np.linspace(0, 1, 21) * (trunks.trip_cost / trunks.payload * FULL_LOAD + trunks.load_cost).min()
    # A line comes nearest to a vehicle's staircase where the trips that are certain are full.
    saved = np.maximum(slopes[:, None] - trunks.load_cost, 0) * trunks.payload / FULL_LOAD
    fees = (trips[..., None, :] * (trunks.trip_cost * (1 - 1e-12) - saved).clip(0)).min(axis=-1)
    line = (fees + expected[..., None] * slopes).argmax(axis=-1)
    return np.take_along_axis(fees, line[..., None], -1)[..., 0], slopes[line]
