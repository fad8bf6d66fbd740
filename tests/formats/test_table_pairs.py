"""Matrices and long tables."""

import numpy as np
import pytest

import hubopt
from hubopt import InputError

KM = [[0, 10, 1200.5], [11, 0, 30], [21, 31, 0]]
MATRIX = ",A,B,C\nA,0,10,1200.5\nB,11,0,30\nC,21,31,0\n"
LONG = "from,to,km\nA,B,10\nA,C,1200.5\nB,A,11\nB,C,30\nC,A,21\nC,B,31\n"


def notes(instance):
    return " ".join(instance.notes)


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        LONG,
        ",C,A,B\nA,1200.5,0,10\nB,30,11,0\nC,0,21,31\n",
        "from\\to, a ,b,C\n A ,-,10,1200.5\nB,11,,30\nC,21,31,x\n",
        "Roads\nUpdated,2024\n\n,,A,B,C\n,A,0,10,1200.5\n\n,B,11,0,30\n,C,21,31,0\n\nSource: atlas\n",
        ",,A,B,C\nName,ID,1,2,3\nA,1,0,10,1200.5\nB,2,11,0,30\nC,3,21,31,0\n",
        "ID,,1,2,3\n,Name,A,B,C\n1,A,0,10,1200.5\n2,B,11,0,30\n3,C,21,31,0\n",
        "city,id,A,B,C,Total,Remark\nA,1,0,10,1200.5,9,new\nB,2,11,0,30,9,\nC,3,21,31,0,9,\nTotal,,1,2,3,4\n",
        "A,B,C\n0,10,1200.5\n11,0,30\n21,31,0\n",
        "A,0,10,1200.5\nB,11,0,30\nC,21,31,0\n",
        '"A","B","C"\n"A",0,10,1200.5\n"B",11,0,30\n"C",21,31,0\n',
        "sep=;\r\n;A;B;C\r\nA;0;10;1.200,5\r\nB;11;0;30\r\nC;21;31;0\r\n",
        "\tA\tB\tC\nA\t0\t10\t1 200,5\nB\t11\t0\t30\nC\t21\t31\t0",
        MATRIX.replace("1200.5", '"1,200.5"'),
        MATRIX.replace("1200.5", "1'200.5").replace(",", "|"),
        LONG.replace("from,to,km", " ORIGIN , Destination City,Distance (km)"),
        LONG.replace("from,to,km\n", ""),
        LONG.replace("from,to,km", "Stadt1,Stadt2,Wert"),
        "C,A,B,\n1200.5,0,10,A\n30,11,0,B\n0,21,31,C\n",
        "C,city,A,B\n0,C,21,31\n1200.5,A,0,10\n30,B,11,0\n",
        LONG.replace("km\n", "distance\n,,(km)\n").replace(",10\n", ",10000 m\n"),
        LONG.replace("from,to", "from county,to_county"),
        LONG + "from,to,km\nA,B,10\nA,A,0\n",
        "to,toll,from,distance\nB,1,A,10\nC,1,A,1200.5\nA,1,B,11\nC,1,B,30\nA,1,C,21\nB,1,C,31\n",
    ],
)
def test_every_way_to_write_a_table_gives_the_same_distances(save, text):
    instance = hubopt.read(save("table.csv", text))
    order = [instance.centers.index(name) for name in "ABC"]
    assert len(instance.centers) == 3
    assert instance.distance.collect[np.ix_(order, order)].tolist() == KM


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,10,20\n10,0,30\n20,30,0\n", "123"),
        ("3\n0 10  20\n 10 0 30\n20 30 0\n", "123"),
        (",10,20\n10,,30\n20,30,\n", "123"),
        ("0\n10,0\n20,30,0\n", "123"),
        ("0,10,20\n,0,30\n,,0\n", "123"),
        ("0,1,2\n0,10,20\n10,0,30\n20,30,0\n", "012"),
        ("1,0,10,20\n2,10,0,30\n3,20,30,0\n", "123"),
        (",0,1,2\n0,0,10,20\n1,10,0,30\n2,20,30,0\n", "012"),
        (",1,2,3\n1,,10,20\n2,10,,30\n3,20,30,\n", "123"),
        ("id,7,5,9\n7,0,10,20\n5,10,0,30\n9,20,30,0\n", "759"),
        ("i,j,d\n2,1,30\n0,1,10\n0,2,20\n", "012"),
        ("1,2,10\n1,3,20\n2,3,30\n1,1,0\n2,2,0\n", "123"),
        (",X,Y,Z\nX,0,10,20\nY,,0,30\nZ,,,0\n", "XYZ"),
    ],
)
def test_bare_numbered_and_triangular_tables(save, text, names):
    instance = hubopt.read(save("distance.csv", text))
    assert instance.centers == tuple(names)
    assert instance.distance.transfer.tolist() == [[0, 10, 20], [10, 0, 30], [20, 30, 0]]


def test_points_on_a_line_are_not_taken_for_labels(save):
    assert len(hubopt.read(save("distance.csv", "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0\n")).centers) == 4


def test_a_distance_table_alone_states_its_assumptions(save):
    instance = hubopt.read(save("table.csv", "from,to,value\nA,B,5\n"))
    assert instance.flow.tolist() == [[0, 1], [1, 0]]
    for assumption in ("taken as km", "way back", "1 between every two", "reference_kmh", "unlimited"):
        assert assumption in notes(instance)


