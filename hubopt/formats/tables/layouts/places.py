"""Reading a table of centers or of candidate hubs."""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hubopt.formats.tables.layouts.amounts import Amounts
from hubopt.formats.tables.layouts.degrees import read_degrees
from hubopt.formats.tables.layouts.place_columns import fact_columns, headed_places, name_columns
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.layouts.units import Unit, unit_of, weight_of
from hubopt.formats.tables.sheets.sheet import Row, Sheet, listing, name_of, text
from hubopt.formats.tables.vocabulary import PLACE_WORDS, TOTAL_WORDS, says
from hubopt.model.checks import MAX_NODES, Floats

_UNLIMITED = ("unlimited", "inf", "infinite", "infinity", "∞", "none", "no limit")


@dataclass(frozen=True)
class Places:
    """`names` is None where rows have none. `aliases` are other columns of labels, such as ids.

    `kg` has the weight of one unit of each fact, where its header names one.
    """

    sheet: Sheet
    rows: list[int]
    names: list[str] | None
    aliases: list[list[str]]
    facts: dict[str, Floats]
    kg: dict[str, float | None]

    @property
    def geographic(self) -> bool:
        return "latitude" in self.facts

    @property
    def points(self) -> Floats | None:
        axes = ("longitude", "latitude") if self.geographic else ("x", "y")
        return np.column_stack([self.facts[axis] for axis in axes]) if axes[0] in self.facts else None

    def complete(self, fact: str) -> Floats | None:
        """A column that may be absent, but has no gaps."""
        values = self.facts.get(fact)
        if values is not None and np.isnan(values).any():
            position = int(np.isnan(values).argmax())
            owner = f" of {self.names[position]!r}" if self.names else ""
            raise self.sheet.error(f"the {fact}{owner} is missing; fill it in", self.rows[position])
        return values


def read_places(sheet: Sheet, role: str) -> Places:
    if records := headed_places(sheet):
        columns = _with_whole_points(records, fact_columns(records), role)
        naming = name_columns(records, role, set(columns.values()))
    else:
        records, columns, naming = _without_header(sheet, role)
    body = list(islice(records.rows(naming[0] if naming else 0), MAX_NODES + 2))
    if len(body) > 1 and naming and says(text(body[-1][1][naming[0]]), TOTAL_WORDS):
        sheet.note(f"row {body.pop()[0]} is a total, and is not used")
    if len(body) > MAX_NODES:
        raise sheet.error(f"the {role} are over the limit of {MAX_NODES:,}", body[MAX_NODES][0])
    if not body:
        raise sheet.error("there are no rows under the header", records.start - 1)
    texts = [[name_of(cells[column]) for _, cells in body] for column in naming]
    if naming:
        _check_names(sheet, body, texts[0], naming[0])
    if records.header:
        _note_columns(records, ({"name": naming[0]} if naming else {}) | columns)
    weights = {fact: weight_of([records.heading(column)]) for fact, column in columns.items()}
    facts = {fact: _values(records, body, fact, column, weights[fact]) for fact, column in columns.items()}
    if "x" in columns:
        unit = unit_of(sheet, "distance", [records.heading(columns[axis]) for axis in "xy"], [], "coordinate")
        facts |= {axis: facts[axis] * unit.factor for axis in "xy"}
    return Places(
        sheet,
        rows=[row for row, _ in body],
        names=texts[0] if naming else None,
        aliases=[labels for labels in texts[1:] if all(labels) and len(set(labels)) == len(labels)],
        facts=facts,
        kg={fact: weight.kg for fact, weight in weights.items()},
    )


def _with_whole_points(records: Records, columns: dict[str, int], role: str) -> dict[str, int]:
    unused = {"demand", "population"} if role == "hubs" else set()
    for axes in (("latitude", "longitude"), ("x", "y")):
        found = [axis for axis in axes if axis in columns and axis not in unused]
        if len(found) == 1:
            absent = axes[1 - axes.index(found[0])]
            message = f"there is a column for {found[0]}, but none for {absent}; head it {absent!r}"
            raise records.sheet.error(
                f"{message}. The headers are {listing(records.header)}", records.start - 1
            )
        if found and "latitude" in axes:
            unused |= {"x", "y"}
    return {fact: column for fact, column in columns.items() if fact not in unused}


def _without_header(sheet: Sheet, role: str) -> tuple[Records, dict[str, int], list[int]]:
    """Names alone, amounts alone, or both: anything more would be a guess."""
    records = Records(sheet, [], 1)
    amount = "capacity" if role == "hubs" else "demand"
    if records.width == 1 and not records.is_numeric(0):
        return records, {}, [0]
    if (
        records.width in (1, 2)
        and records.is_numeric(records.width - 1)
        and records.is_numeric(0) == (records.width == 1)
    ):
        sheet.note(f"there is no header, so the numbers are taken as {amount}")
        return records, {amount: records.width - 1}, [0] * (records.width - 1)
    if not sheet.head:
        raise sheet.error("it is empty")
    row, cells = next(entry for entry in sheet.head if len(entry[1]) == records.width)
    raise sheet.error(
        f"{listing(cells)} is no header of {role}; add one, such as name, latitude, longitude, {amount}", row
    )


def _check_names(sheet: Sheet, body: list[Row], names: list[str], column: int) -> None:
    first: dict[str, int] = {}
    for (row, _), name in zip(body, names, strict=True):
        if not name:
            raise sheet.error("the name is missing; fill it in or delete the row", row, column)
        if (earlier := first.setdefault(name.casefold(), row)) != row:
            message = f"the name {name!r} is repeated from row {earlier}; rename or delete one of them"
            raise sheet.error(message, row, column)


def _values(records: Records, body: list[Row], fact: str, column: int, unit: Unit) -> Floats:
    if fact in ("latitude", "longitude"):
        return np.array(
            [read_degrees(records.sheet, fact, cells[column], row, column) for row, cells in body]
        )
    amounts = Amounts(records.sheet, records.start, [column], unit)
    return np.array(
        [
            math.inf
            if fact == "capacity" and text(cells[column]).lower() in _UNLIMITED
            else amounts.one(cells[column], row, column, signed=fact in ("x", "y"))
            for row, cells in body
        ]
    )


def _note_columns(records: Records, columns: dict[str, int]) -> None:
    header = records.header
    renamed = [
        f"{header[c]!r} is the {fact}"
        for fact, c in columns.items()
        if header[c] and not says(header[c], PLACE_WORDS.get(fact, [fact]))
    ]
    unused = [heading for column, heading in enumerate(header) if heading and column not in columns.values()]
    parts = [", ".join(renamed), f"columns not used: {listing(unused)}" if unused else ""]
    if any(parts):
        records.sheet.note("; ".join(filter(None, parts)))
