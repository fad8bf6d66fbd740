"""The hubopt-job file: how one job of a sweep ended."""

from pathlib import Path
from typing import Any

from hubopt.errors import InputError
from hubopt.formats.document import parse_document, write_document
from hubopt.formats.text import read_text

JOB_FILE = "job.json"
_FORMAT, _VERSION = "hubopt-job", 1


def write_job(folder: Path, state: str, overrides: list[str], **details: str) -> None:
    """`state` is unstarted, unfinished, finished or failed. A failed job has an `error` and a `traceback`."""
    content: dict[str, Any] = (
        {"state": "unfinished", "started": False} if state == "unstarted" else {"state": state}
    )
    write_document(folder / JOB_FILE, _FORMAT, _VERSION, content | {"overrides": overrides, **details})


def read_job(folder: Path) -> dict[str, Any]:
    path = folder / JOB_FILE
    content = parse_document(path, read_text(path), _FORMAT, _VERSION)
    if content.get("state") not in ("unfinished", "finished", "failed"):
        raise InputError(f'{path}: "state" cannot be {content.get("state")!r}')
    return content | {"state": "unstarted"} if content.get("started") is False else content


def is_unstarted(folder: Path) -> bool:
    try:
        return bool(read_job(folder)["state"] == "unstarted")
    except InputError:
        return False
