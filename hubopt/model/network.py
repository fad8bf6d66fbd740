"""An instance under its settings: crisp times, route weights, and what may be allocated where."""

from functools import cached_property

import numpy as np

from hubopt.model.checks import TOLERANCE, Bools, Floats, Ints
from hubopt.model.fleet import FleetPlan, Tariff, cheapest_plan
from hubopt.model.fuzzy import at_credibility
from hubopt.model.instance import Instance, Legs
from hubopt.model.legs import without_route
from hubopt.model.settings import Settings


class Network:
    """Vehicles are chosen by their litres, or `by_money`.

    A leg without a route has no length and takes no time here: `allowed` and `routeless` rule it out.
    """

    def __init__(self, instance: Instance, settings: Settings, *, by_money: bool = False) -> None:
        self.instance, self.settings = instance, settings
        km_prices = settings.fuel.km_prices() * by_money
        self.tariff = Tariff(settings.fuel_price if km_prices.any() else 1.0, km_prices)
        self.deadline = np.inf if settings.deadline is None else settings.deadline
        most = min(settings.p_max or len(instance.hubs), len(instance.hubs), len(instance.centers))
        self.least_hubs = max(1, len(settings.open)) if settings.p == "any" else settings.p
        self.most_hubs = max(most, self.least_hubs) if settings.p == "any" else settings.p

    @cached_property
    def distance(self) -> Legs:
        return Legs(*(_scaled(_finite(leg), self.settings.distance_scale) for leg in self.instance.distance))

    @cached_property
    def time(self) -> Legs:
        """Crisp times at the credibility level, before the discount."""
        settings, legs, factor = self.settings, self.instance.time, 1.0
        if legs is None:
            legs, factor = self.distance, 1 if self.instance.time_is_distance else 1 / settings.reference_kmh
        if settings.spread is not None:
            factor *= float(at_credibility(np.array(settings.spread), settings.credibility))
        level = settings.credibility
        return Legs(
            *(
                at_credibility(leg, level) if leg.ndim == 3 else _scaled(leg, factor)
                for leg in map(_finite, legs)
            )
        )

    def route_times(self, allocation: Ints) -> Floats:
        """At the reference speed."""
        time = along_routes(self.time, allocation, (1, self.settings.discount, 1))
        if self.settings.handling_hours:
            time += self.settings.handling_hours * (1 + (allocation != allocation[:, None]))
        return time

    @cached_property
    def routeless(self) -> list[Bools]:
        """For collect, transfer and distribute, which legs have no route."""
        return [without_route(leg) for leg in self.instance.distance]

    @cached_property
    def needs_route(self) -> Bools:
        """The trips that carry flow, are driven back empty, or count towards the worst time."""
        return np.asarray(self.driven | (self.weight > 0) | (self.instance.flow > 0))

    @cached_property
    def opening_cost(self) -> Floats:
        given, listed = self.settings.opening_cost, self.instance.opening_cost
        if given != "instance":
            return np.full(len(self.instance.hubs), float(given))
        return np.zeros(len(self.instance.hubs)) if listed is None else listed.copy()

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

    @cached_property
    def load_kg(self) -> Floats:
        return self.instance.flow * self.driven * self.settings.unit_kg

    @cached_property
    def thrifty_plan(self) -> FleetPlan:
        """Vehicles and speeds when no deadline presses. It does not depend on the allocation."""
        return cheapest_plan(
            self.settings.fuel, self.tariff, self.instance.flow * self.driven * self.settings.unit_kg
        )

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
        allowed &= ~(self.routeless[0] | self.routeless[2].T)
        allowed[:, is_center] &= allowed[home[is_center], is_center]
        if self.required.sum() == self.most_hubs:
            allowed[:, ~self.required] = False
        return allowed

    @cached_property
    def usable(self) -> Bools:
        """Candidates that are not ruled out as hubs."""
        return np.asarray(self.allowed.any(axis=0))


def _finite(leg: Floats) -> Floats:
    return leg if leg.max(initial=0) < np.inf else np.where(np.isinf(leg), 0, leg)


def _scaled(matrix: Floats, factor: float) -> Floats:
    return matrix if factor == 1 else matrix * factor


def along_routes(legs: Legs, allocation: Ints, factors: tuple[float, float, float] = (1, 1, 1)) -> Floats:
    """The sum of the three legs, each times its factor, for every ordered pair of centers."""
    centers = np.arange(len(allocation))
    total: Floats = factors[1] * legs.transfer[np.ix_(allocation, allocation)]
    total += factors[0] * legs.collect[centers, allocation][:, None]
    total += factors[2] * legs.distribute[allocation, centers][None, :]
    return total
