"""Keeping a sweep going when a job fails, and reporting on it afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def recording_failure(folder: Path) -> Iterator[None]:
    yield


def conclude() -> None:
    pass
