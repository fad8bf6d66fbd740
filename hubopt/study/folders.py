"""Finding the jobs under a folder, and how each ended."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from hubopt.errors import InputError
from hubopt.formats.job_json import JOB_FILE, read_job
from hubopt.formats.result_json import RESULT_FILE, read_result
from hubopt.model.checks import counted

STATUSES = ("optimal", "feasible", "infeasible", "unknown")
_ENDINGS = (*STATUSES, "finished", "interrupted", "unfinished", "unstarted", "failed", "damaged")
# A folder with this file holds what a later sweep moved out of its way.
SET_ASIDE = ".set-aside"


class Job(NamedTuple):
    """`ending` is the status of its result, or what became of it instead."""

    folder: Path
    ending: str
    cause: str | None = None


def job_folders(root: Path) -> list[Path]:
    """In the order of their numbers. Links are followed, each folder once. What is set aside is left out."""
    found, seen = [], set()
    for folder, children, files in os.walk(root, followlinks=True):
        if SET_ASIDE in files and Path(folder) != root:
            children.clear()
            continue
        real = os.path.realpath(folder)
        children[:] = [] if real in seen else sorted(children, key=_by_numbers)
        if real not in seen and (JOB_FILE in files or RESULT_FILE in files):
            found.append(Path(folder))
        seen.add(real)
    return found


def holds_job(folder: Path) -> bool:
    return (folder / JOB_FILE).exists() or (folder / RESULT_FILE).exists()


def open_job(folder: Path) -> tuple[Job, dict[str, Any] | None]:
    """The job, and its result if that is whole and its own."""
    try:
        if (folder / JOB_FILE).exists():
            job = read_job(folder)
            if job["state"] != "finished" or not (folder / RESULT_FILE).exists():
                return Job(folder, job["state"], job.get("error")), None
        result = read_result(folder / RESULT_FILE)
    except InputError as error:
        return Job(folder, "damaged", str(error)), None
    if result.get("status") not in STATUSES:
        return Job(folder, "damaged", f"{folder / RESULT_FILE} has no valid status"), None
    if result.get("stopped_by") == "interrupt":
        return Job(folder, "interrupted"), None
    return Job(folder, result["status"]), result


def tally(jobs: Iterable[Job]) -> str:
    """Such as "5 jobs: 4 feasible, 1 failed"."""
    counts = Counter(job.ending for job in jobs)
    parts = ", ".join(f"{counts[ending]:,} {ending}" for ending in _ENDINGS if counts[ending])
    return f"{counted(counts.total(), 'job')}{': ' * bool(parts)}{parts}"


def _by_numbers(name: str) -> list[int | str]:
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split("([0-9]+)", name))]
