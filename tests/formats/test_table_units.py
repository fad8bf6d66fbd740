import pytest

import hubopt

KM = ",A,B\nA,0,10\nB,10,0\n"


@pytest.mark.parametrize(
    ("files", "kg"),
    [
        ({"shipments": "from,to,Weight (kg)\nA,B,500\n"}, 1),
        ({"flow": "from,to,kg\nA,B,500\n"}, 1),
        ({"flow": "from,to,Weight (kg)\nA,B,300 kg\nA,B,0.2 t\n"}, 1),
        ({"flow": "from,to,flow_t\nA,B,500\n"}, 1000),
        ({"flow_lbs": ",A,B\nA,0,500\nB,0,0\n"}, 0.45359237),
        ({"flow": "Freight in kg\n,A,B\nA,0,500\nB,0,0\n"}, 1),
        ({"flow": "from,to,parcels\nA,B,500\n"}, None),
        ({"centers": "name,population,demand (kg)\nA,5,500\nB,5,0\n"}, 1),
    ],
)
def test_a_flow_weighs_what_it_is_headed_with(folder, files, kg):
    instance = folder({"distance": KM, **files})
    assert (instance.flow[0, 1], instance.unit_kg) == (500, kg)
    assert f"A unit of flow is {kg or 1000:,g} kg" in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("load", "unit", "capacity"),
    [
        ({"centers": "name,demand (t)\nA,9000 kg\nB,5\n"}, "kg", 2),
        ({"centers": "name,demand (kg)\nA,9\nB,5\n"}, "tonnes", 2e6),
        ({"flow": "from,to,tonnes\nA,B,9\nB,A,5\n"}, "kg", 2),
        ({"centers": "name,demand\nA,9\nB,5\n", "flow": "from,to,tonnes\nA,B,9\n"}, "kg", 2000),
    ],
)
def test_capacities_are_converted_to_the_unit_of_demand(folder, load, unit, capacity):
    instance = folder({"distance": KM, "hubs": f"hub,capacity ({unit})\nA,2000\nB,\n", **load})
    assert (instance.demand.tolist(), instance.capacity[0]) == ([9, 5], capacity)
    assert "the capacities " in " ".join(instance.notes)


@pytest.mark.parametrize(("unit", "km"), [("", 5000), (" (m)", 5), ("_miles", 8046.72)])
def test_plane_coordinates_follow_their_unit(folder, unit, km):
    instance = folder({"centers": f"name,x{unit},y{unit}\nA,0,0\nB,3000,4000\n"})
    assert instance.distance.transfer[0, 1] == pytest.approx(km)


def test_a_long_table_names_the_columns_that_no_table_took(folder):
    instance = folder({"routes": "from,to,km,flow,Toll\nA,B,10,3,4.50\n"})
    assert "In routes.csv, columns not used: 'Toll'." in instance.notes


def test_a_weight_in_a_cell_needs_a_unit_in_the_header(folder):
    with pytest.raises(hubopt.InputError, match="row 2, column D: '300 kg'"):
        folder({"routes": "from,to,km,Total weight\nA,B,10,300 kg\n"})
