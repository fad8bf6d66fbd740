"""The limits that a feasible design keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hubopt.model.checks import TOLERANCE, counted, figures_apart
from hubopt.model.extras import Extra
from hubopt.model.network import Network
from hubopt.model.tables import Tables, Trips
from hubopt.model.terms import WorstTime
from hubopt.model.traffic import Traffic


@dataclass
class Limit(ABC):
    network: Network

    @abstractmethod
    def violations(self, traffic: Traffic) -> Iterator[str]:
        """A sentence for each way in which a design breaks the limit."""

    @abstractmethod
    def add_to(self, tables: Tables) -> None:
        """State the same in the arrays that searches, bounds and proofs read."""


class HubRules(Limit):
    """The number of hubs, their capacities, and which must be open or closed."""

    def violations(self, traffic: Traffic) -> Iterator[str]:
        network, instance, settings = self.network, self.network.instance, self.network.settings
        if settings.p not in ("any", len(traffic.hubs)):
            yield f"{len(traffic.hubs)} hubs are used, but p is {settings.p}"
        elif len(traffic.hubs) > network.most_hubs:
            yield f"{len(traffic.hubs)} hubs are used, but p_max is {settings.p_max}"
        for k in traffic.hubs:
            name, home = instance.hubs[k], network.home[k]
            if traffic.loads[k] > network.load_limit[k]:
                load, capacity = figures_apart(traffic.loads[k], instance.capacity[k])
                yield f"hub {name} carries {load}, over its capacity of {capacity}"
            if home >= 0 and (other := traffic.allocation[home]) != k:
                yield f"hub {name} must serve itself, but is allocated to {instance.hubs[other]}"
            if name in settings.closed:
                yield f"hub {name} is used, but must stay closed"
        for k in np.setdiff1d(np.flatnonzero(network.required), traffic.hubs):
            yield f"hub {instance.hubs[k]} must be open, but serves no center"

    def add_to(self, tables: Tables) -> None:
        """`tables.rules` states the rest."""
        if self.network.settings.p == "any":
            tables.features += ("p=any",)


@dataclass
class Deadline(Limit):
    time: WorstTime

    def violations(self, traffic: Traffic) -> Iterator[str]:
        if traffic.max_time > self.network.deadline * (1 + TOLERANCE):
            centers = self.network.instance.centers
            i, j = divmod(int(traffic.weighted_time.argmax()), len(centers))
            time, deadline = figures_apart(traffic.max_time, self.network.deadline)
            yield (
                f"the worst time, from {centers[i]} to {centers[j]}, is {time}, "
                f"over the deadline of {deadline}"
            )

    def add_to(self, tables: Tables) -> None:
        tables.times, tables.deadline = self.time.trips, self.network.deadline * (1 + TOLERANCE)
        tables.features += ("deadline",)


class Routes(Limit):
    """No design may need a leg that has no route."""

    def violations(self, traffic: Traffic) -> Iterator[str]:
        network, hub, center = self.network, traffic.allocation, np.arange(len(traffic.allocation))
        (collect, transfer, distribute), centers, hubs = (
            network.routeless,
            network.instance.centers,
            network.instance.hubs,
        )
        legs = [(centers[i], hubs[hub[i]]) for i in np.flatnonzero(collect[center, hub])]
        legs += [(hubs[hub[i]], centers[i]) for i in np.flatnonzero(distribute[hub, center])]
        needed = hub[np.argwhere(transfer[np.ix_(hub, hub)] & network.needs_route)]
        legs += [(hubs[k], hubs[m]) for k, m in np.unique(needed, axis=0)]
        if legs := list(dict.fromkeys(legs)):
            listed = "; ".join(f"{start} to {end}" for start, end in legs[:5]) + "; …" * (len(legs) > 5)
            yield (
                f"it needs {counted(len(legs), 'leg')} without a route, which its figures leave out: {listed}"
            )

    def add_to(self, tables: Tables) -> None:
        network, nothing = self.network, np.zeros(self.network.allowed.shape)
        needed, missing = (
            np.array(flags, np.float64, order="C") for flags in (network.needs_route, network.routeless[1])
        )
        tables.routes = Trips(needed, nothing, missing, nothing)
        tables.features += ("missing=unusable",)


@dataclass
class ExtraConstraint(Limit):
    extra: Extra

    def violations(self, traffic: Traffic) -> Iterator[str]:
        if amount := self.extra(traffic.allocation[None]).item():
            yield f"the constraint {self.extra.name!r} is broken, by {amount:g}"

    def add_to(self, tables: Tables) -> None:
        tables.extra_constraints += (self.extra,)
        tables.features += ("extras",)
