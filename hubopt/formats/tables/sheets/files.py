"""From one file to its sheets, by what the file is rather than what it is called."""

from pathlib import Path
from typing import Any

from hubopt.errors import InputError
from hubopt.formats.document import parse_json
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.delimited import TextSheet
from hubopt.formats.tables.sheets.features import FeatureSheet, is_geojson
from hubopt.formats.tables.sheets.parquet import ParquetSheet
from hubopt.formats.tables.sheets.router import is_router_reply, router_sheets
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.formats.tables.sheets.workbook import Workbook
from hubopt.formats.tables.suffixes import JSON, PARQUET, UNREAD, has_suffix
from hubopt.formats.text import opened, read_text


def open_file(path: Path, options: Options) -> list[Sheet]:
    if has_suffix(path, UNREAD):
        raise InputError(f"{path}: {path.suffix} files are not read; save it as .xlsx or CSV")
    if has_suffix(path, PARQUET) and path.is_file():
        return [ParquetSheet(path, options)]
    with opened(path) as file:
        start = file.read(512)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        from hubopt.formats.tables.sheets.xls import xls_sheets

        return xls_sheets(path, options)
    if start.startswith(b"PK\x03\x04") or has_suffix(path, (".xlsx", ".xlsm", ".ods")):
        return list(Workbook(path, options).sheets)
    if has_suffix(path, JSON) or start.lstrip().startswith(b'{"'):
        return _json_sheets(path, parse_json(path, read_text(path)), options)
    # Many programs export text or a web page under the name .xls.
    if has_suffix(path, (".xls",)) and start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        raise InputError(f"{path} is a web page or XML; open it in a spreadsheet and save it as .xlsx")
    return [TextSheet(path, options)]


def _json_sheets(path: Path, content: Any, options: Options) -> list[Sheet]:
    if is_geojson(content):
        return [FeatureSheet(path, content, options)]
    if is_router_reply(content):
        return router_sheets(path, content, options)
    raise InputError(f"{path} is no GeoJSON, and no matrix reply of OSRM or openrouteservice")
