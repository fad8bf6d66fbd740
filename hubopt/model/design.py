"""A design and its figures, worked out in plain NumPy with no help from the kernels."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hubopt.model.allocation import as_indices
from hubopt.model.checks import Floats, Ints
from hubopt.model.deadlines import Deadlines
from hubopt.model.feasibility import violations
from hubopt.model.fleet import FleetPlan
from hubopt.model.network import Network, along_routes


class Route(NamedTuple):
    """One direction between two centers. A route that is not driven has no vehicle and no speed."""

    origin: str
    first_hub: str
    second_hub: str
    destination: str
    flow: float
    time: float
    weighted_time: float
    km: float
    vehicle: str | None
    trips: int
    speed_kmh: float | None
    litres: float


class Traffic(NamedTuple):
    """The figures of all routes, as matrices."""

    time: Floats
    weighted_time: Floats
    km: Floats
    litres: Floats
    plan: FleetPlan


@dataclass(frozen=True)
class Design:
    """An allocation with its figures. `value` is None under `pareto`, which has two."""

    hubs: list[str]
    allocation: dict[str, str] = field(repr=False)
    value: float | None
    max_time: float
    litres: float
    co2_kg: float
    terms: dict[str, float] = field(repr=False)
    loads: dict[str, float] = field(repr=False)
    worst_route: Route = field(repr=False)
    violations: list[str]
    _network: Network = field(repr=False, compare=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    def routes(self, limit: int | None = None) -> Iterator[Route]:
        """Every route that is driven, has flow or counts towards the worst time, worst first."""
        network = self._network
        allocation = as_indices(network.instance, self.allocation)
        traffic = traffic_of(network, allocation, self.max_time)
        listed = np.flatnonzero(network.driven | (network.weight > 0) | (network.instance.flow > 0))
        order = np.argsort(-traffic.weighted_time.ravel()[listed], kind="stable")[:limit]
        for pair in listed[order].tolist():
            yield _route(network, allocation, traffic, pair)


def traffic_of(network: Network, allocation: Ints, deadline: float | None = None) -> Traffic:
    """All routes. Where speed affects time they keep `deadline`, by default the objective's best."""
    settings = network.settings
    time = along_routes(network.time, allocation, (1, settings.discount, 1))
    km = along_routes(network.distance, allocation)
    km = (km + km.T) / 2
    plan = network.thrifty_plan
    if settings.speed_affects_time:
        deadlines = Deadlines(network, time, km)
        if deadline is None and settings.objective == "weighted":
            deadline = deadlines.best(settings.time_price, settings.fuel_price)
        elif deadline is None:
            deadline = deadlines.tightest if settings.objective == "time" else np.inf
        plan = deadlines.plan(deadline)
        pace = settings.reference_kmh / np.array(settings.fuel.speeds_kmh)
        time = np.where(network.driven, time * pace[plan.speed_level], time)
    return Traffic(time, network.weight * time, km, km * plan.litres_per_km, plan)


def evaluate_design(network: Network, allocation: Ints, deadline: float | None = None) -> Design:
    instance, settings = network.instance, network.settings
    traffic = traffic_of(network, allocation, deadline)
    max_time, litres = float(traffic.weighted_time.max()), float(traffic.litres.sum())
    terms = _terms(network, allocation, max_time, litres)
    loads = np.bincount(allocation, instance.demand, len(instance.hubs))
    used = np.unique(allocation).tolist()
    return Design(
        hubs=[instance.hubs[k] for k in used],
        allocation={name: instance.hubs[k] for name, k in zip(instance.centers, allocation, strict=True)},
        value=sum(terms.values()) if terms else None,
        max_time=max_time,
        litres=litres,
        co2_kg=litres * settings.fuel.co2_kg_per_litre,
        terms=terms,
        loads={instance.hubs[k]: float(loads[k]) for k in used},
        worst_route=_route(network, allocation, traffic, int(traffic.weighted_time.argmax())),
        violations=violations(network, allocation),
        _network=network,
    )


def _terms(network: Network, allocation: Ints, max_time: float, litres: float) -> dict[str, float]:
    """The parts that the objective is the sum of."""
    settings, flow, legs = network.settings, network.instance.flow, network.distance
    if settings.objective == "cost":
        centers = np.arange(len(allocation))
        return {
            "collection": settings.collection * float(flow.sum(axis=1) @ legs.collect[centers, allocation]),
            "transfer": settings.discount
            * float((flow * legs.transfer[np.ix_(allocation, allocation)]).sum()),
            "distribution": settings.distribution
            * float(flow.sum(axis=0) @ legs.distribute[allocation, centers]),
        }
    return {
        "weighted": {"time": settings.time_price * max_time, "fuel": settings.fuel_price * litres},
        "time": {"time": max_time},
        "fuel": {"fuel": litres},
        "pareto": {},
    }[settings.objective]


def _route(network: Network, allocation: Ints, traffic: Traffic, pair: int) -> Route:
    instance, fuel = network.instance, network.settings.fuel
    i, j = divmod(pair, len(allocation))
    driven = network.driven[i, j]
    return Route(
        origin=instance.centers[i],
        first_hub=instance.hubs[allocation[i]],
        second_hub=instance.hubs[allocation[j]],
        destination=instance.centers[j],
        flow=instance.flow.item(i, j),
        time=traffic.time.item(pair),
        weighted_time=traffic.weighted_time.item(pair),
        km=traffic.km.item(pair),
        vehicle=list(fuel.vehicles)[traffic.plan.vehicle.item(pair)] if driven else None,
        trips=int(traffic.plan.trips.item(pair)),
        speed_kmh=fuel.speeds_kmh[traffic.plan.speed_level.item(pair)] if driven else None,
        litres=traffic.litres.item(pair),
    )
