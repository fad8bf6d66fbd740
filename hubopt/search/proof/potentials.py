"""First messages, shared by whole groups of centers, so that a network of any size can afford them.

On a plane, a transfer is at least as long as its projection on the line between two groups. That
guess is then made valid for the distances as they are.
"""

from collections.abc import Iterator

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.search.kernels.proof.messages import settle
from hubopt.search.kernels.proof.node import Node, Relaxation, Workspace
from hubopt.search.kernels.proof.simd import LANES
from hubopt.search.proof.relaxation import centers_of_labels

_MOST_GROUPS, _BUDGET = 40, 4e9


class Potentials:
    """For a unit of flow, `values[g, f, k] + values[f, g, m]` is at most the distance between k and m."""

    def __init__(self, terms: Relaxation, nearness: Floats) -> None:
        self._terms, hubs = terms, len(terms.distance)
        self._distance = np.minimum(terms.distance, terms.distance.T)
        count = min(_MOST_GROUPS, max(2, int(_BUDGET**0.5 / hubs)), len(nearness), hubs)
        self._landmarks = _spread(nearness, terms.size, count)
        self._group = nearness[:, self._landmarks].argmin(axis=1)
        self._values = np.zeros((len(self._landmarks), len(self._landmarks), hubs))

    def compute(self, work: Workspace) -> Iterator[float]:
        distance, values = self._distance, self._values
        table = np.pad(distance, ((0, 0), (0, -len(distance) % LANES))).ravel()
        for g, near in enumerate(self._landmarks):
            for f, far in enumerate(self._landmarks[:g]):
                if apart := distance[near, far]:
                    along = (distance[far] - distance[near]) * (distance[far] + distance[near]) / (2 * apart)
                    along = along.clip(-distance[far] - apart / 2, distance[near] + apart / 2)
                    values[g, f], values[f, g] = along, -along
                    settle(table, work, values[g, f], values[f, g])
            yield g * (distance.size + 2e4)

    def set_costs(self, node: Node) -> None:
        """As if the node held these messages, rounded down."""
        centers, flow, labels = node.center[: node.free], self._terms.flow, slice(node.labels)
        members = self._group[centers, None] == np.arange(len(self._values))
        between = flow[np.ix_(centers, centers)]
        towards, total = node.scale * (between + between.T) @ members, np.empty((len(flow), len(node.state)))
        for g, values in enumerate(self._values):
            total[centers[members[:, g]]] = towards[members[:, g]] @ (values - 1e-12 * np.abs(values))
        node.cost[labels] = node.access[labels] + total[centers_of_labels(node), node.hub[labels]]

    def write_messages(self, node: Node) -> Iterator[float]:
        centers, flow = node.center[: node.free], self._terms.flow
        messages = node.messages.reshape(node.free, node.labels)
        for slot, i in enumerate(centers):
            own = slice(node.start[slot], node.start[slot + 1])
            weight = node.scale * (flow[i, centers] + flow[centers, i])
            values = self._values[self._group[i]][:, node.hub[own]]
            np.multiply(values[self._group[centers]], weight[:, None], out=messages[:, own])
            yield 2e4 + 4.0 * messages[:, own].size


def _spread(nearness: Floats, size: Floats, count: int) -> Ints:
    """Hubs that are spread as the flow is: each is the nearest of the center that is served worst."""
    landmarks, away = [int((size @ nearness).argmin())], np.full(len(size), np.inf)
    least = nearness.min(axis=1)
    for _ in range(count - 1):
        away = np.minimum(away, nearness[:, landmarks[-1]] - least)
        landmarks.append(int(nearness[(np.sqrt(size) * away).argmax()].argmin()))
    return np.unique(landmarks)
