"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5."""

import re
from collections.abc import Iterable

from hubopt.formats.tables.sheets.durations import seconds_in
from hubopt.formats.tables.sheets.sheet import Cell, text
from hubopt.formats.tables.unit_names import is_unit

BLANKS = ("", "-", "–", "—")
_OTHER = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[+\-−]?(?=[{mark}]?\d)"
        # Groups of two are India's.
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other}\s'’])(?:\d{{2,3}}(?P=group))*\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][+\-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_EITHER = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+(?: miles)?)\.?")
_ROUGHLY = re.compile(r"^(?:[~≈]|about|approx\.?|aprox\.?|ca\.?|circa|etwa|environ|約|约)\s*", re.IGNORECASE)
_CURRENCY = re.compile(r"^(?:[A-Z]{0,3}[$€£¥₹₺]|[A-Z]{3}(?![A-Z]))\s*|\s*(?:[$€£¥₹₺]|[A-Z]{3}|zł|kr\.?|Kč)$")


def parse(written: str, mark: str) -> float | None:
    """The number, if it is one under this decimal mark."""
    match = _NUMBER[mark].fullmatch(written.removeprefix("'"))
    if match is None:
        return None
    digits = match[0].replace(match["group"], "") if match["group"] else match[0]
    return float(digits.replace(",", ".").replace("−", "-"))


def is_number(cell: Cell) -> bool:
    number, unit = split_unit(text(cell).removeprefix("'"))
    return any(pattern.fullmatch(number) for pattern in _NUMBER.values()) and (not unit or is_unit(unit))


def marks_of(written: str) -> str:
    """The decimal marks under which a text with a point or a comma is a number."""
    if "." not in written and "," not in written:
        return ""
    return "".join(mark for mark in _OTHER if parse(written, mark) is not None)


def split_unit(written: str) -> tuple[str, str]:
    """120 and km from "120 km". A duration such as 1:30 comes in seconds."""
    amount = _ROUGHLY.sub("", written)
    if (seconds := seconds_in(amount)) is not None:
        return str(seconds), "seconds"
    match = _WITH_UNIT.fullmatch(amount)
    return (match[1], match[2]) if match else (written, "")


def without_currency(written: str) -> str:
    return _CURRENCY.sub("", written) or written


def customary_mark(delimiter: str | None, cells: Iterable[str]) -> str | None:
    """The decimal mark of numbers that all look like 1.234, where custom leaves little doubt."""
    if delimiter in (",", " "):
        return "."
    cells = list(cells)
    unclear = [cell for cell in cells if _EITHER.fullmatch(cell)]
    used = {cell[-4] for cell in unclear}
    plain = [len(cell) for cell in cells if cell.isdecimal() and cell != "0"]
    # 987 beside 1.046 and 1.168: every number from a thousand up has the mark, and no smaller one has.
    if len(unclear) > 2 and len(used) == 1 and 0 < max(plain, default=0) <= 3:
        return _OTHER[used.pop()]
    return None
