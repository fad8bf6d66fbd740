import re

import numpy as np
import pytest

import hubopt

VAN = {"payload_kg": 2000, "litres_per_100km_empty": 10, "litres_per_100km_full": 14}


def fleet(**vehicles):
    return {"fuel": {"vehicles": vehicles}}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fuel_price": -1}, "fuel_price must be a finite number of at least 0, not -1"),
        ({"time_price": -1}, "time_price must be"),
        ({"opening_cost": -5}, "opening_cost must be a finite number of at least 0, or instance, not -5"),
        ({"handling_hours": -1}, "handling_hours must be"),
        ({"deadline": -1}, "deadline must be"),
        ({"deadline": np.nan}, "deadline must be"),
        ({"deadline": "14h"}, "deadline must be"),
        ({"p": "all"}, "p must be a whole number of at least 1, or any, not 'all'"),
        ({"p": "any", "p_max": 0}, "p_max must be"),
        ({"p": "any", "p_max": 1, "open": ["h1", "h2"]}, "p_max is 1, but 2 hubs must be open"),
        ({"p": 4, "p_max": 2}, "p_max goes with p=any"),
        ({"trucks": "pooled"}, "Known: pair, shared"),
        ({"front": "euro"}, "Known: litres, money"),
        ({"speed_affects_time": True, "trucks": "shared"}, "does not go with trucks=shared"),
        ({"speed_affects_time": True, "handling_hours": 1}, "does not go with handling_hours"),
        ({"speed_affects_time": True, **fleet(van=VAN)}, "does not go with a vehicle that is given by"),
        (fleet(heavy={"km_price": -1}), "fuel.vehicles.heavy.km_price must be"),
        (
            fleet(van={"payload_kg": 1}),
            "or give payload_kg, litres_per_100km_empty and litres_per_100km_full",
        ),
        (fleet(van=VAN | {"litres_per_100km_full": None}), "van.litres_per_100km_full must be given"),
        (fleet(van=VAN | {"litres_per_100km_full": 9}), "van burns less full than empty"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(hubopt.InputError, match=re.escape(message)):
        hubopt.HubProblem(hubopt.generate(5, 4), **settings)


@pytest.mark.parametrize("trucks", ["pair", "shared"])
def test_a_vehicle_needs_only_its_payload_and_litres(trucks):
    """3 t go 200 km in two trips, three quarters full at 13 litres per 100 km, and nothing comes back."""
    instance = hubopt.Instance.from_matrices(distance=[[0, 200], [200, 0]], flow=[[0, 3], [0, 0]])
    problem = hubopt.HubProblem(instance, p=2, trucks=trucks, **fleet(van=VAN | {"km_price": 0.5}))
    design = hubopt.evaluate(problem, [0, 1])
    assert design.litres == pytest.approx(2 * 2 * (13 + 10))
    assert design.money["driving"] == pytest.approx(0.5 * 800)


@pytest.mark.parametrize(
    ("vehicle", "payload", "empty", "full"),
    [("light", 1.2, 10.5, 11.5), ("medium", 3.65, 15.9, 19.0), ("heavy", 26, 30.2, 52.0)],
)
def test_the_default_fleet_burns_what_the_manual_says(vehicle, payload, empty, full):
    instance = hubopt.Instance.from_matrices(distance=[[0, 100], [100, 0]], flow=[[0, payload], [0, 0]])
    problem = hubopt.HubProblem(instance, p=2, fuel={"vehicles": {vehicle: {}}, "speeds_kmh": [70]})
    litres = sorted(route.litres for route in hubopt.evaluate(problem, [0, 1]).routes())
    assert litres == pytest.approx([empty, full], abs=0.05)
