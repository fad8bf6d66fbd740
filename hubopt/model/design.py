"""A design and its figures, worked out in plain NumPy with no help from the kernels."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hubopt.model.allocation import as_indices
from hubopt.model.checks import Ints
from hubopt.model.formulation import Formulation
from hubopt.model.network import Network
from hubopt.model.traffic import Traffic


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
    formulation: Formulation = field(repr=False, compare=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    def routes(self, limit: int | None = None) -> Iterator[Route]:
        """Every route that is driven, has flow or counts towards the worst time, worst first."""
        network = self.formulation.network
        traffic = self.formulation.traffic(as_indices(network.instance, self.allocation), self.max_time)
        listed = np.flatnonzero(network.driven | (network.weight > 0) | (network.instance.flow > 0))
        order = np.argsort(-traffic.weighted_time.ravel()[listed], kind="stable")[:limit]
        for pair in listed[order].tolist():
            yield _route(network, traffic, pair)


def evaluate_design(formulation: Formulation, allocation: Ints, deadline: float | None = None) -> Design:
    network, instance = formulation.network, formulation.network.instance
    traffic = formulation.traffic(allocation, deadline)
    litres = float(traffic.litres.sum())
    terms = {name: part for term in formulation.terms for name, part in term.parts(traffic).items()}
    return Design(
        hubs=[instance.hubs[k] for k in traffic.hubs],
        allocation={name: instance.hubs[k] for name, k in zip(instance.centers, allocation, strict=True)},
        value=None if formulation.is_front else sum(terms.values()),
        max_time=traffic.max_time,
        litres=litres,
        co2_kg=litres * network.settings.fuel.co2_kg_per_litre,
        terms={} if formulation.is_front else terms,
        loads={instance.hubs[k]: float(traffic.loads[k]) for k in traffic.hubs},
        worst_route=_route(network, traffic, int(traffic.weighted_time.argmax())),
        violations=[found for limit in formulation.limits for found in limit.violations(traffic)],
        formulation=formulation,
    )


def _route(network: Network, traffic: Traffic, pair: int) -> Route:
    instance, fuel, allocation = network.instance, network.settings.fuel, traffic.allocation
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
