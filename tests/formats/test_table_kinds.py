"""Shipment lists, namesakes, road segments, sites and spoken durations."""

import tracemalloc
from math import inf

import numpy as np
import pytest

import hubopt
from towns import GERMANY, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
G = GERMANY
KM = ",A,B,C\nA,0,40,70\nB,40,0,30\nC,70,30,0\n"
TRIPS = [(0, 1), (0, 1), (1, 2), (2, 3), (3, 0), (0, 1), (2, 3)]
COUNTS = [[0, 3, 0, 0], [0, 0, 1, 0], [0, 0, 0, 2], [1, 0, 0, 0]]


def end(town):
    return G.names[town], G.latitudes[town], G.longitudes[town]


@pytest.mark.parametrize(
    "header",
    [
        "order_no,origin,origin_lat,origin_lon,destination,dest_lat,dest_lon",
        "Order,From City,From Latitude,From Longitude,To City,To Latitude,To Longitude",
        "Sendungsnummer,von,lat1,lon1,nach,lat2,lon2",
        "ref,pickup_city,pickup_lat,pickup_lng,dropoff_city,dropoff_lat,dropoff_lng",
        "connote,sender_suburb,sender_lat,sender_long,receiver_suburb,receiver_lat,receiver_long",
        "Load #,Pickup City,Pickup Lat,Pickup Lng,Drop City,Drop Lat,Drop Lng",
        "guia,origen,latitud_origen,longitud_origen,destino,latitud_destino,longitud_destino",
    ],
)
@pytest.mark.parametrize("name", ["shipments", "export"])
def test_each_shipment_counts_one(folder, name, header):
    instance = folder(
        {name: table(header, ([4711 + 3 * n, *end(i), *end(j)] for n, (i, j) in enumerate(TRIPS)))}
    )
    assert instance.flow.tolist() == COUNTS
    assert np.allclose(instance.distance.collect, 1.3 * G.straight[:4, :4])


@pytest.mark.parametrize("header", ["order id", "Auftrag", "AWB", "tracking_number", "Nr.", "tilaus"])
def test_an_order_number_is_never_a_flow(folder, header):
    numbers = [880413, 880127, 881950, 880002, 883310, 880760, 882201]
    rows = ([number, G.names[i], G.names[j]] for number, (i, j) in zip(numbers, TRIPS, strict=True))
    instance = folder({"centers": G.places(), "orders": table(f"{header},from,to", rows)})
    assert instance.flow[:4, :4].tolist() == COUNTS


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("tilaus", [410413, 880127, 231950, 980002, 153310, 570760, 702201]),
        ("tilaus", [7001, 7001, 7002, 7003, 7003, 7004, 7005]),
        ("truck", [4, 9, 4, 2, 9, 1, 4]),
        ("Hinta (€)", [90, 120, 75, 90, 310, 80, 95]),
        ("equipment", ["53 ft"] * 7),
    ],
)
def test_nor_is_any_other_bookkeeping(folder, header, cells):
    rows = ([G.names[i], G.names[j], "ACME", cell] for cell, (i, j) in zip(cells, TRIPS, strict=True))
    instance = folder({"centers": G.places(), "orders": table(f"from,to,firm,{header}", rows)})
    assert instance.flow[:4, :4].tolist() == COUNTS


def test_flows_in_rising_order_are_no_serial_numbers(folder):
    flows = np.arange(49).reshape(7, 7) * (1 - np.eye(7, dtype=int))
    assert np.array_equal(folder({"centers": G.places(), "flows": G.pairs("from,to,pax", flows)}).flow, flows)


def test_both_coordinates_of_an_end_may_share_a_cell(folder, mended):
    rows = [['{},"{}, {}"'.format(*end(town)) for town in trip] for trip in TRIPS]
    for instance in (
        folder({"loads": table("origin,Org_lat_lon,destination,Des_lat_lon", rows)}),
        mended({"loads": table("mistä,p1,mihin,p2", rows)}, "origin_coordinates=p1"),
    ):
        assert (instance.flow.tolist(), instance.coordinates.centers.tolist()) == (
            COUNTS,
            G.points[:4].tolist(),
        )


def test_pairs_without_a_shipment_take_the_usual_detour(folder):
    rows = [[*end(i), *end(j), 500, 1.2 * G.straight[i, j]] for i, j in TRIPS]
    files = {"shipments": table("from,from_lat,from_lon,to,to_lat,to_lon,kg,km", rows)}
    instance = folder(files)
    assert np.allclose(instance.distance.collect, 1.2 * G.straight[:4, :4])
    assert "problem.missing=unusable" in instance.notes[0]
    assert folder(files, missing="unusable").distance.collect[0, 2] == inf


