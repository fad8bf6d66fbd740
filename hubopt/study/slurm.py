"""Which jobs Slurm still has. squeue can tell on every cluster, and sacct only where there is accounting."""

import getpass
import subprocess
import time
from collections.abc import Iterable

_SECONDS_BETWEEN_QUERIES = 10


def queued() -> set[str] | None:
    """The user's waiting and running jobs, such as 12 and 13_0. None if Slurm does not answer."""
    try:
        command = ["squeue", "-a", "-h", "-r", "-o", "%i", "-u", getpass.getuser()]
        return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    except (KeyError, OSError, subprocess.SubprocessError):
        return None


def arrays_of(jobs: Iterable[str]) -> list[str]:
    return sorted({job.partition("_")[0] for job in jobs})


class Queue:
    """Asks seldom, since all users share the controller."""

    def __init__(self) -> None:
        self._jobs: set[str] | None = None
        self._asked = time.monotonic()

    def lacks(self, job: str) -> bool:
        if time.monotonic() - self._asked >= _SECONDS_BETWEEN_QUERIES:
            self._jobs, self._asked = queued(), time.monotonic()
        return self._jobs is not None and job not in self._jobs
