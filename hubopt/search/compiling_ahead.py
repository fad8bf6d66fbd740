"""On a first run, a second process compiles the proof's kernels while this one compiles local search.

numba compiles under one lock, so threads would not help. If that process fails, they are compiled here.
"""

import atexit
import subprocess
import sys
from contextlib import suppress

from hubopt.search.kernels.compiler import is_cached, stopped_clock

_COMMAND = "from hubopt.search.proof.signatures import compile_all; compile_all()"
_LONGEST_WAIT = 60
_started: list[subprocess.Popen[bytes]] = []


def begin() -> None:
    if _started or is_cached("iterate") or is_cached("sweep") or getattr(sys, "frozen", False):
        return
    with suppress(OSError):
        quiet = subprocess.DEVNULL
        # -P keeps the working folder, which may be anyone's, out of the import path.
        _started.append(
            subprocess.Popen([sys.executable, "-P", "-c", _COMMAND], stdin=quiet, stdout=quiet, stderr=quiet)
        )
        atexit.register(_end)


def wait() -> None:
    for process in _started:
        with stopped_clock(), suppress(subprocess.TimeoutExpired):
            process.wait(_LONGEST_WAIT)


def _end() -> None:
    _started[0].kill()
    _started[0].wait()
