"""Hub loads against capacity, and fuel by vehicle and speed."""

import math

import numpy as np

from hubopt.model.checks import counted
from hubopt.report.chart import BLUE, Bar, BarChart
from hubopt.report.subject import Subject
from hubopt.report.wording import percent, rounded


def load_chart(subject: Subject) -> BarChart:
    bars = sorted((_load_bar(subject, k) for k in subject.hubs), key=lambda bar: -bar.value)
    limited = any(bar.limit is not None for bar in bars)
    caption = "A hub's load is the demand of the centers that it serves. "
    caption += "The frame is its capacity." if limited else "Capacities are unlimited."
    return BarChart("Hub loads", caption, bars, _reach(bars))


def _load_bar(subject: Subject, hub: int) -> Bar:
    name, capacity = subject.instance.hubs[hub], float(subject.instance.capacity[hub])
    load, colour = subject.design.loads[name], subject.colours[hub]
    if math.isinf(capacity):
        return Bar(name, load, None, colour, rounded(load))
    text = f"{rounded(load)} of {rounded(capacity)}"
    overloaded = bool(load > subject.network.load_limit[hub])
    if capacity:
        text += f" ({percent(load / capacity - 1)} over)" if overloaded else f" ({load / capacity:.0%})"
    return Bar(name, load, capacity, colour, text, overloaded)


def fuel_chart(subject: Subject) -> BarChart:
    fuel, traffic, driven = subject.settings.fuel, subject.traffic, subject.network.driven
    names = [f"{vehicle}, {speed:g} km/h" for vehicle in fuel.vehicles for speed in fuel.speeds_kmh]
    choice = (traffic.plan.vehicle * len(fuel.speeds_kmh) + traffic.plan.speed_level)[driven]
    litres, trips = (np.bincount(choice, m[driven], len(names)) for m in (traffic.litres, traffic.plan.trips))
    bars = [
        Bar(name, used, None, BLUE, f"{rounded(used)} litres, {counted(round(count), 'trip')}")
        for name, used, count in zip(names, litres.tolist(), trips.tolist(), strict=True)
        if count
    ]
    if not bars:
        caption = "Nothing flows between two centers, so no vehicle drives."
    elif subject.settings.speed_affects_time:
        caption = "Each route takes the thriftiest vehicle and speed that keep the worst time."
    else:
        caption = "Each route takes its thriftiest vehicle and speed; travel times do not depend on that."
    if bars:
        caption += " Every two centers have their own vehicles, and a trip is one way."
        caption += " Distances count as km." if subject.instance.time_is_distance else ""
    return BarChart("Fuel by vehicle and speed", caption, bars, _reach(bars))


def _reach(bars: list[Bar]) -> float:
    """One huge limit must not flatten every bar."""
    longest = max((bar.value for bar in bars), default=0) or 1
    return max([longest, *(min(bar.limit or 0, 3 * longest) for bar in bars)])
