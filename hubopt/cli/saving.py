"""Saving when a file cannot be replaced, as on Windows while a spreadsheet has it open."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from hubopt.cli import messages
from hubopt.formats.allocation_csv import write_allocation

_SECONDS_BEFORE_RETRY = 0.3  # A virus scanner lets go by then.


class Checkpoint:
    """The best design of a search that is still going."""

    def __init__(self, path: Path) -> None:
        self._path, self._warned = path, False

    def save(self, allocation: Mapping[str, str]) -> bool:
        """False if it must be tried again. Only the first failure of a series is reported."""
        try:
            write_allocation(self._path, allocation)
        except OSError as error:
            if not self._warned:
                messages.say(f"warning: {messages.explain(error)}; the search goes on, and will try again")
            self._warned = True
            return False
        self._warned = False
        return True


def save(path: Path, write: Callable[[Path], None]) -> Path:
    """Write to `path`, or failing that to a free name beside it. Returns which."""
    with suppress(OSError):
        write(path)
        return path
    time.sleep(_SECONDS_BEFORE_RETRY)
    try:
        write(path)
    except OSError as error:
        if path.is_dir():  # Nobody will let go of that.
            raise
        names = (path.with_suffix(f".new{number}{path.suffix}") for number in count(1))
        path = next(name for name in names if not name.exists())
        write(path)
        messages.say(f"warning: {messages.explain(error)}; this run's is {path.name}")
    return path


def last_saved(path: Path) -> Path:
    """`path`, or what `save` has since written in its place."""
    files = [
        file for file in (path, *path.parent.glob(f"{path.stem}.new[0-9]*{path.suffix}")) if file.is_file()
    ]
    return max(files, key=lambda file: file.stat().st_mtime_ns, default=path)
