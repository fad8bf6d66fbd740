"""Opening costs, and legs without a route, in every format."""

import json
from math import inf, nan

import numpy as np
import pytest

import hubopt
from hubopt import InputError, Instance
from hubopt.formats.instance_json import write_instance
from hubopt.model.fuzzy import at_credibility

CHAIN = [[0, 40, None], [40, 0, 30], [None, 30, 0]]
KM = ",A,B,C\nA,0,40,70\nB,40,0,30\nC,70,30,0\n"


def test_a_leg_that_lacks_a_distance_or_a_time_lacks_both():
    instance = Instance.from_matrices(distance=CHAIN, time=[[0, None, 2], [[1, 2, 3], 0, 1], [2, 1, 0]])
    assert instance.distance.collect.tolist() == [[0, inf, inf], [40, 0, 30], [inf, 30, 0]]
    assert instance.time.transfer[0].tolist() == [[0] * 4, [inf] * 4, [inf] * 4]
    for credibility in (0.2, 0.5, 1):
        assert at_credibility(instance.time.collect, credibility)[0].tolist() == [0, inf, inf]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"distance": [[0, nan], [None, 0]]}, "from '1' to '2' is NaN"),
        ({"distance": [[0, -inf], [1, 0]]}, "negative"),
        ({"time": [[0, [1, 2, None]], [1, 0]]}, "no finite number"),
        ({"flow": [[0, inf], [1, 0]]}, "too large"),
        ({"opening_cost": [1, -1]}, "opening_cost of '2' is negative"),
        ({"opening_cost": [1]}, "wrong shape"),
    ],
)
def test_bad_arrays_are_named(change, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrices(**{"distance": [[0, 1], [1, 0]]} | change)


def test_opening_costs_change_the_fingerprint_only_where_there_are_any():
    free = Instance.from_matrices(distance=CHAIN, names=["A", "B", "C"])
    costly = Instance.from_matrices(distance=CHAIN, names=free.centers, opening_cost={"C": 3, "A": 1, "B": 2})
    assert (free.opening_cost, costly.opening_cost.tolist()) == (None, [1, 2, 3])
    assert costly.fingerprint != free.fingerprint == costly.fingerprint_without_opening_cost


@pytest.fixture(params=["json", "table", "benchmark"])
def chain(request, save, tmp_path):
    if request.param == "table":
        return save("km.csv", "from,to,km\nA,B,40\nB,C,30\n")
    if request.param == "benchmark":
        return save("cab.txt", "3\n0 9 1\n2 0 70\n50 3 0\n0 40 inf\n40 0 30\n-1 30 0\n")
    write_instance(tmp_path / "net.json", Instance.from_matrices(distance=CHAIN))
    return tmp_path / "net.json"


def test_the_three_meanings_of_a_missing_pair(chain):
    assert hubopt.read(chain, missing="unusable").distance.collect[0].tolist() == [0, 40, inf]
    assert hubopt.read(chain, missing="path").distance.distribute[2].tolist() == [70, 30, 0]
    with pytest.raises(InputError, match=r"problem\.missing=unusable"):
        hubopt.read(chain, missing="error" if chain.suffix == ".json" else None)
    with pytest.raises(InputError, match="unknown missing 'paths'"):
        hubopt.read(chain, missing="paths")


def test_an_instance_reads_back_as_it_was_written(tmp_path):
    time = [[0, [1, 2, 3], None], [1, 0, 1], [None, 1, 0]]
    instance = Instance.from_matrices(distance=CHAIN, time=time, opening_cost=5, capacity=[4, None, 4])
    write_instance(tmp_path / "net.json", instance)
    assert json.loads((tmp_path / "net.json").read_text())["time"]["collect"][0][2] is None
    assert hubopt.read(tmp_path / "net.json").fingerprint == instance.fingerprint
    assert hubopt.read(tmp_path / "net.json", missing="path").time.collect[0, 2].tolist() == [2, 3, 3, 4]


@pytest.mark.parametrize(
    "header", ["opening_cost", "Fixed cost (EUR)", "setupCost", "Fixkosten", "costo fijo"]
)
def test_opening_costs_of_a_hubs_table(folder, header):
    instance = folder({"km": KM, "hubs": f"name,{header}\nC,300\nA,100\n"})
    assert dict(zip(instance.hubs, instance.opening_cost, strict=True)) == {"C": 300, "A": 100}


def test_opening_costs_of_benchmarks(data):
    costs = hubopt.read(data / "ap/50.3", opening_cost_path=data / "ap/FcostL.50", nodes=9).opening_cost
    assert np.array_equal(costs, np.loadtxt(data / "ap/FcostL.50")[:9])
    assert hubopt.read(data / "ap/50.3").opening_cost is None
    assert hubopt.read(data / "large/250IIIi.txt").opening_cost[[0, -1]].tolist() == [457365.09, 711360.94]
