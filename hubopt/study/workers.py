"""Running calls in other processes, so that a process that dies loses only the call that it had."""

import logging
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, NamedTuple

from hubopt.study import slurm

_SECONDS_BETWEEN_POLLS = 0.5
# How long the result of a Slurm job that has ended may take to show on a network file system.
_SECONDS_OF_GRACE = 15


class Lost(NamedTuple):
    """In the place of a call's result."""

    cause: str


def in_processes(calls: Sequence[Callable[[], Any]], workers: int) -> Iterator[tuple[int, Any]]:
    """Each call's position and result, as they end.

    Every worker is a pool of its own, since a pool that loses one process kills the others.
    """
    import cloudpickle  # A call may hold closures, as a plugin's extras are.

    others = set(multiprocessing.active_children())
    waiting = deque(enumerate(calls))
    idle: list[ProcessPoolExecutor] = []
    running: dict[Future[Any], tuple[int, ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                pool = idle.pop() if idle else _new_worker()
                position, call = waiting.popleft()
                try:
                    future = pool.submit(_unpickled_call, cloudpickle.dumps(call))
                except BrokenProcessPool:  # It died between two calls.
                    waiting.appendleft((position, call))
                else:
                    running[future] = position, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                position, pool = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool):
                    pool.shutdown()
                    yield position, Lost("its worker died, as when it is killed for lack of memory")
                else:
                    idle.append(pool)
                    yield position, future.result()
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        for pool in [*idle, *(pool for _, pool in running.values())]:
            pool.shutdown()


def submit(calls: Sequence[Callable[[], Any]], executor: Any) -> list[Any]:
    """One job of a submitit executor for each call."""
    # On a cluster without accounting it would warn at every poll.
    logger = logging.getLogger("submitit")
    logger.handlers, logger.propagate = [logging.NullHandler()], False
    return list(executor.submit_array(list(calls)))


def as_they_end(jobs: Sequence[Any], *, on_slurm: bool) -> Iterator[tuple[int, Any]]:
    """Each submitit job's position and result."""
    waiting, queue = dict(enumerate(jobs)), slurm.Queue()
    ended: dict[int, float] = {}
    while waiting:
        time.sleep(_SECONDS_BETWEEN_POLLS)
        for position, job in list(waiting.items()):
            # Without accounting, submitit would wait for a killed job for ever.
            if not job.done() and not (on_slurm and queue.lacks(job.job_id)):
                ended.pop(position, None)
                continue
            waited = time.monotonic() - ended.setdefault(position, time.monotonic())
            if job.paths.result_pickle.exists() or not on_slurm or waited >= _SECONDS_OF_GRACE:
                yield position, _result(waiting.pop(position))


def _result(job: Any) -> Any:
    if job.paths.result_pickle.exists() and job.exception() is None:
        return job.results()[0]
    return Lost(f"its worker died, as at a limit on time or memory (see {job.paths.stderr})")


def _unpickled_call(pickled: bytes) -> Any:
    return pickle.loads(pickled)()


def _new_worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_parent)


def _serve_parent() -> None:
    """The parent answers Ctrl-C. If it is killed, its workers would wait for it for ever."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
