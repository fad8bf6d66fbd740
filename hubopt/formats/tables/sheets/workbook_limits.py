"""Looking into an .xlsx before calamine does.

Calamine allocates the whole rectangle that a sheet's cells span, and aborts the process if that fails.
"""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from hubopt.errors import InputError
from hubopt.formats.tables.sheets.sheet import MAX_COLUMNS, Sheet, column_letters
from hubopt.formats.text import MAX_BYTES
from hubopt.model.checks import MAX_NODES

_ALWAYS_ALLOWED_CELLS = 2**21
_MAX_CELLS_PER_VALUE = 50
_CHUNK = 2**20

_CELL = rb"<(?:\w+:)?c\s[^>]*?\br\s*=\s*[\"']([A-Za-z]+)(\d+)[\"']"
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?:/?>|\s(?![^>]*\br\s*=)[^>]*>)")
_ROW = re.compile(rb"<(?:\w+:)?row\b(?:[^>]*?\br\s*=\s*[\"'](\d+))?")
_ERROR_CELL = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*>(?:<f\b[^>]*/>|<f\b[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED_CELL = re.compile(
    _CELL + rb'(?![^>]*\bt="str")[^>]*><f\b[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
_SHARED_TEXT = re.compile(rb't="s"[^>]*>\s*<(?:\w+:)?v>(\d{1,9})<')


def text_lengths(archive: ZipFile) -> list[int]:
    """The size of each shared text, of which calamine makes a copy for every cell that uses it."""
    members = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    return [len(entry) for name in members for entry in re.split(rb"<(?:\w+:)?si\b", archive.read(name))[1:]]


def inspect_sheet(
    sheet: Sheet, archive: ZipFile, member: str, lengths: list[int]
) -> dict[tuple[int, int], str]:
    """Refuse a sheet that is too large. Return its failed formulas, which calamine reads as empty."""
    height = width = values = text_bytes = 0
    failed: dict[tuple[int, int], str] = {}
    for chunk in _whole_rows(archive, member):
        if cells := _FILLED_CELL.findall(chunk):
            columns, rows = (set(part) for part in zip(*cells, strict=True))
            height = max(height, *(int(row[:12]) for row in rows))
            width = max(width, *map(_column_number, columns))
            values += len(cells)
        # A cell without an address follows the one before it, even an empty one.
        if _UNPLACED_CELL.search(chunk):
            for row in re.split(rb"</(?:\w+:)?row>", chunk):
                count = len(_UNPLACED_CELL.findall(row))
                for stated in _ROW.findall(row) if count else ():
                    height = max(height, int(stated[:12])) if stated else height + 1
                placed = [_column_number(column) for column, _ in re.findall(_CELL, row) if count]
                width, values = max(width, max(placed, default=0) + count), values + count
        if height * width > MAX_COLUMNS**2:
            raise _too_large(sheet, height, width)
        text_bytes += sum(lengths[i] for i in map(int, _SHARED_TEXT.findall(chunk)) if i < len(lengths))
        if text_bytes > MAX_BYTES:
            raise sheet.error(f"too large: its texts expand beyond the limit of {MAX_BYTES >> 20} MB")
        for pattern, sign, prefix in ((_ERROR_CELL, b't="e"', ""), (_UNCALCULATED_CELL, b"</f>", "=")):
            for column, row, shown in pattern.findall(chunk) if sign in chunk else ():
                failed[int(row[:12]) - 1, _column_number(column) - 1] = prefix + shown.decode(
                    errors="replace"
                )
    if height * width > max(_ALWAYS_ALLOWED_CELLS, _MAX_CELLS_PER_VALUE * values):
        raise _too_large(sheet, height, width)
    return failed


def _too_large(sheet: Sheet, height: int, width: int) -> InputError:
    return sheet.error(
        f"too large: its cells reach {column_letters(width - 1)}{height}, and the limit is {MAX_NODES:,} "
        "places. Delete any stray cell far from the table (Ctrl+End finds it)"
    )


def _whole_rows(archive: ZipFile, member: str) -> Iterator[bytes]:
    pending: list[bytes] = []
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK):
            end = chunk.rfind(b"row>")
            if end >= 0:
                yield b"".join([*pending, chunk[: end + 4]])
                pending, chunk = [], chunk[end + 4 :]
            pending.append(chunk)
    yield b"".join(pending)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + letter - ord("A") + 1
    return number
