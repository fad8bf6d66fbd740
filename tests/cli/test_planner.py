"""`hubopt PATH`, and the files that a planner gets from it."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

GERMANY = Path(__file__).parents[2] / "docs/examples/germany"
QUICK = ("algorithm=obbo", "stop.evaluations=300", "report=false")


def stored(folder):
    return json.loads((folder / "out/result.json").read_text("utf-8"))


@pytest.fixture
def workbook(tmp_path):
    """Three towns on a line. Only Ash and Cedar can be hubs, and Birch lies nearer to Ash."""
    book = openpyxl.Workbook()
    sheets = {
        "distances": [
            ("from", "to", "km"),
            ("Ash", "Birch", 35),
            ("Ash", "Cedar", 350),
            ("Birch", "Cedar", 315),
        ],
        "flows": [("from", "to", "kg"), ("Birch", "Cedar", 39_000), ("Cedar", "Ash", 13_000)],
        "hubs": [("hub", "opening cost"), ("Ash", 100), ("Cedar", 200)],
    }
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "réseau, 2=b.xlsx")
    return "réseau, 2=b.xlsx"


def test_a_path_is_the_whole_command(here, workbook, tmp_path):
    summary, result = here(workbook).stdout, stored(tmp_path)
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert [result["settings"][key] for key in ("p", "trucks", "weights")] == ["any", "shared", "served"]
    assert (result["hubs"], result["max_time"]) == (["Ash"], pytest.approx(5.5))
    assert (result["money"]["opening"], sum(result["money"].values())) == (
        100,
        pytest.approx(result["value"]),
    )
    assert re.search(r"Money .*: opening 100, driving .*, fuel ", summary)
    assert all(words in report for words in ("5.5 h", "Cost by kind", "CO₂", "Truck plan"))
    assert not re.search("[x×] (a )?flow", summary + report)


def test_links_csv_is_the_truck_plan(here, workbook, tmp_path):
    (tmp_path / "today.csv").write_text("center,hub\nAsh,Ash\nBirch,Ash\nCedar,Cedar\n")
    truck = {"payload_kg": 26_000, "litres_per_100km_empty": 20, "litres_per_100km_full": 40, "km_price": 1}
    fleet = [f"problem.fuel.vehicles.own.{key}={value}" for key, value in truck.items()]
    fleet += [f"problem.fuel.vehicles.{name}=null" for name in ("light", "medium", "heavy")]
    here(workbook, "task=evaluate", "design=today.csv", "report=false", *fleet)
    with (tmp_path / "out/links.csv").open(encoding="utf-8-sig") as file:
        trunk, spoke = csv.DictReader(file)
    figures = ("km", "trips", "out_kg", "back_kg", "fill", "litres", "cost")
    assert [trunk[key] for key in ("kind", "start", "end", "vehicle")] == ["trunk", "Ash", "Cedar", "own"]
    assert [spoke[key] for key in ("kind", "start", "end", "vehicle")] == ["spoke", "Birch", "Ash", "own"]
    assert [float(trunk[key]) for key in figures] == pytest.approx([350, 2, 39e3, 13e3, 0.75, 420, 2030])
    assert [float(spoke[key]) for key in figures] == pytest.approx([35, 2, 39e3, 0, 0.75, 38.5, 197.75])
    assert stored(tmp_path)["money"] == pytest.approx(
        {"opening": 300, "driving": 1540, "fuel": 687.75, "time": 0}
    )


def test_trucks_of_their_own_leave_no_stale_truck_plan(here, tmp_path):
    here(GERMANY, *QUICK)
    assert (tmp_path / "out/links.csv").exists()
    here(*QUICK, "problem.trucks=pair", GERMANY)
    assert not (tmp_path / "out/links.csv").exists()


def test_a_null_p_stays_three_and_points_to_any(here, tmp_path):
    assert "stays 3. To let hubopt choose, set problem.p=any" in here("problem.p=null", *QUICK).stdout
    assert len(stored(tmp_path)["hubs"]) == 3


def test_an_impossible_deadline_names_the_pair_that_binds(here, workbook, tmp_path):
    message = here(workbook, "problem.deadline=4", "report=false", ok=False).stderr
    assert re.search("deadline of 4.*least worst time found is 5.*from Cedar to Ash", message)
    assert stored(tmp_path)["status"] == "infeasible"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.xlsx"], "missing.xlsx"),
        ([GERMANY, "other.xlsx"], "would both be the network's file"),
        ([GERMANY, "problem.opening_cost=-1"], "opening_cost must be"),
        ([GERMANY, "problem.fuel.vehicles.heavy.km_price=-1"], "heavy.km_price must be"),
        ([GERMANY, "problem.p_max=1", "problem.open=[Berlin,Kassel]"], "p_max is 1, but 2 hubs must be open"),
    ],
)
def test_a_mistake_is_named(here, arguments, message):
    assert message in here(*arguments, ok=False).stderr
