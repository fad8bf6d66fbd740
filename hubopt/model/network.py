"""An instance under its settings: crisp times, route weights, and what may be allocated where."""

from functools import cached_property

import numpy as np

from hubopt.model.checks import TOLERANCE, Bools, Floats, Ints
from hubopt.model.fleet import FleetPlan, cheapest_plan
from hubopt.model.fuzzy import at_credibility
from hubopt.model.instance import Instance, Legs
from hubopt.model.settings import Settings


class Network:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance = instance
        self.settings = settings

    @cached_property
    def distance(self) -> Legs:
        return Legs(*(_scaled(leg, self.settings.distance_scale) for leg in self.instance.distance))

    @cached_property
    def time(self) -> Legs:
        """Crisp times at the credibility level, before the discount."""
        settings, legs, factor = self.settings, self.instance.time, 1.0
        if legs is None:
            legs, factor = self.distance, 1 if self.instance.time_is_distance else 1 / settings.reference_kmh
        if settings.spread is not None:
            factor *= float(at_credibility(np.array(settings.spread), settings.credibility))
        level = settings.credibility
        return Legs(*(at_credibility(leg, level) if leg.ndim == 3 else _scaled(leg, factor) for leg in legs))

    @cached_property
    def weight(self) -> Floats:
        """What each route's time is multiplied by before the worst is taken."""
        flow = self.instance.flow
        if self.settings.weights == "all":
            return np.broadcast_to(1.0, flow.shape)
        return flow if self.settings.weights == "flow" else (flow > 0).astype(np.float64)

    @cached_property
    def driven(self) -> Bools:
        """Pairs of different centers with flow in either direction."""
        driven = (self.instance.flow > 0) | (self.instance.flow.T > 0)
        np.fill_diagonal(driven, False)
        return driven

    @property
    def load_kg(self) -> Floats:
        return self.instance.flow * self.driven * self.settings.unit_kg

    @cached_property
    def thrifty_plan(self) -> FleetPlan:
        """Vehicles and speeds when no deadline presses. It does not depend on the allocation."""
        return cheapest_plan(self.settings.fuel, self.load_kg)

    @property
    def pace(self) -> Floats:
        """What each speed level multiplies a time by, where speed affects time."""
        return np.divide(self.settings.reference_kmh, self.settings.fuel.speeds_kmh, dtype=np.float64)

    @cached_property
    def load_limit(self) -> Floats:
        return self.instance.capacity * (1 + TOLERANCE)

    @cached_property
    def home(self) -> Ints:
        """For each candidate the center that it is, or -1."""
        position = {name: i for i, name in enumerate(self.instance.centers)}
        return np.array([position.get(name, -1) for name in self.instance.hubs], dtype=np.int64)

    @cached_property
    def required(self) -> Bools:
        return np.array([name in self.settings.open for name in self.instance.hubs])

    @cached_property
    def allowed(self) -> Bools:
        """False where center i is on hub k in no feasible design."""
        demand, home = self.instance.demand, self.home
        is_center = np.flatnonzero(home >= 0)
        allowed: Bools = demand[:, None] + np.where(home >= 0, demand[home], 0) <= self.load_limit
        allowed[home[self.required & (home >= 0)]] = False
        allowed[home[is_center], is_center] = demand[home[is_center]] <= self.load_limit[is_center]
        allowed[:, [name in self.settings.closed for name in self.instance.hubs]] = False
        if self.required.sum() == self.settings.p:
            allowed[:, ~self.required] = False
        return allowed

    @cached_property
    def usable(self) -> Bools:
        """Candidates that are not ruled out as hubs."""
        return np.asarray(self.allowed.any(axis=0))


def _scaled(matrix: Floats, factor: float) -> Floats:
    return matrix if factor == 1 else matrix * factor


def along_routes(legs: Legs, allocation: Ints, factors: tuple[float, float, float] = (1, 1, 1)) -> Floats:
    """The sum of the three legs, each times its factor, for every ordered pair of centers."""
    centers = np.arange(len(allocation))
    total: Floats = factors[1] * legs.transfer[np.ix_(allocation, allocation)]
    total += factors[0] * legs.collect[centers, allocation][:, None]
    total += factors[2] * legs.distribute[allocation, centers][None, :]
    return total
