"""A user's table of optima: an instance, any settings and a value in each row."""

import csv
import io
import math
from pathlib import Path
from typing import NamedTuple

from hubopt.errors import InputError
from hubopt.formats.csv_writer import unguard
from hubopt.formats.text import read_text
from hubopt.model.best_known import BestKnown

_HEADINGS = {
    "instance": ("instance", "problem", "name", "file"),
    "value": ("value", "optimum", "optimal", "best known", "best_known", "best"),
}
_PROVED = {"": True, "yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Optimum(NamedTuple):
    """`others` has the row's further cells that are not empty, by their headings."""

    line: int
    instance: str
    others: dict[str, str]
    best: BestKnown


def read_optima(path: Path) -> list[Optimum]:
    text = read_text(path)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
    try:
        lines = [(reader.line_num, [unguard(cell.strip()) for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    lines = [(line, cells) for line, cells in lines if any(cells)]
    if len(lines) < 2:
        raise InputError(f"{path} needs a header, such as instance,p,value, and a row under it")
    header = _header(path, lines[0][1])
    found = []
    for line, cells in lines[1:]:
        try:
            if any(cells[len(header) :]):
                raise InputError("it has more cells than the header; write numbers without thousands marks")
            if delimiter == ";":  # Spreadsheets use it where the comma marks decimals.
                cells = [
                    cell.replace(",", ".") if cell.replace(",", "", 1).isdecimal() else cell for cell in cells
                ]
            found.append(_optimum(path, line, {k: v for k, v in zip(header, cells, strict=False) if v}))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return found


def _header(path: Path, cells: list[str]) -> list[str]:
    header = [cell.casefold().removeprefix("problem.") for cell in cells]
    for role, names in _HEADINGS.items():
        if (name := next((name for name in names if name in header), None)) is None:
            raise InputError(f"{path} needs a column headed {role}; its header is {', '.join(cells)}")
        header[header.index(name)] = role
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{path} has two columns headed {repeated[0]}")
    return header


def _optimum(path: Path, line: int, row: dict[str, str]) -> Optimum:
    instance, value, proved = (row.pop(key, "") for key in ("instance", "value", "proved"))
    if not instance:
        raise InputError("it names no instance")
    if proved.casefold() not in _PROVED:
        raise InputError(f"proved must be yes or no, not {proved!r}")
    try:
        if not 0 <= float(value) < math.inf:
            raise ValueError
        best = BestKnown.printed(value, _PROVED[proved.casefold()], row.pop("source", path.name))
    except (ArithmeticError, ValueError):
        raise InputError(f"the value must be a number of at least 0, not {value!r}") from None
    return Optimum(line, instance, row, best)
