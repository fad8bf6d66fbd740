"""Compiling kernels, caching them safely, and timing the compiler."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import entrypoints, event
from platformdirs import user_cache_path

from hubopt.search.kernels.linking import HelperCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """Named after all kernel sources: numba misses a change in a kernel that another one calls."""
    here = Path(__file__).parent
    sources = [*sorted(here.rglob("*.py")), here.parents[1] / "model" / "tables.py"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("hubopt")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


_CACHE_FOLDER = _cache_folder()
# No reference counting, so kernels allocate nothing and calls between them are cheap.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
_OPTIONS["no_cfunc_wrapper"] = True
_HELPER_OPTIONS = {"no_cpython_wrapper": True, "pipeline_class": HelperCompiler, **_OPTIONS}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(_CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = before


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(**_HELPER_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a small helper into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


class _CompilerWatch(event.Listener):
    """Adds up the time in which any thread compiles or loads a kernel, a plugin's own included."""

    def __init__(self) -> None:
        self._seconds = self._since = 0.0
        self._depth = 0
        self._lock = threading.Lock()

    def clock(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._seconds

    def on_start(self, event: Any) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._since = time.perf_counter()

    def on_end(self, event: Any) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._seconds += time.perf_counter() - self._since


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("hubopt").info("Compiling kernels; later runs take them from the cache.")

    def on_end(self, event: Any) -> None:
        pass


_watch = _CompilerWatch()
event.register("numba:compiler_lock", _watch)
event.register("numba:compile", _Announcer())
# numba would do these at the first call, outside its lock, and so on the first run's clock.
entrypoints.init_all()
numba.typeof((np.empty(0), b""))


def clock() -> float:
    """Seconds that stand still while the compiler works."""
    return _watch.clock()


@contextmanager
def stopped_clock() -> Iterator[None]:
    _watch.on_start(None)
    try:
        yield
    finally:
        _watch.on_end(None)


@cache
def is_cached(name: str) -> bool:
    """Whether the kernel of this name was, when first asked."""
    return any(_CACHE_FOLDER.glob(f"*/*.{name}-*.nbi"))
