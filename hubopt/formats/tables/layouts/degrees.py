"""Latitudes and longitudes: 52.52, 52,52, 52.52° N or 52°31'12"N, or both in one cell."""

import math
import re
from collections.abc import Sequence

from hubopt.formats.tables.sheets.numbers import BLANKS
from hubopt.formats.tables.sheets.sheet import Cell, text

_PART = r"\d+(?:\.\d*)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+\-]?)\s*(?P<degrees>{_PART}|\.\d+)\s*"
    rf"(?:[°º]\s*(?:(?P<minutes>{_PART})\s*['′’]\s*(?:(?P<seconds>{_PART})\s*(?:[\"″”]|''))?)?)?"
    r"\s*(?P<after>[NSEW]?)"
)
_SIDES = {"latitude": "NS", "longitude": "EW"}
_WELL_KNOWN_POINT = re.compile(r"(?:SRID=\d+;)?POINT ?Z? ?\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.IGNORECASE)
_PAIR = re.compile(r"[(\[]?\s*([^,;]+?)\s*[,;]\s*([^,;]+?)\s*[)\]]?|(\S+[^\s,;])[,;]?\s+(\S+)")


def degrees(cell: Cell, axis: str) -> float | None:
    """No angle reaches a thousand, so either mark is a decimal mark. An empty cell is NaN."""
    if isinstance(cell, float):
        return cell
    written = text(cell)
    if written in BLANKS:
        return math.nan
    return _angle(written.removeprefix("'").replace(",", ".").replace("−", "-").upper(), _SIDES[axis])


def split_point(cell: Cell) -> tuple[str, str] | None:
    """The latitude and the longitude of "52.52, 13.40" or "POINT (13.40 52.52)"."""
    written = text(cell)
    if match := _WELL_KNOWN_POINT.fullmatch(written):
        return match[2], match[1]
    if match := _PAIR.fullmatch(written):
        return match[1] or match[3], match[2] or match[4]
    return ("", "") if written in BLANKS else None


def holds_points(cells: Sequence[str]) -> bool:
    points = list(filter(None, map(split_point, cells)))
    are_angles = [None not in map(degrees, point, _SIDES) and "." in "".join(point) for point in points]
    return 2 * sum(are_angles) > len(cells)


def _angle(written: str, sides: str) -> float | None:
    if re.fullmatch(r"[+\-]?\d+(\.\d+)?E[+\-]\d+", written):
        return float(written)
    match = _ANGLE.fullmatch(written)
    if match is None or (match["before"] and match["after"]):
        return None
    side = match["before"] or match["after"]
    minutes, seconds = float(match["minutes"] or 0), float(match["seconds"] or 0)
    if side not in f"+-{sides}" or max(minutes, seconds) >= 60:
        return None
    return (-1 if side in ("-", "S", "W") else 1) * (float(match["degrees"]) + minutes / 60 + seconds / 3600)
