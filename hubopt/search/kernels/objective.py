"""The worst trip, the sum of all trips and the constraint violation of many designs."""

from typing import NamedTuple

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import Rules, Trips
from hubopt.search.kernels.compiler import helper, inline, kernel


class Groups(NamedTuple):
    """Working space: one design's centers, chained by hub."""

    first: Ints
    following: Ints
    hubs: Ints
    vectors: Floats
    carried: Floats

    @classmethod
    def sized(cls, centers: int, hubs: int) -> "Groups":
        first, following, used = (np.empty(size, np.int64) for size in (hubs, centers, hubs))
        return cls(first, following, used, np.empty((3, centers)), np.empty((min(centers, hubs),) * 2))


@helper
def group(design: Ints, groups: Groups) -> int:
    for k in range(len(groups.first)):
        groups.first[k] = -1
    used = 0
    for i in range(len(design)):
        k = design[i]
        if groups.first[k] < 0:
            groups.hubs[used] = k
            used += 1
        groups.following[i] = groups.first[k]
        groups.first[k] = i
    return used


@inline
def _radius(legs: Floats, groups: Groups, k: int) -> float:
    radius, i = 0.0, groups.first[k]
    while i >= 0:
        radius, i = max(radius, legs[i, k]), groups.following[i]
    return radius


@inline
def _worst_from(weight: Floats, first_leg: float, onward: Floats, worst: float) -> float:
    # A count vectorises, and a running maximum does not.
    longer = 0
    for j in range(len(onward)):
        longer += weight[j] * (first_leg + onward[j]) > worst
    for j in range(len(onward) if longer else 0):
        worst = max(worst, weight[j] * (first_leg + onward[j]))
    return worst


@kernel
def worst_trips(table: tuple[Trips, Floats], designs: Ints, groups: Groups, out: Floats) -> None:
    """With the trips comes each origin's heaviest weight, by which most origins can be passed over."""
    trips, heaviest = table
    last_leg, onward, radius = groups.vectors[0], groups.vectors[1], groups.vectors[2]
    for row in range(len(designs)):
        design, used, worst = designs[row], group(designs[row], groups), 0.0
        for j in range(len(design)):
            last_leg[j] = trips.distribute[j, design[j]]
        for slot in range(used):
            radius[slot] = _radius(trips.distribute, groups, groups.hubs[slot])
        for k in groups.hubs[:used]:
            transfer, reach, filled = trips.transfer[k], 0.0, False
            for other in range(used):
                reach = max(reach, transfer[groups.hubs[other]] + radius[other])
            i = groups.first[k]
            while i >= 0:
                if heaviest[i] * (trips.collect[i, k] + reach) > worst:
                    for j in range(0 if filled else len(design)):
                        onward[j] = transfer[design[j]] + last_leg[j]
                    worst, filled = _worst_from(trips.weight[i], trips.collect[i, k], onward, worst), True
                i = groups.following[i]
        out[row] = worst


@kernel
def worst_even_trips(trips: Trips, designs: Ints, groups: Groups, out: Floats) -> None:
    """As `worst_trips` where all weights are equal: only each hub's farthest centers matter."""
    radius_in, radius_out = groups.vectors[0], groups.vectors[1]
    for row in range(len(designs)):
        used = group(designs[row], groups)
        for slot in range(used):
            radius_in[slot] = _radius(trips.collect, groups, groups.hubs[slot])
            radius_out[slot] = _radius(trips.distribute, groups, groups.hubs[slot])
        worst = 0.0
        for slot in range(used):
            transfer = trips.transfer[groups.hubs[slot]]
            for other in range(used):
                worst = max(worst, radius_in[slot] + transfer[groups.hubs[other]] + radius_out[other])
        out[row] = worst * trips.weight[0, 0]


@kernel
def summed_trips(trips: Trips, designs: Ints, groups: Groups, out: Floats) -> None:
    last_leg, onward = groups.vectors[0], groups.vectors[1]
    n = designs.shape[1]
    for row in range(len(designs)):
        design = designs[row]
        for j in range(n):
            last_leg[j] = trips.distribute[j, design[j]]
        total = 0.0
        for slot in range(group(design, groups)):
            k = groups.hubs[slot]
            for j in range(n):
                onward[j] = trips.transfer[k, design[j]] + last_leg[j]
            i = groups.first[k]
            while i >= 0:
                first_leg, weight = trips.collect[i, k], trips.weight[i]
                for j in range(n):
                    total += weight[j] * (first_leg + onward[j])
                i = groups.following[i]
        out[row] = total


@kernel
def violations(table: tuple[Rules, int], designs: Ints, groups: Groups, out: Floats) -> None:
    """One for each broken rule, and for an overloaded hub the share of its load that is too much.

    With the rules comes the least number of hubs.
    """
    (rules, least_hubs), required = table, 0
    for k in range(len(rules.required)):
        required += rules.required[k]
    for row in range(len(designs)):
        used = group(designs[row], groups)
        broken = float(max(used - rules.p, least_hubs - used, 0) + required)
        for slot in range(used):
            k = groups.hubs[slot]
            load, barred = 0.0, False
            i = groups.first[k]
            while i >= 0:
                load += rules.demand[i]
                barred |= not rules.allowed[i, k]
                i = groups.following[i]
            away = rules.home[k] >= 0 and designs[row, rules.home[k]] != k
            broken += barred + away - rules.required[k]
            if load > rules.capacity[k]:
                broken += 1 - rules.capacity[k] / load
        out[row] = broken
