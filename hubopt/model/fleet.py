"""The exact cheapest vehicle and speeds for every round trip."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubopt.model.checks import Floats
from hubopt.model.fuel import FuelModel

Levels = NDArray[np.int16]

# A load that fills its vehicles to the last rounding error needs no further trip.
FULL_LOAD = 1 - 1e-12


class Tariff(NamedTuple):
    """What vehicles are chosen by: a price for a litre, and one for each vehicle's km."""

    litre: float
    km: Floats


class FleetPlan(NamedTuple):
    """An entry for each direction of each link. A link without a load has no trips."""

    vehicle: Levels
    speed_level: Levels
    trips: Floats
    litres_per_km: Floats

    def cost_per_km(self, tariff: Tariff) -> Floats:
        cost: Floats = tariff.litre * self.litres_per_km
        return cost + tariff.km[self.vehicle] * self.trips if tariff.km.any() else cost


def cheapest_plan(
    fuel: FuelModel,
    tariff: Tariff,
    load_kg: Floats,
    slowest: Levels | None = None,
    reverse: Callable[[Any], Any] = np.transpose,
) -> FleetPlan:
    """One vehicle for both directions, and for each a speed level of at least `slowest`.

    `reverse` puts each direction's opposite in its place. Of vehicles that cost alike, the thriftier wins.
    """
    shape = load_kg.shape
    heavier = np.maximum(load_kg, reverse(load_kg)) * FULL_LOAD
    plan = FleetPlan(np.zeros(shape, np.int16), np.zeros(shape, np.int16), np.zeros(shape), np.zeros(shape))
    least_litres, least_cost = np.full(shape, np.inf), np.full(shape if tariff.km.any() else (), np.inf)
    figures = zip(
        fuel.vehicles.values(), fuel.empty_litres_per_km(), fuel.load_litres_per_kg_km(), strict=True
    )
    for index, (vehicle, empty, per_kg) in enumerate(figures):
        best_from = np.array([first + empty[first:].argmin() for first in range(len(empty))], np.int16)
        level = best_from[0 if slowest is None else slowest]
        trips = np.ceil(heavier / vehicle.payload_kg)
        rate = trips * empty[level] + load_kg * per_kg
        litres = rate + reverse(rate)
        cheaper = litres < least_litres
        if tariff.km.any():
            cost = tariff.litre * litres + 2 * tariff.km[index] * trips
            cheaper = (cost < least_cost) | (cheaper & (cost == least_cost))
            np.copyto(least_cost, cost, where=cheaper)
        targets: tuple[Any, ...] = (*plan, least_litres)
        for kept, offered in zip(targets, (index, level, trips, rate, litres), strict=True):
            np.copyto(kept, offered, where=cheaper)
    return plan
