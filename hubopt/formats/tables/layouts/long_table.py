"""Reading a long table, in which a row holds the values of one pair."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, repeat

import numpy as np

from hubopt.formats.tables.layouts.amounts import Amounts
from hubopt.formats.tables.layouts.long_layout import LongLayout
from hubopt.formats.tables.layouts.units import unit_of
from hubopt.formats.tables.sheets.sheet import Cell, Sheet, listing, name_of
from hubopt.model.checks import MAX_NODES, Floats, Ints
from hubopt.model.labels import loose

_BATCH = 2000


@dataclass(frozen=True)
class LongTable:
    """`ends` has two rows of positions in `labels`, and `values` one column, or three or four."""

    sheet: Sheet
    role: str
    labels: dict[str, int]
    ends: Ints
    values: Floats
    rows: Ints
    kg: float | None
    other_columns: list[str]

    @cached_property
    def names(self) -> list[str]:
        names = list({loose(label): label for label in reversed(self.labels)}.values())
        order = {label: position for position, label in enumerate(self.labels)}
        return sorted(names, key=int if all(name.isdecimal() for name in names) else order.__getitem__)

    def arranged(self, positions: Mapping[str, int], size: int) -> Floats:
        origins, destinations = np.array([positions.get(label, -1) for label in self.labels])[self.ends]
        kept = np.flatnonzero((origins >= 0) & (destinations >= 0) & ~np.isnan(self.values[:, 0]))
        pairs, values = (origins * size + destinations)[kept], self.values[kept]
        matrix = np.full((size * size, values.shape[1]), np.nan)
        matrix[pairs] = values
        if self.role == "flow":
            matrix[pairs, 0] = np.bincount(pairs, values[:, 0])[pairs]
            if repeats := len(pairs) - np.count_nonzero(~np.isnan(matrix)):
                self.sheet.note(f"rows that repeat a pair were added up ({repeats:,})")
        elif (differs := (matrix[pairs] != values).any(axis=1)).any():
            self._refuse_repeat(kept[pairs == pairs[differs.argmax()]][-1], kept[differs.argmax()])
        return matrix.reshape((size, size, -1) if values.shape[1] > 1 else (size, size))

    def cell_of(self, positions: Mapping[str, int], origin: int, destination: int) -> tuple[int, ...]:
        origins, destinations = np.array([positions.get(label, -1) for label in self.labels])[self.ends]
        return tuple(self.rows[(origins == origin) & (destinations == destination)][:1].tolist())

    def _refuse_repeat(self, last: int, earlier: int) -> None:
        origin, destination = (list(self.labels)[end] for end in self.ends[:, last])
        new, old = (", ".join(f"{value:g}" for value in self.values[entry]) for entry in (last, earlier))
        raise self.sheet.error(
            f"the {self.role} from {origin!r} to {destination!r} is {new}, "
            f"but {old} in row {self.rows[earlier]}; delete one of the rows",
            int(self.rows[last]),
        )


def read_long(layout: LongLayout, role: str) -> LongTable:
    records, columns = layout.records, layout.value_columns(role)
    sheet, headings = records.sheet, [records.heading(column) for column in columns]
    unit = unit_of(sheet, role, headings, records.titles)
    amounts = Amounts(sheet, records.start, columns, unit)
    labels, batches, body = _Labels(layout), [], records.rows(layout.origin)
    while batch := list(islice(body, _BATCH)):
        rows = [row for row, _ in batch]
        ends = [labels.number(cells[end], row, end) for row, cells in batch for end in labels.columns]
        values = [amounts.read([cells[c] for _, cells in batch], rows, repeat(c)) for c in columns]
        batches.append((np.reshape(ends, (-1, 2)), np.column_stack(values) * unit.factor, np.array(rows)))
    if not batches:
        raise sheet.error("there are no rows under the header", records.start - 1)
    all_ends, all_values, all_rows = map(np.concatenate, zip(*batches, strict=True))
    others = [name for c, name in enumerate(records.header) if name and c not in (*columns, *labels.columns)]
    table = LongTable(sheet, role, labels.rows, all_ends.T, all_values, all_rows, unit.kg, others)
    if len(columns) > 1:
        _check_corners(table)
    if not records.header:
        sheet.note(f"there is no header, so the columns are taken as from, to and {role}")
    elif records.width > 3:
        used = [records.heading(end) for end in labels.columns]
        sheet.note(f"{role} from {used[0]!r} to {used[1]!r} is in {listing(headings)}")
    return table


def note_unused_columns(tables: Sequence[LongTable]) -> None:
    """One sheet may hold several of the tables."""
    for sheet in dict.fromkeys(table.sheet for table in tables):
        first, *rest = (table.other_columns for table in tables if table.sheet is sheet)
        if unused := [name for name in first if all(name in others for others in rest)]:
            sheet.note(f"columns not used: {listing(unused)}")


class _Labels:
    def __init__(self, layout: LongLayout) -> None:
        self.columns, self._sheet = (layout.origin, layout.destination), layout.records.sheet
        self.rows: dict[str, int] = {}
        self._numbers: dict[Cell, int] = {}

    def number(self, cell: Cell, row: int, column: int) -> int:
        if cell not in self._numbers:
            label = name_of(cell)
            if not label:
                raise self._sheet.error("the place is missing; fill it in or delete the row", row, column)
            if label not in self.rows:
                if len(self.rows) == MAX_NODES:
                    raise self._sheet.error(f"{label!r} is over the limit of {MAX_NODES:,} places", row)
                self._numbers[label] = len(self.rows)
                self.rows[label] = row
            self._numbers[cell] = self._numbers[label]
        return self._numbers[cell]


def _check_corners(table: LongTable) -> None:
    values = table.values
    bad = ~(np.diff(values) >= 0).all(axis=1) & ~np.isnan(values).all(axis=1)
    if bad.any():
        shown = ", ".join("empty" if np.isnan(value) else f"{value:g}" for value in values[bad.argmax()])
        message = f"the fuzzy time ({shown}) is out of order or incomplete; its numbers must not fall"
        raise table.sheet.error(message, int(table.rows[bad.argmax()]))