def test_without_coordinates_they_need_the_way_round(mended):
    files = {"shipments": "from,to,kg,km\nA,B,5,40\nA,B,5,42\nA,B,5,47\nC,B,5,30\nC,B,5,0\nC,B,5,\n"}
    instance = mended(files, "problem.missing=path$")
    assert (instance.distance.collect[0].tolist(), instance.flow[2, 1]) == ([0, 42, 72], 15)
    assert "so the median counts" in " ".join(instance.notes)


def test_shipments_with_candidates_of_their_own(folder):
    shipments = table("from,from_lat,from_lon,to,to_lat,to_lon", ([*end(i), *end(j)] for i, j in TRIPS))
    instance = folder({"shipments": shipments, "depots": table("name,lat,lon", map(end, (0, 6)))})
    assert (instance.centers, instance.hubs) == (tuple(G.names[:4]), ("Berlin", "Kassel"))
    assert np.allclose(instance.distance.collect, 1.3 * G.straight[:4, [0, 6]])


def test_memory_does_not_grow_with_the_rows(save):
    def peak(repeats):
        path = save("shipments.csv", "from,to,kg,km\n" + "A,B,5,40\nB,C,7,30\nA,C,1,70\nA,B,5,41\n" * repeats)
        tracemalloc.start()
        instance, most = hubopt.read(path), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (instance.flow[0, 1], instance.distance.collect[0, 1]) == (10 * repeats, 40.5)
        return most

    peak(1)
    assert peak(30_000) < 20e6


NAMESAKES = (
    "code,town,state,lat,lon\n17,Springfield,IL,39.80,-89.64\n"
    "25,Springfield,MA,42.10,-72.59\n31,Omaha,NE,41.26,-95.94\n"
)


@pytest.mark.parametrize(
    "flows",
    [
        "from,to,flow\n25,31,4\n",
        "from_id,from_name,to_id,to_name,flow\n25,Springfield,31,Omaha,4\n",
        ",17,25,31\n17,0,0,0\n25,0,0,4\n31,0,0,0\n",
    ],
)
def test_ids_tell_namesakes_apart(folder, flows):
    instance = folder({"towns": NAMESAKES, "flows": flows, "hubs": "code,town\n25,Springfield\n31,Omaha\n"})
    assert instance.centers == ("Springfield (17)", "Springfield (25)", "Omaha")
    assert (instance.hubs, instance.flow[1, 2], instance.flow.sum()) == (instance.centers[1:], 4, 4)


@pytest.mark.parametrize("header", ["INSEE,name", "name,Kundennummer"])
def test_a_matrix_may_repeat_the_namesakes_in_their_order(folder, header):
    rows = [[101, "Salem"], [102, "Troy"], [103, "Salem"]]
    centers = table(header, (row[:: 1 if header.endswith("name") else -1] for row in rows))
    instance = folder(
        {"centers": centers, "km": KM.replace("A", "Salem").replace("B", "Troy").replace("C", "Salem")}
    )
    assert instance.centers == ("Salem (101)", "Troy", "Salem (103)")
    assert instance.distance.collect[2].tolist() == [70, 30, 0]


def test_the_weights_of_a_graph_may_be_its_distances(mended):
    instance = mended({"edges": "source,target,weight\nA,B,40\nB,A,40\n"}, "columns.distance=weight$")
    assert instance.distance.collect[0, 1] == 40


def test_a_length_is_no_longitude(folder):
    assert folder({"strassen": "von,nach,Länge\nA,B,40\n"}).distance.collect[0, 1] == 40


def to_sites(centers, sites):
    header = ",".join(["", *(G.names[site] for site in sites)])
    return table(header, ([G.names[center], *G.km[center, sites]] for center in centers))


def test_sites_may_stand_in_the_table_of_centers(folder):
    rows = ([*end(town), *(["", 90] if town < 2 else [town, ""])] for town in range(7))
    instance = folder(
        {"places": table("name,lat,lon,demand,capacity", rows), "km": to_sites(range(2, 7), [0, 1])}
    )
    assert (instance.hubs, instance.capacity.tolist()) == (tuple(G.names[:2]), [90, 90])
    assert instance.demand.tolist() == [2, 3, 4, 5, 6]
    assert np.array_equal(instance.distance.collect, G.km[2:, :2])


