"""Tables of centers and of candidate hubs."""

import numpy as np
import pytest

import hubopt
from hubopt import InputError

CITIES = (
    "name,lat,lon,population\nParis,48.8566,2.3522,200\nLondon,51.5074,-0.1278,600\nLyon,45.76,4.84,200\n"
)
GRID = "name,x,y\nA,0,0\nB,3,4\nC,6,8\n"


def test_coordinates_give_great_circle_km_with_a_detour(folder):
    assert folder({"cities": CITIES}, detour=1).distance.collect[0, 1] == pytest.approx(343.56, abs=0.01)
    instance = folder({"cities": CITIES})
    assert instance.distance.collect[0, 1] == pytest.approx(1.3 * 343.56, abs=0.02)
    assert instance.coordinates.geographic
    assert instance.coordinates.centers[1].tolist() == [-0.1278, 51.5074]
    assert any("detour factor of 1.3" in note for note in instance.notes)


def test_populations_give_gravity_flows(folder):
    instance = folder({"cities": CITIES})
    assert instance.flow.tolist() == [[0, 150, 50], [300, 0, 300], [50, 150, 0]]
    assert (instance.demand.tolist(), instance.unit_kg) == ([200, 600, 200], 1)
    assert any("gravity" in note for note in instance.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Our cities\n\nCountry;ID;CITY;Longitude (°);Latitude (°);Pop. 2020;Pop density\n"
        "FR;1; Paris ;2,3522;48,8566;200;1\nUK;2;London;-0,1278;51,5074;600;1\n;;;;;;\n"
        "FR;3;Lyon;4,84;45,76;200;1\nTotal;;;;;1000\nSource: census\n",
        CITIES.replace("-0.1278", "0.1278° W").replace("45.76", "45°45'36″N"),
        CITIES.replace("name,lat,lon,population", "Stadt,Breitengrad,Längengrad,Einwohner"),
        CITIES.replace("name,", ",", 1),
    ],
)
def test_untidy_tables_equal_the_clean_one(save, text):
    clean, untidy = hubopt.read(save("a.csv", CITIES)), hubopt.read(save("b.csv", text))
    assert untidy.centers == clean.centers
    assert np.allclose(untidy.distance.collect, clean.distance.collect)
    assert np.array_equal(untidy.flow, clean.flow)


def test_candidates_that_are_no_centers_get_their_own_legs(folder):
    instance = folder({"centers": GRID, "depots": "depot,x,y,capacity\nH,0,4,10\nb,,,\n"})
    assert instance.hubs == ("H", "B")
    assert instance.capacity.tolist() == [10, np.inf]
    assert instance.distance.collect[:2].tolist() == [[4, 5], [3, 0]]
    assert instance.distance.transfer.tolist() == [[0, 3], [3, 0]]
    assert np.array_equal(instance.distance.distribute, instance.distance.collect.T)


def test_places_called_x_and_y_make_no_matrix(folder):
    assert folder({"table": "name,x,y\nX,0,0\nY,3,4\n"}).distance.collect[0, 1] == 5


def test_names_that_look_like_headers(folder):
    instance = folder({"km": "Long Beach,Cap Ferrat\n0,5\n5,0\n", "hubs": "Long Beach\nCap Ferrat\n"})
    assert instance.hubs == instance.centers == ("Long Beach", "Cap Ferrat")


def test_a_like_name_in_another_place_is_another_place(folder):
    assert folder({"centers": GRID, "hubs": "name,x,y\na,0,1\n"}).distance.collect[0, 0] == 1


@pytest.mark.parametrize("centers", [{"centers": "name\nA\nB\n"}, {"flow": "from,to,flow\nA,B,1\n"}])
def test_a_long_table_may_cover_only_the_legs(folder, centers):
    distance = "from,to,km\nA,H,1\nA,K,2\nB,H,3\nB,K,4\nH,K,5\nK,H,6\n"
    instance = folder(centers | {"hubs": "H\nK\n", "distance": distance})
    assert (instance.centers, instance.hubs) == (("A", "B"), ("H", "K"))
    assert [leg.tolist() for leg in instance.distance] == [
        [[1, 2], [3, 4]],
        [[0, 5], [6, 0]],
        [[1, 3], [2, 4]],
    ]


def test_labels_may_be_the_ids_of_the_centers(folder):
    instance = folder({"centers": "id,name,x,y\n20,A,0,0\n10,B,3,4\n", "flow": "from,to,flow\n10,20,7\n"})
    assert (instance.centers, instance.flow.tolist()) == (("A", "B"), [[0, 0], [7, 0]])


def test_capacities_may_stand_with_the_centers_and_be_switched_off(folder):
    files = {"sites": "name,x,y,demand,capacity\nA,0,0,2,5\nB,3,4,3,unlimited\n"}
    instance = folder(files)
    assert (instance.demand.tolist(), instance.capacity.tolist()) == ([2, 3], [5, np.inf])
    assert np.isinf(folder(files, capacities=False).capacity).all()


def test_a_gap_in_the_coordinates_matters_only_without_distances(folder):
    instance = folder({"centers": "name,x,y\nA,0,0\nB,,\n", "distance": "from,to,km\nA,B,5\n"})
    assert instance.coordinates is None
    with pytest.raises(InputError, match="row 3: 'B' lacks a coordinate"):
        folder({}, tables={"distance": "none"})


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"cities": CITIES.replace("45.76", "120")}, r"cities\.csv, row 4: the latitude 120.*exclude=Lyon"),
        ({"cities": CITIES.replace("4.84", "east")}, "row 4, column C: 'east' is not a longitude"),
        (
            {"cities": CITIES.replace("Lyon", "paris ")},
            "row 4, column A: the name 'paris' is repeated from row 2",
        ),
        ({"cities": CITIES.replace("Lyon", "")}, "row 4, column A: the name is missing"),
        ({"cities": CITIES.replace("600", "")}, "row 3: the population of 'London' is missing"),
        ({"cities": CITIES.replace("lon,", "east,")}, "none for longitude"),
        ({"cities": CITIES.replace("population", "lat")}, "could each be the latitude"),
        ({"cities": "Paris,48.8,2.3\nLyon,45.7,4.8\nNice,43.7,7.3\nMetz,49.1,6.2\n"}, "is no header"),
        ({"cities": CITIES, "hubs": "name\nLyons\n"}, "row 2: 'Lyons' lacks a coordinate.*is it 'Lyon'"),
        ({"cities": CITIES, "hubs": "name,lat,lon\nLyon,50,1\n"}, "row 2: 'Lyon'.*lies elsewhere"),
        ({"cities": CITIES, "hubs": GRID}, "give the candidates the same columns"),
        ({"centers": GRID, "distance": "from,to,km\nA,B,1\n"}, "'C' is missing"),
        ({"centers": GRID, "flow": "0,1\n1,0\n"}, "no labels and 2 rows, but there are 3"),
    ],
)
def test_faults_are_named_with_their_place(folder, files, message):
    with pytest.raises(InputError, match=message):
        folder(files)
