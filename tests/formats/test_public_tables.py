"""Tables that others have published."""

import csv

import numpy as np
import pytest

import hubopt
from hubopt import InputError

COMPANIONS = {
    "turkey.xlsx": {"flow": "flow_original"},
    "turkey-distance-semicolon.csv": {"flow": "turkey-flow.csv"},
    "cab50-distance-long.csv": {"flow": "cab50-flow-long.csv"},
    "bare-sheets.xlsx": {},
}


@pytest.mark.parametrize("name", COMPANIONS)
def test_each_gives_its_proved_optimum(data, name):
    with (data / "expected.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["file"] == f"tables/{name}")
    instance, value = hubopt.read(data / row["file"], tables=COMPANIONS[name]), float(row["value"])
    problem = hubopt.HubProblem(
        instance, p=int(row["p"]), discount=float(row["discount"]), objective="time", weights="all"
    )
    # The reader is under test here, so the search may take a few seeds.
    found = (hubopt.solve(problem, "hybrid", seed=seed, target=value + 1e-6).value for seed in range(1, 5))
    assert pytest.approx(value, abs=1e-6) in found


def test_turkey_has_two_flow_sheets_and_two_header_rows(data):
    with pytest.raises(InputError, match=r"problem\.tables\.flow=flow_original"):
        hubopt.read(data / "tables/turkey.xlsx")
    instance = hubopt.read(data / "tables/turkey.xlsx", tables={"flow": "flow_original"})
    assert (instance.centers[-1], instance.distance.collect[0, 1]) == ("DÜZCE", 329)
    assert instance.coordinates.centers[0].tolist() == [35.32889, 37.00167]


def test_a_bare_column_of_capacities_is_used_only_when_named(data):
    instance = hubopt.read(data / "tables/bare-sheets.xlsx")
    assert np.isinf(instance.capacity).all()
    assert any("problem.tables.hubs=cap_ckmax" in note for note in instance.notes)
    assert hubopt.read(data / "tables/bare-sheets.xlsx", tables={"hubs": "cap_ckmax"}).capacity[0] == 416332


def test_arkansas_counties_are_served_from_airports(data):
    instance = hubopt.read(data / "tables/arkansas-counties.csv", tables={"hubs": "arkansas-airports.csv"})
    assert instance.distance.collect.shape == (75, 7)
    assert not set(instance.hubs) & set(instance.centers)
    assert instance.demand[0] == pytest.approx(17149)
