"""Finding a long table on a sheet: from, to, and one or more columns of values."""

from dataclasses import dataclass

from hubopt.formats.tables.layouts.numbers import is_number
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.sheets.sheet import Sheet, listing
from hubopt.formats.tables.vocabulary import (
    ID_WORDS,
    PAIR_WORDS,
    PLACE_WORDS,
    end_columns,
    meaning,
    says,
    words,
)

_MAX_COLUMNS = 60
_CORNERS = (
    "min minimum low lower lo best optimistic fast fastest earliest shortest",
    "mode likely typical usual normal mid middle median mean average avg expected",
    "max maximum high upper hi worst pessimistic slow slowest latest longest",
)


@dataclass(frozen=True)
class LongLayout:
    records: Records
    origin: int
    destination: int

    @property
    def roles(self) -> dict[int, str | None]:
        """Each column that may hold values, with the role that its header names."""
        header = self.records.header
        fuzzy = self._headed_as_corners()
        ends = {self.origin, self.destination}
        ends |= {c for end in (0, 1) for c in end_columns(header, end) if len(header[c]) > 1}
        roles: dict[int, str | None] = {}
        for column in set(range(self.records.width)) - ends:
            heading = self.records.heading(column)
            role = meaning(heading, PAIR_WORDS) or ("time" if column in fuzzy else None)
            is_aside = says(heading, ID_WORDS) or meaning(heading, PLACE_WORDS) in ("latitude", "longitude")
            is_value = self.records.is_numeric(column) and bool(heading or not header) and not is_aside
            if is_value or (role and says(heading, PAIR_WORDS[role])):
                roles[column] = role
        return dict(sorted(roles.items()))

    def value_columns(self, role: str) -> list[int]:
        """One column, or for fuzzy times three or four from the least to the greatest."""
        roles, heading = self.roles, self.records.heading
        columns = [c for c in roles if roles[c] == role] or [c for c in roles if not roles[c]] or list(roles)
        if role == "time" and len(columns) in (3, 4) and len({roles[c] for c in columns}) == 1:
            return sorted(columns, key=lambda column: _corner(heading(column)))
        exact = [column for column in columns if says(heading(column), (role, "value", "amount", "count"))]
        if len(columns) == 1 or (len(exact) == 1 and role != "time"):
            return exact or columns
        found = listing(heading(column) or str(column + 1) for column in columns)
        fault = f"the columns {found} could each hold the {role}" if columns else "no column holds numbers"
        fuzzy = ", or three or four for fuzzy times" if role == "time" else ""
        raise self.records.sheet.error(
            f"{fault}; keep one column headed {role!r}{fuzzy}", self.records.start - 1 or None
        )

    def _headed_as_corners(self) -> list[int]:
        columns = [
            column
            for column, heading in enumerate(self.records.header)
            if (role := meaning(heading, PAIR_WORDS)) == "time"
            or (not role and (_rank(heading) or words(heading)[:1] in (["r"], ["t"])))
        ]
        return columns if len(columns) in (3, 4) else []


def _rank(heading: str) -> list[int]:
    return [rank for word in words(heading) for rank, names in enumerate(_CORNERS) if word in names.split()]


def _corner(heading: str) -> tuple[float, list[int]]:
    """Sorts min before "likely low" before "likely high" before max, and r1 before r2."""
    ranks = _rank(heading)
    return sum(ranks) / len(ranks) if ranks else 1, [int(w[:9]) for w in words(heading) if w.isdecimal()]


def headed_long_layout(sheet: Sheet) -> LongLayout | None:
    for row, cells in sheet.head:
        if len(cells) <= _MAX_COLUMNS and not any(map(is_number, cells)):
            origins, destinations = end_columns(cells, 0), end_columns(cells, 1)
            if origins and destinations:
                return LongLayout(Records.under(sheet, row, cells), origins[0], destinations[0])
    return None


def plain_long_layout(sheet: Sheet) -> LongLayout | None:
    """Two columns of labels and then numbers, under no header or one in words that we do not know."""
    body = [(row, cells) for row, cells in sheet.head if len(cells) > 2 and is_number(cells[2])]
    if not body or any(len(cells) > 8 for _, cells in body):
        return None
    origins, destinations = ({cells[end] for _, cells in body} for end in (0, 1))
    labels = origins | destinations
    are_ids = all(label.isdecimal() for label in labels) and len(body) > len(body[0][1]) + 1
    if not (are_ids or not any(map(is_number, labels))) or "" in labels:
        return None
    if len(origins) == len(body) and (are_ids or not origins & destinations):
        return None
    start = body[0][0]
    above = [cells for row, cells in sheet.head if row < start]
    header = above[-1] if above and len(above[-1]) >= len(body[0][1]) else []
    return LongLayout(Records(sheet, header, start), 0, 1)
