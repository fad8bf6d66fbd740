"""Writing CSV in which names stay text when a spreadsheet opens it."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path

from hubopt.formats.atomic import replacing

# Leading apostrophes are part of the patterns so that `unguard` can always undo `guard`.
_NEEDS_GUARD = re.compile(r"'*[=+\-@\s\u200b\ufeff]|.*[\s\u200b\ufeff]\Z", re.DOTALL)
_INNER_FORMULA = re.compile(r"""(?<=[;\t\r\n])(?='*[ "]*[=+\-@])""")
_INNER_GUARD = re.compile(r"""(?<=[;\t\r\n])'(?='*[ "]*[=+\-@])""")
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]')


def guard(text: str, *, opens_row: bool = True) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula, or a reader would trim.

    One that splits at semicolons or tabs honours only the quotation marks that open a row,
    so in later cells what follows such a mark is guarded too.
    """
    text = _INNER_GUARD.sub("''", text) if opens_row else _INNER_FORMULA.sub("'", text)
    return "'" + text if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    if "'" not in text:
        return text
    return _INNER_GUARD.sub("", text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 atomically. None is an empty cell."""
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        for row in chain([header], rows):
            cells = [
                _field(cell, not column) if isinstance(cell, str) else "" if cell is None else str(cell)
                for column, cell in enumerate(row)
            ]
            file.write(",".join(cells) + "\r\n")


@lru_cache(maxsize=2**14)
def _field(text: str, opens_row: bool) -> str:
    """The csv module quotes only for its own delimiter."""
    text = guard(text, opens_row=opens_row)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
