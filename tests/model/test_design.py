import json
import re
from itertools import product

import numpy as np
import pytest

import hubopt
from hubopt.model.fuel import FuelModel


def test_the_reference_design(data):
    expected = json.loads((data / "generated/6x4.expected.json").read_text())
    instance, known = hubopt.read(data / "generated/6x4.json"), expected["one_design"]
    design = hubopt.evaluate(hubopt.HubProblem(instance, **expected["settings"]), known["allocation"])
    assert (design.max_time, design.litres) == pytest.approx((known["max_time"], known["litres"]))
    for credibility, max_time in known["max_time_by_credibility"].items():
        problem = hubopt.HubProblem(instance, **expected["settings"] | {"credibility": float(credibility)})
        assert hubopt.evaluate(problem, known["allocation"]).max_time == pytest.approx(max_time)


def test_published_allocations_have_their_published_costs(data, load):
    pattern = r"n=(\d+), p=(\d+)\s*:\s*Objective\s*:\s*([\d.]+)\s*Allocation\s*:\s*([\d,\s]+)"
    solutions = re.findall(pattern, (data / "ap/Solutions-USApHMP.txt").read_text())
    assert len(solutions) == 20
    for size, p, cost, hubs in solutions:
        problem = hubopt.HubProblem(load(f"AP{size}"), p=int(p), objective="cost")
        design = hubopt.evaluate(problem, dict(enumerate(re.findall(r"\d+", hubs), start=1)))
        assert design.feasible
        assert design.value == pytest.approx(float(cost), abs=0.011)


def test_fuel_figures_of_the_three_vehicles():
    fuel, speeds = FuelModel(), np.arange(30, 100, 0.01)
    assert 100 * fuel.empty_litres_per_km([55])[:, 0] == pytest.approx([10.1390, 15.2933, 28.0426], abs=1e-4)
    assert speeds[fuel.empty_litres_per_km(speeds)[1].argmin()] == pytest.approx(55.2, abs=0.05)


def pair(**settings):
    """Two centers 100 km apart, with 2 t one way and 0.5 t back."""
    matrices = {
        "distance": [[0, 100], [100, 0]],
        "flow": [[0, 2], [0.5, 0]],
        "time": [[0, [1, 2, 3, 5]], [2, 0]],
    }
    problem = hubopt.HubProblem(hubopt.Instance.from_matrices(**matrices), p=1, **settings)
    return hubopt.evaluate(problem, {"1": "1", "2": "1"})


@pytest.mark.parametrize(("credibility", "hours"), [(0.25, 1.5), (0.5, 2), (0.51, 3.04), (0.8, 4.2), (1, 5)])
def test_time_at_a_credibility(credibility, hours):
    assert pair(credibility=credibility).max_time == pytest.approx(2 * hours)


@pytest.mark.parametrize(("weights", "worst"), [("flow", 10), ("served", 5), ("all", 7)])
def test_the_three_weightings(weights, worst):
    assert pair(credibility=1, weights=weights).max_time == worst


def test_a_round_trip_takes_one_vehicle_for_the_heavier_direction():
    design = pair()
    assert {(route.vehicle, route.trips, route.speed_kmh) for route in design.routes()} == {("medium", 1, 55)}
    per_kg_km = 1000 * 9.81 * 0.01 / (44 * 737 * 360)
    assert design.litres == pytest.approx(2 * 15.2933 + 100 * 2500 * per_kg_km, abs=1e-3)
    assert design.co2_kg == pytest.approx(2.69 * design.litres)


@pytest.mark.parametrize("fuel_price", [0.01, 0.3, 1, 3, 100])
def test_speeds_are_the_best_of_all_choices(fuel_price):
    fuel = FuelModel()
    empty, values = fuel.empty_litres_per_km(), []
    for (v, vehicle), there, back in product(enumerate(fuel.vehicles.values()), range(5), range(5)):
        trips = np.ceil(2000 / vehicle.payload_kg)
        litres = 100 * (trips * (empty[v, there] + empty[v, back]) + 2500 * fuel.litres_per_kg_km)
        worst = max(2 * 5 * 70 / fuel.speeds_kmh[there], 0.5 * 2 * 70 / fuel.speeds_kmh[back])
        values.append(worst + fuel_price * litres)
    assert pair(credibility=1, speed_affects_time=True, fuel_price=fuel_price).value == pytest.approx(
        min(values)
    )


def test_every_violation_is_listed():
    instance = hubopt.Instance.from_matrices(distance=np.ones((4, 4)), names=["A", "B", "C", "D"], capacity=7)
    problem = hubopt.HubProblem(instance, p=3, open=["D"], closed=["B"])
    assert hubopt.evaluate(problem, {"A": "A", "B": "A", "C": "A", "D": "B"}).violations == [
        "2 hubs are used, but p is 3",
        "hub A carries 9, over its capacity of 7",
        "hub B must serve itself, but is allocated to A",
        "hub B is used, but must stay closed",
        "hub D must be open, but serves no center",
    ]


@pytest.mark.parametrize(
    ("allocation", "message"),
    [
        ({"Köln": "Köln"}, "gives no hub to 1 center.*Bonn"),
        ({"Köln": "Köln", "Bonn": "Kölln"}, "Did you mean 'Köln'"),
        ({"Köln": "Köln", "Bonn": "Köln", "KOLN": "Bonn"}, "lists the center 'Köln' twice"),
    ],
)
def test_a_faulty_design_is_named(allocation, message):
    problem = hubopt.HubProblem(
        hubopt.Instance.from_matrices(distance=np.ones((2, 2)), names=["Köln", "Bonn"]), p=1
    )
    assert hubopt.evaluate(problem, {"koln": "KÖLN", "Bonn": "Köln"}).hubs == ["Köln"]
    with pytest.raises(hubopt.InputError, match=message):
        hubopt.evaluate(problem, allocation)
