"""The check against the physical world."""

from math import inf

import numpy as np
import pytest

from towns import GERMANY, KENYA, LYON, POLAND, PORTS, USA, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
G = GERMANY


def urgent(instance):
    return [note for note in instance.notes if note.startswith(("Corrected", "Warning"))]


def with_pair(matrix, value):
    changed = matrix.astype(object)
    changed[0, 1] = changed[1, 0] = value
    return changed


@pytest.mark.parametrize("towns", [GERMANY, USA, KENYA, LYON])
@pytest.mark.parametrize(
    ("per_km", "per_hour"), [(1, 1), (1, 60), (1, 3600), (1000, 3600), (1000, 60), (1 / 1.609344, 60)]
)
def test_coordinates_tell_the_units(folder, towns, per_km, per_hour):
    legs = towns.pairs("from,to,distance,duration", towns.km * per_km, towns.hours * per_hour)
    instance = folder({"centers": towns.places(), "legs": legs})
    assert np.allclose(instance.distance.collect, towns.km)
    assert np.allclose(instance.time.collect, towns.hours)
    assert instance.notes[0].startswith("Read" if per_km == per_hour else "Corrected")


@pytest.mark.parametrize(("per_km", "per_hour"), [(1, 60), (1, 3600), (1000, 3600), (1000, 60), (1000, 1)])
def test_distances_and_times_tell_each_other(folder, ending, per_km, per_hour):
    files = {"distance": G.matrix(G.km * per_km), "time": G.matrix(G.hours * per_hour)}
    instance = folder(files)
    assert np.allclose(instance.distance.collect, G.km)
    assert np.allclose(instance.time.collect, G.hours)
    as_written = {role: unit for note in urgent(instance) for role, unit in ending(note)["units"].items()}
    assert np.allclose(
        folder(files, units={"distance": "km", "time": "hours"} | as_written).time.collect, G.hours * per_hour
    )


@pytest.mark.parametrize(
    ("files", "km", "hours"),
    [
        ({"centers": PORTS.places()}, PORTS.km * 1.2, PORTS.km / 22),
        ({}, PORTS.km, PORTS.km / 16),
        ({"centers": USA.places()}, USA.straight, USA.straight / 750),
        ({}, G.km * 100, G.km * 100),
        ({}, G.km, G.km),
        ({}, G.km / 10, G.km[::-1, ::-1] / 10 + 1 - np.eye(7)),
        ({"centers": G.places()}, G.km / 4, None),
        ({}, G.km * 1e4, None),
        ({}, G.km / 5, 24 * np.ceil(G.km / 300)),
    ],
    ids=["ships", "slow ships", "flights", "abstract", "equal", "unrelated", "costs", "scaled", "lead times"],
)
def test_what_may_be_meant_stays_as_written(folder, files, km, hours):
    towns = {5: PORTS, 6: USA, 7: G}[len(km)]
    instance = folder(
        files | {"distance": towns.matrix(km)} | ({} if hours is None else {"time": towns.matrix(hours)})
    )
    assert np.allclose(instance.distance.collect, km)
    assert hours is None or np.allclose(instance.time.collect, hours)


@pytest.mark.parametrize(
    ("files", "km", "hours"),
    [
        ({"distance": G.matrix(G.km * 1000)}, G.km, None),
        ({"legs": LYON.pairs("from,to,distance,time", LYON.km * 1000, LYON.km * 120)}, LYON.km, LYON.km / 30),
        ({"legs": G.pairs("from,to,km,hours", G.km, G.hours * 60)}, G.km, G.hours),
        ({"legs": G.pairs("from,to,km", G.km * 1000), "centers": G.places()}, G.km, None),
        ({"legs": PORTS.pairs("from,to,km,time", PORTS.km, PORTS.km / 600)}, PORTS.km, PORTS.km / 25),
        ({"centers": "name,x,y\nA,500000,5400000\nB,530000,5440000\n"}, [[0, 50], [50, 0]], None),
    ],
    ids=["metres alone", "a town", "headed hours", "headed km", "days at sea", "projected"],
)
def test_a_doubt_ends_with_the_setting(folder, ending, files, km, hours):
    with pytest.warns(UserWarning, match="problem.units") as warned:
        folder(files)
    instance = folder(files, **ending(warned[0].message))
    assert np.allclose(instance.distance.collect, km)
    assert hours is None or np.allclose(instance.time.collect, hours)
    assert not urgent(instance)


@pytest.mark.parametrize("marker", [9999, 99999.9, 999999, 1e6, 1e9, 65535, 2147483647, 35791394.1, 1e20])
@pytest.mark.parametrize("role", ["distance", "time"])
def test_a_huge_value_is_no_route(folder, mended, role, marker):
    values = G.km if role == "distance" else G.hours
    files = {role: G.matrix(with_pair(values, marker))}
    instance = folder(files)
    assert np.isinf(instance.distance.collect).sum() == 2
    assert "problem.missing=unusable" in " ".join(urgent(instance))
    assert np.isinf(mended(files, "no route|lack of a route", missing="error").distance.collect[0, 1])
    by_way = folder(files, missing="path")
    assert (by_way.time or by_way.distance).collect[0, 1] == pytest.approx(
        (values[0] + values[:, 1])[2:].min()
    )
    assert np.isfinite(folder(files, check=False).distance.collect).all()


@pytest.mark.parametrize("marker", [0, -1, "inf", "n/a", "keine Route", "NaN", ""])
@pytest.mark.parametrize("shape", ["matrix", "pairs"])
def test_other_markers_are_refused(mended, shape, marker):
    km = with_pair(G.km, marker)
    text = G.matrix(km) if shape == "matrix" else G.pairs("from,to,km", km)
    instance = mended({"centers": G.places(), "distances": text}, "problem.missing=unusable$")
    assert np.array_equal(instance.distance.collect, with_pair(G.km, inf))


