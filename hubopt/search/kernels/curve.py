"""The litres that each deadline costs one design, when speed affects time."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.fleet import FULL_LOAD
from hubopt.model.network import Network
from hubopt.search.kernels.compiler import helper, inline, kernel
from hubopt.search.tables import Trips


class Fleet(NamedTuple):
    """`empty[v, level]` is vehicle v's least litres per km at that speed level or a faster one."""

    weight: Floats
    load_kg: Floats
    payload_kg: Floats
    empty: Floats
    pace: Floats
    litres_per_kg_km: float

    @classmethod
    def of(cls, network: Network) -> "Fleet":
        fuel = network.settings.fuel
        empty = fuel.empty_litres_per_km()
        # Below every vehicle's thriftiest speed, nothing is left to save.
        slowest = int(empty.argmin(axis=1).min())
        return cls(
            np.array(network.weight, order="C"),
            network.load_kg,
            np.array([vehicle.payload_kg for vehicle in fuel.vehicles.values()]),
            np.minimum.accumulate(empty[:, ::-1], axis=1)[:, ::-1][:, slowest:].copy(),
            network.settings.reference_kmh / np.array(fuel.speeds_kmh[slowest:]),
            fuel.litres_per_kg_km,
        )


class Steps(NamedTuple):
    """Working space: rows of (deadline, litres saved from there on), and the curve that they make."""

    found: Floats
    curve: Floats
    buckets: Ints
    trips: Floats

    @classmethod
    def sized(cls, fleet: Fleet) -> "Steps":
        size = fleet.weight.size * (len(fleet.pace) - 1) + 2
        trips = np.empty(len(fleet.payload_kg))
        return cls(np.empty((size, 2)), np.empty((size, 2)), np.empty(size, np.int64), trips)


@inline
def _along(trips: Trips, design: Ints, i: int, j: int) -> float:
    k, m = design[i], design[j]
    return float(trips.collect[i, k] + trips.transfer[k, m] + trips.distribute[j, m])


@inline
def _empty_rate(fleet: Fleet, trips: Floats, there: int, back: int) -> float:
    least = np.inf
    for v in range(len(trips)):
        least = min(least, trips[v] * (fleet.empty[v, there] + fleet.empty[v, back]))
    return least


@helper
def _tightest(times: Trips, fleet: Fleet, design: Ints) -> float:
    tightest = 0.0
    for i in range(len(design)):
        for j in range(len(design)):
            pace = fleet.pace[-1] if fleet.load_kg[i, j] + fleet.load_kg[j, i] > 0 else 1.0
            tightest = max(tightest, fleet.weight[i, j] * _along(times, design, i, j) * pace)
    return tightest


@helper
def _sort_into_curve(steps: Steps, count: int, tightest: float, latest: float) -> None:
    """A bucket sort, finished by insertion. Row 0 of the curve is left free."""
    found, curve, buckets = steps.found, steps.curve, steps.buckets
    scale = (count - 1) / (latest - tightest)
    for bucket in range(count + 1):
        buckets[bucket] = 0
    for step in range(count):
        buckets[int((found[step, 0] - tightest) * scale) + 1] += 1
    for bucket in range(count):
        buckets[bucket + 1] += buckets[bucket]
    for step in range(count):
        bucket = int((found[step, 0] - tightest) * scale)
        buckets[bucket] += 1
        curve[buckets[bucket], 0], curve[buckets[bucket], 1] = found[step, 0], found[step, 1]
    for step in range(2, count + 1):
        deadline, saving, place = curve[step, 0], curve[step, 1], step
        while place > 1 and curve[place - 1, 0] > deadline:
            curve[place, 0], curve[place, 1] = curve[place - 1, 0], curve[place - 1, 1]
            place -= 1
        curve[place, 0], curve[place, 1] = deadline, saving


@kernel
def trace_curve(times: Trips, lengths: Trips, fleet: Fleet, design: Ints, steps: Steps) -> int:
    """Fill `steps.curve` with rows of (deadline, litres) by rising deadline, and count them."""
    tightest = latest = _tightest(times, fleet, design)
    litres, count, pace = 0.0, 0, fleet.pace
    for i in range(len(design)):
        for j in range(i):
            heavier = max(fleet.load_kg[i, j], fleet.load_kg[j, i])
            if heavier == 0:
                continue
            for v in range(len(steps.trips)):
                steps.trips[v] = np.ceil(heavier * FULL_LOAD / fleet.payload_kg[v])
            km = (_along(lengths, design, i, j) + _along(lengths, design, j, i)) / 2
            time_there = fleet.weight[i, j] * _along(times, design, i, j)
            time_back = fleet.weight[j, i] * _along(times, design, j, i)
            there = back = len(pace) - 1
            while there > 0 and time_there * pace[there - 1] <= tightest:
                there -= 1
            while back > 0 and time_back * pace[back - 1] <= tightest:
                back -= 1
            rate = _empty_rate(fleet, steps.trips, there, back)
            litres += km * (rate + (fleet.load_kg[i, j] + fleet.load_kg[j, i]) * fleet.litres_per_kg_km)
            while there > 0 or back > 0:
                next_there = time_there * pace[there - 1] if there > 0 else np.inf
                next_back = time_back * pace[back - 1] if back > 0 else np.inf
                if next_there <= next_back:
                    there -= 1
                else:
                    back -= 1
                slower_rate = _empty_rate(fleet, steps.trips, there, back)
                deadline = min(next_there, next_back)
                if slower_rate < rate and km > 0:
                    steps.found[count, 0], steps.found[count, 1] = deadline, km * (rate - slower_rate)
                    latest = max(latest, deadline)
                    count += 1
                rate = slower_rate
    if count:
        _sort_into_curve(steps, count, tightest, latest)
    steps.curve[0, 0], steps.curve[0, 1] = tightest, litres
    for step in range(1, count + 1):
        steps.curve[step, 1] = steps.curve[step - 1, 1] - steps.curve[step, 1]
    return count + 1
