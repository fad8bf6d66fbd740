"""A design as a table with the columns center and hub."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from hubopt.errors import InputError
from hubopt.formats.csv_writer import write_csv
from hubopt.formats.tables import vocabulary
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.files import open_file
from hubopt.formats.tables.sheets.sheet import Sheet, listing, name_of
from hubopt.model.checks import MAX_NODES

_CENTER = (*vocabulary.CENTER_WORDS, *vocabulary.NAME_WORDS, "spoke", "from", "origin", "id")
_HUB = (*vocabulary.HUB_WORDS, "assigned", "allocated", "allocation", "assignment", "served", "to")


def write_allocation(path: str | PathLike[str], allocation: Mapping[str, str]) -> None:
    write_csv(Path(path), ("center", "hub"), allocation.items())


def read_allocation(path: str | PathLike[str], *, encoding: str | None = None) -> dict[str, str]:
    """The hub of each center, from CSV or from the one sheet of a workbook that has both columns."""
    sheets = [
        s for s in open_file(Path(path).expanduser(), Options(encoding=encoding)) if not s.hidden and s.head
    ]
    if not sheets:
        raise InputError(f"{path} is empty")
    found = [table for sheet in sheets if (table := _headed(sheet))]
    if len(found) > 1:
        names = listing(records.sheet.name for records, _, _ in found)
        raise InputError(f"{path}: the sheets {names} could each be the design; save one as its own file")
    records, center_column, hub_column = found[0] if found else _without_header(sheets)
    allocation: dict[str, str] = {}
    rows: dict[str, int] = {}
    for row, cells in records.rows(center_column):
        center, hub = name_of(cells[center_column]), name_of(cells[hub_column])
        if not center or not hub:
            fault = f"{center!r} has no hub" if center else "the center is missing"
            raise records.sheet.error(f"{fault}; fill it in or delete the row", row)
        if rows.setdefault(center, row) != row:
            message = f"the center {center!r} is repeated from row {rows[center]}; keep one row for it"
            raise records.sheet.error(message, row)
        if len(rows) > MAX_NODES:
            raise records.sheet.error(f"the centers are over the limit of {MAX_NODES:,}", row)
        allocation[center] = hub
    if not allocation:
        raise records.sheet.error("there are no rows under the header", records.start - 1)
    return allocation


def _headed(sheet: Sheet) -> tuple[Records, int, int] | None:
    for row, cells in sheet.head:
        hubs = _columns(cells, _HUB)
        centers = [column for column in _columns(cells, _CENTER) if column not in hubs[:1]]
        if hubs and centers:
            if cells.count(cells[hubs[0]]) > 1:
                raise sheet.error(f"two columns are headed {cells[hubs[0]]!r}; rename one", row)
            # A center may be called "center" and its hub "hub", so a repeated header is a record.
            return Records(sheet, cells, row + 1, header_may_repeat=False), centers[0], hubs[0]
    return None


def _columns(header: list[str], names: tuple[str, ...]) -> list[int]:
    """The columns headed with one of these words, likeliest first. "Hub 1" is a name, and no header."""
    ranks = {}
    for column, heading in enumerate(header):
        words = vocabulary.words(heading)
        known = [names.index(word) for word in words if word in names]
        if known and not any(word.isdecimal() or len(word) == 1 for word in words):
            ranks[column] = (min(known), len(words))
    return sorted(ranks, key=ranks.__getitem__)


def _without_header(sheets: list[Sheet]) -> tuple[Records, int, int]:
    records = Records(sheets[0], [], 1)
    row, cells = max(sheets[0].head, key=lambda entry: len(entry[1]))
    if len(sheets) > 1 or records.width != 2:
        raise sheets[0].error(f"no columns are headed center and hub, among {listing(cells)}; add them", row)
    return Records(sheets[0], [], row), 0, 1