@pytest.mark.parametrize("value", [0, 999])
def test_a_marker_that_nothing_proves_counts_with_a_warning(folder, ending, value):
    files = {"km": G.matrix(with_pair(G.km, value))}
    instance = folder(files)
    assert instance.distance.collect[0, 1] == value
    assert folder(files, **ending(instance.notes[0])).distance.collect[0, 1] == inf


def test_two_names_for_one_spot_are_no_marker(folder):
    text = ",A,B,C,D\nA,0,0,50,80\nB,0,0,50,80\nC,50,50,0,\nD,80,80,,0\n"
    assert folder({"km": text}, missing="unusable").distance.collect[0, 1] == 0


def test_a_remote_place_is_no_marker(folder):
    instance = folder({"km": ",A,B,C\nA,0,10,1000\nB,10,0,1000\nC,1000,1000,0\n"})
    assert (instance.distance.collect[0, 2], urgent(instance)) == (1000, [])


def test_zeros_that_fill_up_a_triangle_are_empty(folder):
    assert np.array_equal(folder({"km": G.matrix(np.triu(G.km))}).distance.collect, G.km)


@pytest.mark.parametrize("marker", [0, 9999])
def test_a_matrix_of_roads_may_mark_its_gaps(folder, marker):
    text = ",A,B,C,D\nA,0,40,x,x\nB,40,0,30,x\nC,x,30,0,40\nD,x,x,40,0\n".replace("x", str(marker))
    assert folder({"km": text}, missing="path").distance.collect[0].tolist() == [0, 40, 70, 110]
    assert folder({"km": text, "centers": "name\nA\nD\n"}, missing="path").distance.collect[0, 1] == 110


def test_single_legs_that_stand_out_are_named(folder):
    legs = G.pairs("from,to,km,hours", with_pair(G.km, 29), with_pair(G.hours, 40))
    first, second = urgent(folder({"centers": G.places(), "legs": legs}))
    assert "'Berlin' to 'Hamburg' is 29 km, less than the straight line of 255 km" in first
    assert "'Berlin' to 'Hamburg' means 0.725 km/h" in second


@pytest.mark.parametrize("towns", [GERMANY, USA, PORTS])
def test_swapped_coordinates_are_swapped_back(folder, towns):
    instance = folder({"centers": towns.places("name,longitude,latitude")})
    assert np.array_equal(instance.coordinates.centers, towns.points)
    assert instance.notes[0].startswith("Corrected: in centers.csv, latitude and longitude are swapped")
    assert not urgent(folder({"centers": towns.places()}))


@pytest.mark.parametrize("header", ["name,lat,lon", "name,lon,lat"])
def test_distances_tell_the_order_where_both_lie_on_land(folder, header):
    instance = folder({"centers": POLAND.places(header), "distances": POLAND.matrix(POLAND.km)})
    assert np.array_equal(instance.coordinates.centers, POLAND.points)
    assert np.array_equal(instance.distance.collect, POLAND.km)


def test_metres_and_milliseconds(folder):
    instance = folder(
        {"centers": G.places(), "legs": G.pairs("from,to,distance,time", G.km * 1e3, G.hours * 3.6e6)}
    )
    assert np.allclose(instance.time.collect, G.hours)


def test_named_coordinates_stay_as_they_are(folder, ending):
    files = {"centers": G.places("name,longitude,latitude")}
    for settings in (ending(folder(files).notes[0]), {"check": False}):
        assert np.array_equal(folder(files, **settings).coordinates.centers, G.points[:, ::-1])


def test_each_table_is_swapped_on_its_own(folder):
    hubs = "name,lng,lat\nFulda,50.55,9.68\nErfurt,50.98,11.03\n"
    assert folder({"centers": G.places(), "hubs": hubs}).coordinates.hubs[0].tolist() == [9.68, 50.55]


def test_one_swapped_row_is_swapped_back(folder):
    instance = folder({"centers": G.places() + "Dresden,13.738,51.05\n"})
    assert instance.coordinates.centers[-1].tolist() == [13.738, 51.05]


@pytest.mark.parametrize("point", ["39.8,-89.6", "55.5,3.1", "-51.05,13.74"])
def test_a_stray_place_is_named(folder, ending, point):
    files = {"centers": G.places() + f"Bad Ort,{point}\n"}
    (note,) = urgent(folder(files))
    assert "'Bad Ort' lies" in note
    assert folder(files, **ending(note)).centers == tuple(G.names)


def test_a_failed_look_up_matters_only_if_distances_depend_on_it(folder):
    instance = folder({"centers": G.places().replace("51.313,9.48", "0,0"), "time": G.matrix(G.hours * 60)})
    assert np.allclose(instance.time.collect, G.hours)
    assert instance.coordinates is None
    assert "'Kassel' lies at 0°, 0°" in " ".join(urgent(instance))


def test_x_and_y_that_look_like_degrees_are_named(folder, ending):
    files = {"centers": table("name,X,Y", zip(G.names, G.longitudes, G.latitudes, strict=True))}
    instance = folder(files, **ending(folder(files).notes[0]))
    assert np.allclose(instance.distance.collect, 1.3 * G.straight)


@pytest.mark.parametrize(("name", "warns"), [("Berlin.", True), ("Bérlin", True), ("Berlin Mitte", False)])
def test_two_spellings_at_one_point_are_named(folder, name, warns):
    instance = folder({"centers": G.places() + f"{name},52.52,13.405\n"})
    assert any(f"'Berlin' and {name!r} lie at one point" in note for note in urgent(instance)) == warns
