"""The exact cheapest vehicle and speeds for every round trip."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubopt.model.checks import Floats
from hubopt.model.fuel import FuelModel

Levels = NDArray[np.int16]

# A load that fills its vehicles to the last rounding error needs no further trip.
FULL_LOAD = 1 - 1e-12


class FleetPlan(NamedTuple):
    """A matrix entry for each direction. Pairs that are not driven have no trips."""

    vehicle: Levels
    speed_level: Levels
    trips: Floats
    litres_per_km: Floats


def cheapest_plan(fuel: FuelModel, load_kg: Floats, slowest: Levels | None = None) -> FleetPlan:
    """One vehicle for both directions, and for each a speed level of at least `slowest`."""
    shape = load_kg.shape
    if slowest is None:
        slowest = np.zeros(shape, np.int16)
    heavier = np.maximum(load_kg, load_kg.T) * FULL_LOAD
    plan = FleetPlan(
        np.zeros(shape, np.int16), np.zeros(shape, np.int16), np.zeros(shape), np.full(shape, np.inf)
    )
    for index, (vehicle, empty) in enumerate(
        zip(fuel.vehicles.values(), fuel.empty_litres_per_km(), strict=True)
    ):
        best_from = np.array([first + empty[first:].argmin() for first in range(len(empty))], np.int16)
        level = best_from[slowest]
        trips = np.ceil(heavier / vehicle.payload_kg)
        rate = trips * empty[level]
        cheaper = rate + rate.T < plan.litres_per_km + plan.litres_per_km.T
        np.copyto(plan.vehicle, index, where=cheaper)
        np.copyto(plan.speed_level, level, where=cheaper)
        np.copyto(plan.trips, trips, where=cheaper)
        np.copyto(plan.litres_per_km, rate, where=cheaper)
    plan.litres_per_km[...] += load_kg * fuel.litres_per_kg_km
    return plan
