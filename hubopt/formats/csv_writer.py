"""Writing CSV in which names stay text when a spreadsheet opens it."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from hubopt.formats.atomic import replacing

# Leading apostrophes are part of the pattern so that `unguard` can always undo `guard`.
_NEEDS_GUARD = re.compile(r"'*[=+\-@\s\u200b\ufeff]|.*[\s\u200b\ufeff]\Z", re.DOTALL)


@lru_cache(maxsize=2**14)
def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula, or a reader would trim."""
    return "'" + text if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 atomically. None is an empty cell."""
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(guard, header))
        writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
