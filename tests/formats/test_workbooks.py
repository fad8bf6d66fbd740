"""Failed formulas, merged cells and durations, in .xlsx, .xls and .ods."""

import datetime
import re
import zipfile
from xml.dom import minidom

import pytest
import xlwt

import hubopt
from hubopt import InputError

KM = [[None, "A", "B", "C"], ["A", 0, 40, 70], ["B", 40, 0, 30], ["C", 70, 30, 0]]
FLOWS = [["from", "to", "flow"], ["A", "B", 5], ["A", "C", "#N/A"]]
SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "indented": lambda xml: minidom.parseString(xml).toprettyxml(),
    "t before r": lambda xml: re.sub(r'<c (r="\w+") (t="\w+")', r"<c \2 \1", xml),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "no addresses": lambda xml: re.sub(r' r="\w+"', "", xml),
}


def rewritten(path, change, member="xl/worksheets/sheet2.xml"):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, change(content.decode()) if name == member else content)
    return path


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_failed_formula_is_no_zero(workbook, spelling):
    path = rewritten(workbook({"km": KM, "flows": FLOWS}), SPELLINGS[spelling])
    with pytest.raises(InputError, match="row 3, column C: '#N/A' is not a number"):
        hubopt.read(path)


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#BUSY!"])
def test_a_newer_error_spoils_only_its_own_cell(workbook, error):
    def spoilt(flows):
        return rewritten(workbook({"km": KM, "flows": flows}), lambda xml: xml.replace("#N/A", error))

    assert hubopt.read(spoilt([["from", "to", "flow", "remark"], ["A", "B", 5, "#N/A"]])).flow[0, 1] == 5
    with pytest.raises(InputError, match=f"row 3, column C: '{error}' is not a number"):
        hubopt.read(spoilt(FLOWS))


def test_a_merged_cell_counts_in_each_row(workbook):
    def merge(book):
        for sheet, cells in (("flows", "A2:A3"), ("flows", "C2:C3"), ("hubs", "B2:B3")):
            book[sheet].merge_cells(cells)

    hubs = [["name", "capacity"], ["A", 900], ["B", None], ["C", 50]]
    instance = hubopt.read(workbook({"km": KM, "flows": FLOWS, "hubs": hubs}, merge))
    assert (instance.flow[0].tolist(), instance.capacity.tolist()) == ([0, 5, 5], [900, 900, 50])


@pytest.mark.parametrize("hours", [2.5, 24, 26, 49.75])
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm", "hh:mm:ss"])
@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_a_duration_may_pass_a_day(workbook, style, hours, epoch):
    def edit(book):
        book.epoch, book["times"]["C2"].number_format = epoch, style

    instance = hubopt.read(workbook({"times": [["from", "to", "time"], ["A", "B", hours / 24]]}, edit))
    assert instance.time.collect[0, 1] == pytest.approx(hours)


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("lanes")
    for row, cells in enumerate([["from", "to", "km", "time", "flow"], ["A", "B", 1800], ["B", "A", 1810]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write_merge(1, 2, 3, 3, 26 / 24, xlwt.easyxf(num_format_str="h:mm"))
    sheet.write(1, 4, 5)
    book.save(tmp_path / "old.xls")
    instance = hubopt.read(tmp_path / "old.xls")
    assert (instance.time.collect[1, 0], instance.distance.collect[1, 0], instance.flow[0, 1]) == (
        26,
        1810,
        5,
    )
    sheet.row(2).set_cell_error(4, "#N/A!")
    book.save(tmp_path / "old.xls")
    with pytest.raises(InputError, match="row 3, column E: '#N/A' is not a number"):
        hubopt.read(tmp_path / "old.xls")


def ods(path, *rows):
    def cell(given):
        if isinstance(given, int):
            return f'<table:table-cell office:value-type="float" office:value="{given}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{given}</text:p></table:table-cell>'
        return given if given.startswith("<") else text

    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>"
            '<office:spreadsheet><table:table table:name="lanes">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_ods(tmp_path):
    merged = (
        '<table:table-cell office:value-type="time" '
        'office:time-value="PT26H00M00S" table:number-rows-spanned="2"/>'
    )
    rows = [
        ["from", "to", "km", "time", "flow"],
        ["A", "B", 1800, merged, 5],
        ["B", "A", 1810, "<table:covered-table-cell/>"],
    ]
    instance = hubopt.read(ods(tmp_path / "net.ods", *rows))
    assert (instance.time.collect[1, 0], instance.distance.collect[1, 0], instance.flow[0, 1]) == (
        26,
        1810,
        5,
    )
    rows[2].append(
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" '
        'office:string-value=""><text:p>#N/A</text:p></table:table-cell>'
    )
    with pytest.raises(InputError, match="row 3, column E: '#N/A' is not a number"):
        hubopt.read(ods(tmp_path / "net.ods", *rows))
