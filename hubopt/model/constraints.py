"""The limits that a feasible design keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hubopt.model.checks import figures_apart
from hubopt.model.network import Network
from hubopt.model.tables import Tables
from hubopt.model.traffic import Traffic


@dataclass
class Limit(ABC):
    network: Network

    @abstractmethod
    def violations(self, traffic: Traffic) -> Iterator[str]:
        """A sentence for each way in which a design breaks the limit."""

    def add_to(self, tables: Tables) -> None:  # noqa: B027 (optional)
        """State the same in the arrays, unless `tables.rules` does."""


class HubRules(Limit):
    """The number of hubs, their capacities, and which must be open or closed."""

    def violations(self, traffic: Traffic) -> Iterator[str]:
        network, instance, settings = self.network, self.network.instance, self.network.settings
        if len(traffic.hubs) != settings.p:
            yield f"{len(traffic.hubs)} hubs are used, but p is {settings.p}"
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
