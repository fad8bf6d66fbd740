from pathlib import Path

import pytest

import hubopt

WILD = Path(__file__).parents[1] / "formats" / "wild"


def inspect(here, path, *more, **options):
    return here("task=inspect", "problem=file", f"problem.path={path}", *more, **options)


def test_it_says_what_was_read_and_runs_no_search(here, tmp_path):
    shown = inspect(here, WILD / "minutes").stdout
    assert shown.startswith("Corrected   in times.csv, the times are read as minutes")
    for words in (
        "columns: name 'name'; latitude 'latitude'; longitude 'longitude'",
        "columns: origin 'from_id'; destination 'to_id'; time 'travel_time'",
        "unit: minutes, by the physical check",
        "time 2.4667 to 11.567 hours",
        "implied speed ",
        "Cali → Neiva: ",
    ):
        assert words in shown
    assert (
        hubopt.read(tmp_path / "out/instance.json").fingerprint == hubopt.read(WILD / "minutes").fingerprint
    )
    assert (tmp_path / "out/map.png").read_bytes().startswith(b"\x89PNG")
    assert not (tmp_path / "out/result.json").exists()


def test_settings_reach_the_reader_and_unused_columns_are_named(here):
    columns = [f"problem.columns.{pair}" for pair in ("origin=remite", "destination=recibe", "flow=estibas")]
    shown = inspect(here, WILD / "own-headers", *columns, "problem.units.flow=kg").stdout
    assert "not used: 'semana', 'empresa'" in shown
    assert "unit: kg, as set" in shown


def test_it_shows_how_far_it_got(here, tmp_path):
    inspect(here, WILD / "roads", "problem.missing=unusable")
    done = inspect(here, WILD / "failed-geocode", ok=False)
    assert "a row a place: 7 rows" in done.stdout
    assert done.stderr.endswith("problem.exclude=Tunja\n")
    assert (tmp_path / "out/map.png").exists()
    assert not (tmp_path / "out/instance.json").exists()


def test_a_doubt_goes_to_standard_error(cli):
    assert "set problem.units.time=minutes" in inspect(cli, WILD / "times-alone").stderr


@pytest.mark.parametrize("name", ["instance.json", "map.png"])
def test_it_replaces_no_file_of_the_user_s(here, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert "would replace" in here("task=inspect", out=".", ok=False).stderr
    assert (tmp_path / name).read_text() == "mine"