def test_flows_are_matched_by_name_and_add_up(folder):
    instance = folder({"distance": MATRIX, "flow": "from,to,flow\nC,A,2\nb,C,4\nC,A,3\nTotal,,9\n"})
    assert instance.flow.tolist() == [[0, 0, 0], [0, 0, 4], [5, 0, 0]]
    for assumption in ("added up", "no flow", "'b' is taken as 'B'", "'Total'"):
        assert assumption in notes(instance)


def test_a_flow_matrix_may_have_other_rows_than_columns(folder):
    instance = folder({"distance": MATRIX, "flow": "plant,C,B\nA,5,7\n"})
    assert instance.flow.tolist() == [[0, 7, 5], [0, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("distance", [MATRIX, "0,1,2\n1,0,3\n2,3,0\n", "i,j,km\n1,2,5\n1,3,5\n2,3,5\n"])
def test_ids_count_from_0_or_1(folder, distance, first):
    flow = f"from,to,flow\n{first + 2},{first},7\n{first},{first + 1},3\n"
    assert folder({"distance": distance, "flow": flow}).flow.tolist() == [[0, 3, 0], [0, 0, 0], [7, 0, 0]]


def test_ids_that_may_count_from_either_are_refused(folder):
    with pytest.raises(InputError, match="from 0 or from 1"):
        folder({"distance": MATRIX, "flow": "from,to,flow\n1,2,5\n"})


@pytest.mark.parametrize(
    ("header", "row", "corners"),
    [
        ("min,mode,max", "1,2,4", [1, 2, 2, 4]),
        ("time_max,time_min,time_likely", "4,1,2", [1, 2, 2, 4]),
        ("time_min,time_mode,time_max\n,,h,h,h", "1,2,4", [1, 2, 2, 4]),
        ("low,time,high", "1,2,4", [1, 2, 2, 4]),
        ("r2,r1,r3,r4", "2,1,3,4", [1, 2, 3, 4]),
        ("a,b,c,d", "1,2,3,4", [1, 2, 3, 4]),
        ("best (min),usual (min),worst (min)", "60,1:30,120", [1, 1.5, 1.5, 2]),
    ],
)
def test_fuzzy_times(save, header, row, corners):
    instance = hubopt.read(save("time.csv", f"from,to,{header}\nA,B,{row}\n"))
    assert instance.time.collect[1, 0].tolist() == pytest.approx(corners)
    assert instance.distance.collect[0, 1] == pytest.approx(35 * (corners[1] + corners[2]))


def test_one_long_table_may_hold_everything_in_other_units(save):
    instance = hubopt.read(save("lanes.csv", "from,to,miles,minutes,trips\nA,B,100,90,4\n"))
    assert instance.distance.collect[0, 1] == pytest.approx(160.9344)
    assert instance.time.collect[0, 1] == pytest.approx(1.5)
    assert instance.flow.tolist() == [[0, 4], [0, 0]]
    assert "converted to km" in notes(instance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.replace("B,C,30\n", ""), "from 'B' to 'C' is missing"),
        (MATRIX.replace("30", ""), "row 3, column D: the distance from 'B' to 'C' is missing"),
        (MATRIX.replace("C,21,31,0\n", ""), "from 'C' to 'A' is missing"),
        (MATRIX.replace("30", "-30"), "row 3, column D: -30 is negative"),
        (MATRIX.replace("30", "NaN"), "row 3, column D: 'NaN' is not a number"),
        (MATRIX.replace("30", "1e999"), "row 3, column D: 1e999 is too large"),
        (MATRIX.replace("30", '"30,5"'), "'30,5' is not a number here"),
        (MATRIX + "B,1,0,3\n", "row 5: the label 'B' is repeated"),
        (MATRIX.removesuffix(",31,0\n"), "row 4: the row ends early"),
        (LONG + "B,A,120\n", "row 8: the distance from 'B' to 'A' is 120, but 11 in row 4"),
        (LONG + ",A,12\n", "row 8, column A: the place is missing"),
        (LONG.replace("1200.5", "1,200.5"), "row 3, column D: '200.5' has no header"),
        (",Lyons,Nice,Metz\nLyon,0,1,2\nNice,1,0,3\nMetz,2,3,0\n", "spelling of 'Lyons?' .is it 'Lyons?'"),
        ("#REF!,7,5\n7,0,3\n5,3,0\n", "row 1, column A: '#REF!' is not a number"),
        ("0,1,2,5\n1,0,3,5\n", "2 rows and 4 columns"),
        ("from,to,km 2023,km 2024\nA,B,1,2\n", "'km 2023', 'km 2024' could each hold the distance"),
        ("from,to,min,mode,max\nA,B,1,5,4\n", r"row 2: the fuzzy time \(1, 5, 4\) is out of order"),
        ("from,to,km\n", "no rows under the header"),
        ("\n", "is empty"),
    ],
)
def test_faults_are_named_with_their_place(save, text, message):
    with pytest.raises(InputError, match=rf"distance\.csv.*{message}"):
        hubopt.read(save("distance.csv", text))


def test_an_unknown_place_in_the_flows_gets_a_suggestion(folder):
    with pytest.raises(InputError, match=r"flow\.csv, row 2: 'Lyons' is no center.*is it 'Lyon'"):
        folder({"distance": "from,to,km\nLyon,Nice,470\n", "flow": "from,to,flow\nLyons,Nice,1\n"})
