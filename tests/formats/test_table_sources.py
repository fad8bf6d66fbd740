"""Workbooks, folders and frames, and which table gets which role."""

import datetime
import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

import hubopt
from hubopt import InputError

KM = [[None, "A", "B"], ["A", 0, 5], ["B", 6, 0]]
FLOW = [["from", "to", "flow"], ["A", "B", 3]]
GRID = [["name", "x", "y"], ["A", 0, 0], ["B", 3, 4]]


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


def test_sheets_are_found_by_name_or_header_and_the_rest_are_listed(workbook):
    sheets = {"Read me": [["Flows are weekly"]], "Distances": KM, "Sheet3": FLOW, "old flow": FLOW}
    instance = hubopt.read(workbook(sheets, lambda book: setattr(book["old flow"], "sheet_state", "hidden")))
    assert (instance.distance.collect[1, 0], instance.flow[0, 1]) == (6, 3)
    assert "Not used: sheet 'Read me', sheet 'old flow'." in instance.notes


def test_two_flow_sheets_need_the_setting(workbook):
    path = workbook({"km": KM, "flow (May)": FLOW, "flow (June)": [FLOW[0], ["A", "B", 9]]})
    with pytest.raises(InputError, match=r"'flow \(May\)' and.*problem\.tables\.flow=flow_june"):
        hubopt.read(path)
    for name, flow in (("flow_june", 9), ("flow (May)", 3), ("none", 1)):
        assert hubopt.read(path, tables={"flow": name, "time": None}).flow[0, 1] == flow
    with pytest.raises(InputError, match=r"'flow Mai' is no file.*is it 'flow \(May\)'"):
        hubopt.read(path, tables={"flow": "flow Mai"})


def test_an_unnamed_matrix_beside_coordinates_is_not_guessed(workbook):
    with pytest.raises(InputError, match=r"problem\.tables\.distance=Sheet2 or.*flow=Sheet2"):
        hubopt.read(workbook({"Sheet1": GRID, "Sheet2": KM}))


def test_tables_may_be_files_of_their_own(workbook, save):
    flow = save("b.csv", "from,to,value\nB,A,2\n")
    instance = hubopt.read(tables={"distance": workbook({"Sheet1": KM}), "flow": str(flow)})
    assert instance.flow.tolist() == [[0, 0], [2, 0]]


def test_a_design_and_lock_files_in_the_folder_are_no_tables(folder):
    files = {"km": "from,to,km\nA,B,5\n", "current_hubs": "center,hub\nA,A\nB,A\n", "~$flow": "x"}
    assert folder(files).hubs == ("A", "B")


def test_durations_are_hours(workbook):
    times = [KM[0], ["A", None, datetime.time(1, 30)], ["B", datetime.timedelta(hours=26), None]]
    assert hubopt.read(workbook({"times": times})).time.collect.tolist() == [[0, 1.5], [26, 0]]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#N/A", "'#N/A' is not a number"), ("=1+1", "formula with no saved result"), (True, "'True' is not")],
)
def test_a_failed_cell_is_not_an_empty_one(workbook, cell, message):
    with pytest.raises(InputError, match=f"sheet 'flow', row 3, column C: .*{message}"):
        hubopt.read(workbook({"km": KM, "flow": [*FLOW, ["B", "A", cell]]}))


def test_frames_and_arrays_are_tables():
    centers = pd.DataFrame({"city": ["C", "A", "B"], "x": [9, 0, 3], "y": [9, 0, 4]}).sort_values("city")
    flow = pd.DataFrame([[1, None], [3, 4]], index=["B", "A"], columns=["C", "B"])
    capacity = pd.Series({"B": 9}, name="capacity")
    instance = hubopt.read(tables={"centers": centers, "flow": flow, "hubs": capacity})
    assert instance.flow.tolist() == [[0, 4, 3], [0, 0, 1], [0, 0, 0]]
    assert (instance.hubs, instance.capacity.tolist()) == (("B",), [9])
    assert hubopt.read(tables={"distance": np.array([[0, 2], [3, 0]])}).distance.collect[1, 0] == 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("distance.csv", "0," * 4000 + "0\n"),
        ("distance.csv", "from,to,km\n" + "".join(f"{i},{i + 1},1\n" for i in range(4001))),
        ("centers.csv", "name,x,y\n" + "".join(f"P{i},1,1\n" for i in range(4001))),
    ],
    ids=["matrix", "long", "centers"],
)
def test_too_many_places_are_refused(save, name, text):
    with pytest.raises(InputError, match="limit of 4,000"):
        hubopt.read(save(name, text))


def test_small_files_that_expand_hugely_are_refused(workbook, tmp_path):
    (tmp_path / "km.csv.gz").write_bytes(gzip.compress(b"0" * 2**20) * 40)
    bomb = rewritten(workbook({"km": KM}), b"<sheetData>", b"<sheetData>" + b" " * 60 * 2**20)
    for path in (tmp_path / "km.csv.gz", bomb):
        with pytest.raises(InputError, match="expands beyond the limit"):
            hubopt.read(path)


@pytest.mark.parametrize("cell", ["XFD1048576", "H900000"])
def test_a_far_stray_cell_is_refused_only_on_a_sheet_that_is_needed(workbook, cell):
    with pytest.raises(InputError, match=f"sheet 'km': too large: its cells reach {cell}"):
        hubopt.read(workbook({"km": KM}, lambda book: book["km"].__setitem__(cell, 1)))
    path = workbook({"km": KM, "Solver": []}, lambda book: book["Solver"].__setitem__(cell, 1))
    assert hubopt.read(path).centers == ("A", "B")


def test_a_huge_declared_range_does_no_harm(workbook):
    assert hubopt.read(rewritten(workbook({"km": KM}), b"A1:C3", b"A1:XFD1048576")).centers == ("A", "B")


def test_files_that_cannot_be_read(workbook, save, tmp_path):
    with pytest.raises(InputError, match=r"holds no \.csv"):
        hubopt.read(tmp_path)
    cut = workbook({"km": KM})
    cut.write_bytes(cut.read_bytes()[:2000])
    faults = {cut: "cut short", tmp_path / "no.csv": "no such file", save("a.xlsb", "x"): r"as \.xlsx"}
    for path, message in (faults | {None: "nothing to read"}).items():
        with pytest.raises(InputError, match=message):
            hubopt.read(path, tables={"flow": None})
    with pytest.raises(InputError, match="Did you mean 'flow'"):
        hubopt.read(tables={"flows": "a.csv"})
