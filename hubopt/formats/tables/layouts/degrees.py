"""Latitudes and longitudes: 52.52, 52,52, 52.52° N or 52°31'12"N."""

import math
import re

from hubopt.formats.tables.layouts.numbers import BLANKS
from hubopt.formats.tables.sheets.sheet import Cell, Sheet, text

_PART = r"\d+(?:\.\d*)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+\-]?)\s*(?P<degrees>{_PART}|\.\d+)\s*"
    rf"(?:[°º]\s*(?:(?P<minutes>{_PART})\s*['′’]\s*(?:(?P<seconds>{_PART})\s*(?:[\"″”]|''))?)?)?"
    r"\s*(?P<after>[NSEW]?)"
)
_AXES = {"latitude": (90, "NS"), "longitude": (180, "EW")}


def read_degrees(sheet: Sheet, axis: str, cell: Cell, row: int, column: int) -> float:
    """No angle reaches a thousand, so either mark is a decimal mark. An empty cell is NaN."""
    written = text(cell)
    if written in BLANKS:
        return math.nan
    limit, sides = _AXES[axis]
    value = _angle(written.removeprefix("'").replace(",", ".").replace("−", "-").upper(), sides)
    if value is None:
        raise sheet.error(f"{written[:40]!r} is not a {axis}; write degrees, such as 52.52", row, column)
    if not abs(value) <= limit:
        mend = "correct it, or swap the headers if latitude and longitude are mixed up"
        raise sheet.error(f"the {axis} {written} is not between -{limit} and {limit}; {mend}", row, column)
    return value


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
