"""What calamine does not tell about a sheet, from a pass over its XML.

Calamine reads a failed formula as an empty cell. It also allocates the whole rectangle that the cells
span, and aborts the process if that fails.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from hubopt.formats.tables.sheets.cells import Merge
from hubopt.formats.tables.sheets.sheet import MAX_COLUMNS, column_letters
from hubopt.formats.text import MAX_BYTES
from hubopt.model.checks import MAX_NODES

_ALWAYS_ALLOWED_CELLS = 2**21
_MAX_CELLS_PER_VALUE = 50
# A full sheet of a million shipments, with 32 columns.
MAX_CELLS = max(2**25, MAX_COLUMNS**2)

Attributes = dict[str, str]


@dataclass
class Survey:
    """`failed` has what is shown in place of a value, by row and column from 0."""

    height: int = 0
    width: int = 0
    values: int = 0
    text_bytes: int = 0
    failed: dict[int, dict[int, str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)

    @property
    def excess(self) -> str | None:
        """Why the sheet is too large to load."""
        allowed = min(MAX_CELLS, max(_ALWAYS_ALLOWED_CELLS, _MAX_CELLS_PER_VALUE * self.values))
        if self.height * self.width > allowed:
            return (
                f"too large: its cells reach {column_letters(self.width - 1)}{self.height}, and the limit is "
                f"{MAX_NODES:,} places. Delete any stray cell far from the table (Ctrl+End finds it)"
            )
        if self.text_bytes > MAX_BYTES:
            return f"too large: its texts expand beyond the limit of {MAX_BYTES >> 20} MB"
        return None


class LocalNames(dict[str, str]):
    """Tags without their namespace prefixes."""

    def __missing__(self, tag: str) -> str:
        return self.setdefault(tag, tag.rpartition(":")[2])


def new_parser(start: Callable[[str, Attributes], None]) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise expat.ExpatError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse
    return parser


def feed(parser: expat.XMLParserType, file: IO[bytes]) -> None:
    while chunk := file.read(2**20):
        parser.Parse(chunk)
    parser.Parse(b"", True)
