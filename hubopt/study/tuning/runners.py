"""Where trials run: in this process, in local processes, or as submitit jobs."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from hubopt.study.tuning.trials import Trial, run_trials

# Runs the trials into a folder, and yields how many more are done as it learns of them.
Runner = Callable[[Sequence[Trial], Path], Iterator[int]]

_SECONDS_BETWEEN_POLLS = 0.5


def in_this_process(trials: Sequence[Trial], folder: Path, threads: int | None = None) -> Iterator[int]:
    for trial in trials:
        run_trials([trial], folder, threads)
        yield 1


def in_processes(trials: Sequence[Trial], folder: Path, workers: int) -> Iterator[int]:
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(workers, len(trials)), context, _serve_parent) as pool:
        try:
            for future in as_completed([pool.submit(run_trials, [trial], folder) for trial in trials]):
                future.result()
                yield 1
        except BaseException:
            # The pool would first finish every trial.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def as_jobs(trials: Sequence[Trial], folder: Path, executor: Any, most: int) -> Iterator[int]:
    """Deal the trials out to at most so many jobs of a submitit executor."""
    count = min(most, len(trials))
    shares = [trials[first::count] for first in range(count)]
    jobs = executor.map_array(run_trials, shares, [folder.resolve()] * count)
    waiting = dict(enumerate(jobs))
    try:
        while waiting:
            time.sleep(_SECONDS_BETWEEN_POLLS)
            for number in [number for number, job in waiting.items() if job.done()]:
                del waiting[number]
                yield len(shares[number])
    finally:
        for job in waiting.values():
            job.cancel(check=False)
    for job in jobs:
        job.result()  # A job that died is reported only now, so that it does not cost the others.


def _serve_parent() -> None:
    """The parent answers Ctrl-C. If it is killed, its workers would wait for it for ever."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
