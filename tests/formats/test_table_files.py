"""GeoJSON, the replies of routers, and Parquet."""

import json
import sys
from math import inf

import numpy as np
import pandas as pd
import pytest

import hubopt
from hubopt import InputError
from towns import GERMANY, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
G = GERMANY


def collection(points, **more):
    features = [
        {
            "type": "Feature",
            "properties": {"NAME": name, "demand": 2},
            "geometry": {"type": "Point", "coordinates": list(point)},
        }
        for name, point in zip(G.names, points, strict=False)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features} | more)


def reply(rows=range(7), columns=range(7), per_km=1000, **more):
    ends = {"sources": rows, "destinations": columns}
    content = {
        key: [{"name": "High St", "location": list(G.points[n] + 0.001)} for n in side]
        for key, side in ends.items()
    }
    values = {"durations": G.hours * 3600, "distances": G.km * per_km}
    return content | {key: matrix[np.ix_(rows, columns)].tolist() for key, matrix in values.items()} | more


@pytest.mark.parametrize("name", ["towns.geojson", "export.json"])
@pytest.mark.parametrize("order", [1, -1])
def test_geojson_points(save, name, order):
    instance = hubopt.read(save(name, collection(G.points[:, ::order])))
    assert (instance.centers, instance.demand[0]) == (tuple(G.names), 2)
    assert np.array_equal(instance.coordinates.centers, G.points)


def test_web_mercator_becomes_degrees(save):
    east, north = np.radians(G.points).T
    points = 6378137 * np.column_stack([east, np.log(np.tan(np.pi / 4 + north / 2))])
    text = collection(points, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}})
    assert np.allclose(hubopt.read(save("towns.geojson", text)).coordinates.centers, G.points)


@pytest.mark.parametrize(
    "content",
    [
        reply(code="Ok"),
        reply(per_km=1, metadata={"query": {"units": "km"}}),
        reply(metadata={}),
        reply(per_km=1),
        {key.replace("durations", "times"): value for key, value in reply().items()},
    ],
)
def test_a_reply_is_in_its_router_s_units(save, content):
    instance = hubopt.read(save("reply.json", json.dumps(content)))
    assert np.allclose(instance.distance.collect, G.km)
    assert np.allclose(instance.time.collect, G.hours)
    assert np.allclose(instance.coordinates.centers, G.points, atol=0.01)


def test_a_null_is_no_route(save, mended):
    content = reply()
    content["durations"][0][1] = None
    path = save("reply.json", json.dumps(content))
    assert hubopt.read(path).distance.collect[0, :2].tolist() == [0, inf]
    assert hubopt.read(path, missing="path").time.collect[0, 1] == pytest.approx(
        (G.hours[0] + G.hours[:, 1])[2:].min()
    )
    assert mended({}, "no route", path, missing="error").time.collect[0, 1] == inf


def test_waypoints_are_matched_to_the_nearest_places(folder):
    order = [3, 1, 6, 0, 2, 5, 4]
    instance = folder({"centers": G.places(), "reply.json": json.dumps(reply(order, order))})
    assert instance.centers == tuple(G.names)
    assert np.allclose(instance.time.collect, G.hours)


@pytest.mark.parametrize("named", [False, True])
def test_a_reply_from_centers_to_sites(folder, named):
    rows = list(zip(G.names, G.latitudes, G.longitudes, strict=True))
    places = {"centers": table("name,lat,lon", rows[:5]), "hubs": table("name,lat,lon", rows[5:])}
    instance = folder({"reply.json": json.dumps(reply(range(5), [5, 6]))} | (places if named else {}))
    assert np.allclose(instance.distance.collect, G.km[:5, 5:])
    assert instance.distance.transfer[0, 1] == pytest.approx(1.3 * G.straight[5, 6], rel=1e-3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"code": "TooBig", "message": "Too many coordinates"}, "The router said: Too many coordinates"),
        ({"code": "Ok", "durations": [[0, 1], [1]]}, "rows of equal length"),
        (reply(sources=[]), "0 sources, but values for 7"),
        ({"type": "FeatureCollection", "features": 3}, "must be a list"),
        ({"type": "FeatureCollection", "features": []}, "is empty"),
        (json.loads(collection([["east", 1]])), "feature 1"),
    ],
)
def test_bad_json_is_named(save, content, message):
    with pytest.raises(InputError, match=rf"bad\.json.*{message}"):
        hubopt.read(save("bad.json", json.dumps(content)))


def test_parquet(tmp_path):
    pd.DataFrame(G.km, index=G.names, columns=G.names).to_parquet(tmp_path / "km.parquet")
    columns = {
        "origin": pd.Categorical(["Berlin", "Berlin"]),
        "destination": ["Kassel"] * 2,
        "kg": np.float32([1.1, 2.2]),
    }
    pd.DataFrame(columns, index=[7, 3]).to_parquet(tmp_path / "orders.parquet")
    instance = hubopt.read(tmp_path)
    assert np.array_equal(instance.distance.collect, G.km)
    assert (instance.flow[0, 6], instance.unit_kg) == (1.1 + 2.2, 1)


def test_parquet_says_what_it_lacks(save, monkeypatch):
    path = save("km.parquet", "PAR1 and nothing more")
    with pytest.raises(InputError, match="cut short, damaged or no Parquet"):
        hubopt.read(path)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"\[parquet\] extra"):
        hubopt.read(path)
