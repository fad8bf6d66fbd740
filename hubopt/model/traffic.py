"""What one allocation makes of the flows, in plain NumPy: the definition that checks every kernel."""

from functools import cached_property

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.deadlines import Deadlines
from hubopt.model.network import Network, along_routes
from hubopt.model.tables import Prices


class Traffic:
    """Matrices with an entry for each route.

    Where speed affects time, vehicles keep `deadline`, or else the one that is cheapest at `prices`.
    """

    def __init__(self, network: Network, allocation: Ints, prices: Prices, deadline: float | None) -> None:
        settings = network.settings
        self.allocation = allocation
        self.hubs: Ints = np.unique(allocation)
        self.loads: Floats = np.bincount(allocation, network.instance.demand, len(network.home)).astype(float)
        self.time = along_routes(network.time, allocation, (1, settings.discount, 1))
        km = along_routes(network.distance, allocation)
        self.km: Floats = (km + km.T) / 2
        self.plan = network.thrifty_plan
        if settings.speed_affects_time:
            deadlines = Deadlines(network, self.time, self.km)
            self.plan = deadlines.plan(deadlines.best(*prices) if deadline is None else deadline)
            self.time = np.where(network.driven, self.time * network.pace[self.plan.speed_level], self.time)
        self.weighted_time: Floats = network.weight * self.time
        self.max_time = float(self.weighted_time.max())

    @cached_property
    def litres(self) -> Floats:
        return self.km * self.plan.litres_per_km