def test_sites_may_be_some_of_the_centers(folder, ending):
    files = {"km": to_sites(range(7), [0, 3])}
    instance = folder(files)
    assert np.array_equal(instance.distance.collect, G.km[:, [0, 3]])
    assert len(folder(files, **ending(instance.notes[0])).hubs) == 7


def test_a_matrix_that_was_cut_short_names_no_sites(folder):
    with pytest.raises(hubopt.InputError, match="is missing"):
        folder({"km": "\n".join(G.matrix(G.km).splitlines()[:4])})


def test_a_second_table_of_places_is_not_unused_in_silence(folder, ending):
    files = {"customers": G.places(), "plants": table("name,lat,lon", [["Fulda", 50.55, 9.68]])}
    assert folder(files, **ending(folder(files).notes[0])).hubs == ("Fulda",)


def test_roads_lead_by_way_of_junctions(mended):
    roads = "from,to,km,minutes\nA,j1,10,10\nj1,j2,15,20\nj2,B,5,6\nj2,C,20,30\nA,C,60,45\nj2,j1,15,20\n"
    instance = mended({"centers": "name\nA\nB\nC\n", "roads": roads}, "problem.missing=path$")
    assert instance.distance.collect.tolist() == [[0, 30, 60], [30, 0, 25], [60, 25, 0]]
    assert instance.time.collect[1, 0] == pytest.approx(0.6)


def test_a_road_network_may_have_more_junctions_than_places(folder):
    roads = table("from,to,km", ([n, n + 1, 0.1] for n in range(10_000, 15_000)))
    instance = folder({"centers": "id\n10000\n15000\n", "roads": roads}, missing="path")
    assert instance.distance.collect[1, 0] == pytest.approx(500)


def test_among_two_way_roads_a_one_way_road_stays_one(folder):
    roads = "from,to,km\nA,B,40\nB,A,40\nB,C,30\nC,B,30\nA,C,50\n"
    assert folder({"roads": roads}, missing="path").distance.collect[[0, 2], [2, 0]].tolist() == [50, 70]


@pytest.mark.parametrize("transposed", [False, True])
def test_the_legs_between_sites_come_from_their_coordinates(folder, transposed):
    pairs = [(j, i) if transposed else (i, j) for i in range(5) for j in (5, 6)]
    legs = table(
        "from,to,km,minutes", ([G.names[i], G.names[j], G.km[i, j], G.km[i, j] * 0.8] for i, j in pairs)
    )
    places = {"towns": range(5), "sites": (5, 6)}
    instance = folder(
        {"legs": legs} | {name: table("name,lat,lon", map(end, rows)) for name, rows in places.items()}
    )
    assert np.array_equal(instance.distance.distribute, G.km[5:, :5])
    assert instance.distance.transfer[0, 1] == pytest.approx(1.3 * G.straight[5, 6])
    assert instance.time.transfer[0, 1] == pytest.approx(1.3 * G.straight[5, 6] / 75)


@pytest.mark.parametrize("more", [{}, {"centers": "name\nA\nB\nC\n"}, {"hubs": "name\nS\nT\n"}])
def test_sites_without_coordinates_need_the_way_round(mended, more):
    instance = mended({"km": ",S,T\nA,10,50\nB,20,25\nC,60,5\n"} | more, "problem.missing=path$")
    assert (instance.centers, instance.hubs, instance.distance.transfer[0, 1]) == (
        tuple("ABC"),
        tuple("ST"),
        45,
    )


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("1 day 2 hours", 26),
        ("3h53", 3 + 53 / 60),
        ("2 Std. 30 Min.", 2.5),
        ("45 mins", 0.75),
        ("1 hour 1 min", 61 / 60),
        ("PT2H15M", 2.25),
        ("0 days 04:30:00", 4.5),
        ("2 h 15 min", 2.25),
        ("1h 5m 24s", 1.09),
        ("2 horas y 6 minutos", 2.1),
        ("about 2 hours", 2),
        ("ca. 1 uur en 30 minuten", 1.5),
        ("2h 15'", 2.25),
        ("5400000 ms", 1.5),
    ],
)
def test_durations_in_words(folder, written, hours):
    assert folder({"times": f"from,to,duration\nA,B,{written}\n"}).time.collect[0, 1] == pytest.approx(hours)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, "100") for header in ("NM", "distance_nmi", "Nautical miles", "sea miles", "dist [n.m.]")),
        ("distance", "100 nm"),
    ],
)
def test_nautical_miles(folder, header, cell):
    assert folder({"legs": f"from,to,{header}\nA,B,{cell}\n"}).distance.collect[0, 1] == pytest.approx(185.2)
