"""What a deadline costs when speed affects time."""

import numpy as np

from hubopt.model.checks import TOLERANCE, Floats
from hubopt.model.fleet import FleetPlan, Levels, cheapest_plan
from hubopt.model.network import Network

# A deadline that was computed by other code may differ in its last digits.
_ROUNDING = 1 + 1e-13


class Deadlines:
    """The choices that one allocation leaves, from its route times at the reference speed."""

    def __init__(self, network: Network, time: Floats, length: Floats) -> None:
        self._network, self._length, self._pace = network, length, network.pace
        weighted = network.weight * time
        self._driven_time = np.where(network.driven, weighted, 0)
        self.tightest = float(np.where(network.driven, weighted * self._pace[-1], weighted).max())

    def plan(self, deadline: float) -> FleetPlan:
        """The cheapest plan that keeps the deadline, or else the tightest one that can be kept."""
        return self._cheapest(self._slowest(max(deadline, self.tightest) * _ROUNDING))

    def best(self, time_price: float, cost_price: float) -> float:
        """The deadline with the least time_price · deadline + cost_price · the cost of driving."""
        latest, tariff = self._network.deadline * (1 + TOLERANCE) / _ROUNDING**2, self._network.tariff
        if not time_price or not cost_price:
            return latest if cost_price else self.tightest
        deadlines, savings = [np.array([self.tightest])], [np.zeros(1)]
        upper = np.triu(self._network.driven)
        for level in range(len(self._pace) - 1):
            for direction in (upper, upper.T):
                # Each direction may slow down to this level from its own deadline on.
                own = self._driven_time * self._pace[level]
                # Where both directions do so at once, the upper one goes first.
                back = self._slowest(np.nextafter(own.T, 0) if direction is upper else own.T)
                before, after = (self._cheapest(np.where(direction, at, back)) for at in (level + 1, level))
                saved = (before.cost_per_km(tariff) - after.cost_per_km(tariff)) * self._length
                later = direction & (own > self.tightest) & (own <= latest)
                deadlines.append(own[later])
                savings.append((saved + saved.T)[later])
        deadline, saving = np.concatenate(deadlines), np.concatenate(savings)
        order = deadline.argsort(kind="stable")
        value = time_price * deadline[order] - cost_price * saving[order].cumsum()
        return float(deadline[order[value.argmin()]])

    def _slowest(self, deadline: float | Floats) -> Levels:
        level = np.zeros(self._driven_time.shape, np.int16)
        for pace in self._pace[:-1]:
            level += self._driven_time * pace > deadline
        return level

    def _cheapest(self, slowest: Levels) -> FleetPlan:
        network = self._network
        return cheapest_plan(network.settings.fuel, network.tariff, network.load_kg, slowest)
