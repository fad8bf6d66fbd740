"""A design as a table with the columns center and hub."""

import csv
import io
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from hubopt.formats.csv_writer import unguard, write_csv
from hubopt.formats.text import read_text


def write_allocation(path: str | PathLike[str], allocation: Mapping[str, str]) -> None:
    write_csv(Path(path), ("center", "hub"), allocation.items())


def read_allocation(path: str | PathLike[str]) -> dict[str, str]:
    _, *rows = csv.reader(io.StringIO(read_text(Path(path)), newline=""))
    return {unguard(center): unguard(hub) for center, hub in rows}
