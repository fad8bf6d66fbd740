"""Finding a matrix on a sheet: its labels, if any, and where its numbers start."""

import re
from dataclasses import dataclass
from itertools import product

from hubopt.formats.tables.sheets.numbers import BLANKS, is_number
from hubopt.formats.tables.sheets.sheet import Cell, Sheet, cell_at, text
from hubopt.model.labels import loose

_MAX_TITLE_ROWS = 20
_MAX_LABEL_COLUMNS = 6
_SPOILT_NUMBER = re.compile(r"\d$|^#.|^(nan|inf|n/?a)$", re.IGNORECASE)


@dataclass(frozen=True)
class MatrixLayout:
    """`start` is a row's number. `header` has a cell for each column of the sheet, or is empty."""

    sheet: Sheet
    start: int
    first_column: int
    header: list[str]
    header_row: int | None = None
    label_column: int | None = None


def labelled_layout(sheet: Sheet) -> MatrixLayout | None:
    """The layout in which a row and a column hold the same labels. Names are preferred to ids."""
    head, crossings = sheet.head, list[tuple[int, int]]()
    for top, side in product(range(min(len(head), _MAX_TITLE_ROWS)), range(_MAX_LABEL_COLUMNS)):
        if crossings and (
            top <= crossings[-1][0] or side <= crossings[-1][1] or _is_body(sheet, crossings[0], top)
        ):
            continue
        if _labels_cross(sheet, top, side):
            crossings.append((top, side))
    if not crossings:
        return None
    # Two places may share a name, but not an id.
    distinct = [
        (t, s)
        for t, s in crossings
        if len(set(head[t][1][s + 1 :]) - {""}) == sum(map(bool, head[t][1][s + 1 :]))
    ]
    usable = distinct or crossings
    top, side = next(((t, s) for t, s in usable if not is_number(head[t][1][-1])), usable[0])
    header = head[top][1]
    below = [cells for _, cells in head[top + 1 :]]
    # R writes no corner cell, so its header is one cell short.
    if any(cell_at(cells, side) == header[side] for cells in below) and len(below[0]) == len(header) + 1:
        header = ["", *header]
    last_top, last_side = crossings[-1]
    return MatrixLayout(sheet, head[last_top][0] + 1, last_side + 1, header, head[top][0], side)


def _is_body(sheet: Sheet, crossing: tuple[int, int], position: int) -> bool:
    top, side = crossing
    labels = set(sheet.head[top][1][side + 1 :]) - {""}
    return position > top + 2 or cell_at(sheet.head[position][1], side) in labels


def _labels_cross(sheet: Sheet, top: int, side: int) -> bool:
    cells = sheet.head[top][1]
    corner = text(cell_at(cells, side))
    if is_number(corner) or len(cells) < side + 3:
        return False
    below = [row for _, row in sheet.head[top + 1 :] if len(row) > side + 1 and row[side]]
    down = {loose(row[side]) for row in below}
    if 2 * len(down) <= len(below):
        return False
    across = {loose(cell) for cell in cells[side + 1 :] if cell}
    shared = down & across
    # Labels on the left belong to a matrix whose column of labels was moved.
    is_moved = any(loose(cell) in down and not is_number(cell) for cell in cells[:side])
    if is_moved or len(shared) < 2 or 2 * len(shared) <= min(len(down), len(across)):
        return False
    if not all(map(is_number, shared)):
        # Places may be called X and Y in a table headed name, x, y.
        return not (corner and shared == {"x", "y"})
    if _SPOILT_NUMBER.search(corner):
        return False
    if any(is_number(cell) for cell in cells[:side]) or not all(label.isdecimal() for label in shared):
        return False
    # A bare symmetric matrix with nothing on its diagonal also repeats its first row in its first column.
    diagonal = {text(cell_at(row, side + 1 + position)) for position, row in enumerate(below)}
    return diagonal != {corner} or are_counted(sorted(across, key=lambda n: (len(n), n)))


def are_counted(labels: list[str]) -> bool:
    return any(labels == [str(first + step) for step in range(len(labels))] for first in (0, 1))


def plain_layout(sheet: Sheet) -> MatrixLayout | None:
    """A block of numbers that is bare, or whose labels on the two sides differ or are on one side only."""
    head = sheet.head
    counts = [sum(map(is_number, cells[:100])) for _, cells in head]
    if max(counts, default=0) < 2:
        return None
    top = next(position for position in range(len(head)) if _opens_block(head[position][1], counts, position))
    # Under a header that spans the block, the first rows may be nearly empty.
    spanning = [
        above for above in range(top) if not counts[above] and len(head[above][1]) >= len(head[top][1])
    ]
    top = spanning[-1] + 1 if spanning and all(counts[spanning[-1] + 1 : top]) else top
    body = [cells for (_, cells), count in zip(head[top:], counts[top:], strict=True) if count]
    first = min(next(column for column, cell in enumerate(cells) if is_number(cell)) for cells in body)
    named = [c for c in range(first) if all(cell_at(cells, c) not in BLANKS for cells in body)]
    named.sort(key=lambda column: len({cells[column] for cells in body}) < len(body))
    width = max(map(len, body))
    if top and 2 * sum(map(bool, head[top - 1][1][first:])) > width - first:
        row, header = head[top - 1]
        # The column of labels may also stand among or after the numbers.
        known = {loose(cell) for cell in header}
        named += [
            c for c in range(first, width) if any(_is_label(cell_at(cells, c), known) for cells in body[:3])
        ]
        return MatrixLayout(sheet, row + 1, first, header, row, named[0] if named else None)
    return MatrixLayout(sheet, head[top][0], first, [], None, named[0] if named else None)


def _is_label(cell: Cell, known: set[str]) -> bool:
    return bool(cell) and loose(text(cell)) in known and not is_number(cell)


def _opens_block(cells: list[str], counts: list[int], position: int) -> bool:
    """False for a title that holds a number, and for a line that only states the size."""
    count = counts[position]
    is_triangle = counts[position + 1 : position + 3] == [count + 1, count + 2]
    is_sparse = len(cells) > 1 and count == sum(map(bool, cells))
    return 2 * count > max(counts) or (count > 0 and (is_triangle or is_sparse))
