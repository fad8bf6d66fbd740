"""Durations as clocks and map services print them: 3:53, 3 hours 53 mins, 3h53, 1 day 02:00:00, PT3H53M."""

import re

from hubopt.formats.tables.unit_names import UNITS, unit_called

_AMOUNT = r"\d{1,9}(?:[.,]\d+)?"
_CLOCK = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|Std\.?))?"
)
_ISO = re.compile(rf"P(?=.)(?:({_AMOUNT})D)?(?:T(?:({_AMOUNT})H)?(?:({_AMOUNT})M)?(?:({_AMOUNT})S)?)?")
_PART = re.compile(rf"({_AMOUNT})\s*(?:([^\W\d_]+)\.?(?:,|\s(?:and|und|en|och|og|y|et|e|i)(?=\s))?\s*|$)")
_SECONDS = (86400, 3600, 60, 1)


def seconds_in(written: str) -> int | None:
    """None for anything else, and for a single number with its unit."""
    written = written.removesuffix("'")
    if match := _CLOCK.fullmatch(written) or _ISO.fullmatch(written):
        return round(
            sum(_number(part) * worth for part, worth in zip(match.groups("0"), _SECONDS, strict=True))
        )
    position, parts = 0, list[tuple[float, float]]()
    while position < len(written) and len(parts) < len(_SECONDS):
        if (match := _PART.match(written, position)) is None:
            return None
        # In "3h53" and "3h 53m", the last number is minutes.
        follows_hours = bool(parts) and parts[-1][1] == 1
        unit = "minutes" if match[2] in ("m", "M") or (follows_hours and not match[2]) else match[2]
        unit = unit and unit_called("time", unit)
        if not unit or (parts and UNITS["time"][unit].worth >= parts[-1][1]):
            return None
        position = match.end()
        parts.append((_number(match[1]), UNITS["time"][unit].worth))
    if len(parts) < 2 or position < len(written):
        return None
    return round(3600 * sum(amount * hours for amount, hours in parts))


def _number(written: str) -> float:
    return float(written.replace(",", "."))
