"""A problem as plain arrays: what kernels and exact models are built from."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.instance import Legs
from hubopt.model.network import Network


class Rules(NamedTuple):
    """What makes a design feasible. `home` is the center that a candidate is, or -1."""

    p: int
    demand: Floats
    capacity: Floats
    home: Ints
    required: Bools
    allowed: Bools


class Trips(NamedTuple):
    """The trip from i through hubs k and m to j counts as
    `weight[i, j] * (collect[i, k] + transfer[k, m] + distribute[j, m])`.
    """

    weight: Floats
    collect: Floats
    transfer: Floats
    distribute: Floats

    def access(self) -> Floats:
        """The part of the sum of all trips that center i on hub k brings, wherever the others are."""
        access: Floats = self.weight.sum(axis=1)[:, None] * self.collect
        access += self.weight.sum(axis=0)[:, None] * self.distribute
        access += self.weight.diagonal()[:, None] * self.transfer.diagonal()
        return access


class Prices(NamedTuple):
    """A design's value is `time` times its worst trip in `times`, plus `cost` times all trips in `costs`."""

    time: float
    cost: float


def rules_of(network: Network) -> Rules:
    demand = network.instance.demand.copy()
    return Rules(
        network.settings.p, demand, network.load_limit, network.home, network.required, network.allowed
    )


def prices_of(network: Network) -> Prices:
    settings = network.settings
    if settings.objective == "weighted":
        return Prices(settings.time_price, settings.fuel_price)
    return Prices(float(settings.objective in ("time", "pareto")), float(settings.objective != "time"))


def times_of(network: Network) -> Trips:
    settings, weight = network.settings, network.weight
    if settings.speed_affects_time:
        pace = settings.reference_kmh / np.array(settings.fuel.speeds_kmh)
        # A front's designs are ranked by the thrifty end of their curves.
        level = network.thrifty_plan.speed_level if settings.objective == "pareto" else -1
        weight = weight * np.where(network.driven, pace[level], 1)
    return _trips(weight, network.time, (1, settings.discount, 1))


def costs_of(network: Network) -> Trips:
    settings = network.settings
    if settings.objective == "cost":
        factors = (settings.collection, settings.discount, settings.distribution)
        return _trips(network.instance.flow, network.distance, factors)
    # Both directions are driven over their mean length, so each length carries half of both rates.
    rate = network.thrifty_plan.litres_per_km
    return _trips((rate + rate.T) / 2, network.distance, (1, 1, 1))


def _trips(weight: Floats, legs: Legs, factors: tuple[float, float, float]) -> Trips:
    # Fresh C-ordered arrays, as numba compiles anew for read-only or strided ones.
    blocks = (legs.collect, legs.transfer, legs.distribute.T)
    scaled = (np.multiply(block, factor, order="C") for block, factor in zip(blocks, factors, strict=True))
    return Trips(np.array(weight, order="C"), *scaled)
