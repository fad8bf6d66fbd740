"""Encodings, and numbers as people write them."""

import pytest

import hubopt
from hubopt import InputError


def cities(names):
    return "name,x,y\n" + "".join(f"{name},{x},0\n" for x, name in enumerate(names))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((unicode, "München İzmir 東京") for unicode in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")),
        ("cp1252", "München Köln Paris"),
        ("cp1252", "São_Paulo Goiânia"),
        ("cp1252", "Århus Tromsø Málaga Nîmes Coruña Köln"),
        ("cp1250", "Łódź Kraków Gdańsk"),
        ("cp1250", "Plzeň České_Budějovice"),
        ("cp1254", "İZMİR AĞRI ŞANLIURFA DÜZCE"),
        ("cp1251", "Москва Казань Самара"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα"),
        ("cp932", "東京 大阪 名古屋"),
        ("gbk", "北京 上海 广州"),
    ],
)
def test_names_survive_their_encoding(save, encoding, names):
    instance = hubopt.read(save("cities.csv", cities(names.split()), encoding))
    assert instance.centers == tuple(names.split())
    assert any("problem.encoding" in note for note in instance.notes) == ("utf" not in encoding)


def test_the_encoding_can_be_named(save):
    path = save("cities.csv", cities(["Győr", "Pécs"]), "cp1250")
    assert hubopt.read(path, encoding="cp1250").centers == ("Győr", "Pécs")
    with pytest.raises(InputError, match="row 2: not valid ascii"):
        hubopt.read(path, encoding="ascii")


def test_a_stray_byte_does_not_make_utf8_a_code_page(tmp_path):
    (tmp_path / "cities.csv").write_bytes(cities(["Köln", "Nîmes", "Łódź"]).encode() + b"\xe9,4,0\n")
    with pytest.raises(InputError, match="row 5: not valid utf-8"):
        hubopt.read(tmp_path / "cities.csv")


def test_excels_unicode_text_is_a_table(save):
    path = save("cities.txt", cities(["Köln", "Bonn"]).replace(",", "\t"), "utf-16")
    assert hubopt.read(path).centers == ("Köln", "Bonn")


def demands(save, delimiter, cells, **settings):
    rows = [["name", "x", "y", "demand"], *([f"P{x}", str(x), "0", cell] for x, cell in enumerate(cells))]
    text = "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in rows)
    return hubopt.read(save("centers.csv", text), **settings).demand.tolist()


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["1.234", "5"], [1.234, 5]),
        (",", ["1,234", "5"], [1234, 5]),
        (",", ["1,234", "5,5"], [1.234, 5.5]),
        (",", ["12,34,567", "1e3"], [1234567, 1000]),
        (";", ["1.234", "1.234.567"], [1234, 1234567]),
        (";", ["1.234", "0.125"], [1.234, 0.125]),
        (";", ["1.234", "2.000", "13.500", "987"], [1234, 2000, 13500, 987]),
        ("\t", ["1\u202f234,5", "2\xa0000"], [1234.5, 2000]),
    ],
)
def test_the_column_shows_its_decimal_mark(save, delimiter, cells, values):
    assert demands(save, delimiter, cells) == values


def test_latitudes_show_the_decimal_mark(save):
    path = save("cities.csv", "name;lat;lon;demand\nA;50,123;8,456;234.000\nB;51,321;9,654;950.000\n")
    assert hubopt.read(path).demand.tolist() == [234000, 950000]


def test_a_number_that_reads_two_ways_needs_the_setting(save):
    with pytest.raises(InputError, match=r"row 2, column D: '1\.234' may be.*problem\.decimal=comma"):
        demands(save, ";", ["1.234", "5"])
    assert demands(save, ";", ["1.234", "5"], decimal="comma") == [1234, 5]
    assert demands(save, ";", ["1.234", "5"], decimal="point") == [1.234, 5]


@pytest.mark.parametrize(
    "setting", [{"decimal": "dot"}, {"encoding": "nil"}, {"detour": 0}, {"capacities": "no"}, {"nodes": 2}]
)
def test_bad_settings_are_named(save, setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        hubopt.read(save("cities.csv", cities("AB")), **setting)
