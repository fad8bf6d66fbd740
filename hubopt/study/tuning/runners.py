"""Where trials run: in this process, in local processes, or as submitit jobs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from hubopt.errors import HubOptError
from hubopt.formats.tuning_json import Outcome
from hubopt.study import workers
from hubopt.study.tuning.trials import Trial, run_trials

# Runs the trials into a folder, and yields how many more are done as it learns of them.
Runner = Callable[[Sequence[Trial], Path], Iterator[int]]


def in_this_process(trials: Sequence[Trial], folder: Path, threads: int | None = None) -> Iterator[int]:
    for trial in trials:
        run_trials([trial], folder, threads)
        yield 1


def in_processes(trials: Sequence[Trial], folder: Path, count: int) -> Iterator[int]:
    calls = [partial(run_trials, [trial], folder) for trial in trials]
    for position, result in workers.in_processes(calls, count):
        if isinstance(result, workers.Lost):
            trials[position].record(folder, Outcome("failed", error=result.cause))
        yield 1


def as_jobs(trials: Sequence[Trial], folder: Path, executor: Any, most: int) -> Iterator[int]:
    """Deal the trials out to at most so many jobs of a submitit executor."""
    count = min(most, len(trials))
    shares = [trials[first::count] for first in range(count)]
    jobs = workers.submit([partial(run_trials, share, folder.resolve()) for share in shares], executor)
    waiting, causes = dict(enumerate(jobs)), []
    try:
        for position, result in workers.as_they_end(jobs, on_slurm=executor.cluster == "slurm"):
            del waiting[position]
            if isinstance(result, workers.Lost):
                causes.append(result.cause)
            yield len(shares[position])
    finally:
        for job in waiting.values():
            job.cancel(check=False)
    if causes:  # Reported only now, so that a job that died does not cost the others.
        raise HubOptError(f"a job of trials was lost: {causes[0]}. Repeat the command to resume")
