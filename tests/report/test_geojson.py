import json

import pytest

from hubopt import InputError
from hubopt.plots import write_geojson


@pytest.fixture
def features(tmp_path):
    def write(result, kind):
        write_geojson(result, tmp_path / "network.geojson")
        collection = json.loads((tmp_path / "network.geojson").read_text("utf-8"))
        assert collection["type"] == "FeatureCollection"
        return [feature for feature in collection["features"] if feature["properties"]["kind"] == kind]

    return write


def test_the_design_is_all_there(features, improved):
    centers = features(improved, "center")
    assert centers[0]["geometry"] == {"type": "Point", "coordinates": [13.4, 52.52]}
    assert {f["properties"]["name"]: f["properties"]["hub"] for f in centers} == improved.allocation
    loads = {f["properties"]["name"]: f["properties"]["load"] for f in features(improved, "hub")}
    assert loads == improved.design.loads
    assert [len(features(improved, kind)) for kind in ("candidate", "allocation", "link")] == [11, 32, 6]
    assert features(improved, "worst_route")[0]["properties"]["time"] == improved.max_time


def test_lines_carry_the_truck_plan(features, planned):
    trunks = [feature["properties"] for feature in features(planned, "link")]
    spokes = [feature["properties"] for feature in features(planned, "allocation")]
    drawn = {("trunk", t["first_hub"], t["second_hub"]): t for t in trunks}
    drawn |= {("spoke", s["name"], s["hub"]): s for s in spokes}
    assert {ends: (line["trips"], line["out_kg"]) for ends, line in drawn.items()} == {
        link[:3]: (link.trips, link.out_kg) for link in planned.design.links()
    }
    for trunk in trunks:
        assert trunk["load_kg"] == pytest.approx(trunk["out_kg"] + trunk["back_kg"])
        assert trunk["stroke-width"] == pytest.approx(10 * trunk["load_kg"] / trunks[0]["load_kg"], abs=0.5)


def test_names_are_kept_and_no_limit_is_null(features, oddly_named, odd_names):
    hubs = [feature["properties"] for feature in features(oddly_named, "hub")]
    assert [(hub["name"], hub["capacity"]) for hub in hubs] == [(name, None) for name in odd_names]


@pytest.mark.parametrize("longitude", [-170, 190])
def test_a_line_is_cut_at_the_date_line(features, placed, longitude):
    [line] = features(placed([[170, 0], [longitude, 10]], 1, geographic=True), "allocation")
    parts = [[[-170, 10], [-180, 5]], [[180, 5], [170, 0]]]
    assert line["geometry"] == {"type": "MultiLineString", "coordinates": parts}


def test_plane_coordinates_are_refused(features, crowded):
    with pytest.raises(InputError, match="latitudes and longitudes"):
        features(crowded, "hub")
