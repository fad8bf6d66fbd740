"""What each deadline costs one design, when speed affects time."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.fleet import FULL_LOAD
from hubopt.model.tables import Speeds, Trips
from hubopt.search.kernels.compiler import helper, inline, kernel


class Steps(NamedTuple):
    """Working space: rows of (deadline, cost saved from there on), and the curve that they make."""

    found: Floats
    curve: Floats
    buckets: Ints
    trips: Floats

    @classmethod
    def sized(cls, speeds: Speeds) -> "Steps":
        size = speeds.weight.size * (len(speeds.pace) - 1) + 2
        trips = np.empty(len(speeds.payload_kg))
        return cls(np.empty((size, 2)), np.empty((size, 2)), np.empty(size, np.int64), trips)


@inline
def _along(trips: Trips, design: Ints, i: int, j: int) -> float:
    k, m = design[i], design[j]
    return float(trips.collect[i, k] + trips.transfer[k, m] + trips.distribute[j, m])


@inline
def _empty_rate(speeds: Speeds, trips: Floats, there: int, back: int) -> float:
    least = np.inf
    for v in range(len(trips)):
        least = min(least, trips[v] * (speeds.empty[v, there] + speeds.empty[v, back]))
    return least


@helper
def _tightest(times: Trips, speeds: Speeds, design: Ints) -> float:
    tightest = 0.0
    for i in range(len(design)):
        for j in range(len(design)):
            pace = speeds.pace[-1] if speeds.load_kg[i, j] + speeds.load_kg[j, i] > 0 else 1.0
            tightest = max(tightest, speeds.weight[i, j] * _along(times, design, i, j) * pace)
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
def trace_curve(times: Trips, lengths: Trips, speeds: Speeds, design: Ints, steps: Steps) -> int:
    """Fill `steps.curve` with rows of (deadline, cost) by rising deadline, and count them."""
    tightest = latest = _tightest(times, speeds, design)
    cost, count, pace = 0.0, 0, speeds.pace
    for i in range(len(design)):
        for j in range(i):
            heavier = max(speeds.load_kg[i, j], speeds.load_kg[j, i])
            if heavier == 0:
                continue
            for v in range(len(steps.trips)):
                steps.trips[v] = np.ceil(heavier * FULL_LOAD / speeds.payload_kg[v])
            km = (_along(lengths, design, i, j) + _along(lengths, design, j, i)) / 2
            time_there = speeds.weight[i, j] * _along(times, design, i, j)
            time_back = speeds.weight[j, i] * _along(times, design, j, i)
            there = back = len(pace) - 1
            while there > 0 and time_there * pace[there - 1] <= tightest:
                there -= 1
            while back > 0 and time_back * pace[back - 1] <= tightest:
                back -= 1
            rate = _empty_rate(speeds, steps.trips, there, back)
            cost += km * (rate + (speeds.load_kg[i, j] + speeds.load_kg[j, i]) * speeds.per_kg)
            while there > 0 or back > 0:
                next_there = time_there * pace[there - 1] if there > 0 else np.inf
                next_back = time_back * pace[back - 1] if back > 0 else np.inf
                if next_there <= next_back:
                    there -= 1
                else:
                    back -= 1
                slower_rate = _empty_rate(speeds, steps.trips, there, back)
                deadline = min(next_there, next_back)
                if slower_rate < rate and km > 0:
                    steps.found[count, 0], steps.found[count, 1] = deadline, km * (rate - slower_rate)
                    latest = max(latest, deadline)
                    count += 1
                rate = slower_rate
    if count:
        _sort_into_curve(steps, count, tightest, latest)
    steps.curve[0, 0], steps.curve[0, 1] = tightest, cost
    for step in range(1, count + 1):
        steps.curve[step, 1] = steps.curve[step - 1, 1] - steps.curve[step, 1]
    return count + 1
