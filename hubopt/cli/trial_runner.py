"""Sending tuning trials where `hydra/launcher=` sends the jobs of a sweep."""

import multiprocessing
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from hydra.core.hydra_config import HydraConfig

from hubopt.cli import messages
from hubopt.cli.launchers import Launcher, launcher_failure, starting_workers
from hubopt.cli.request import Request
from hubopt.errors import HubOptError
from hubopt.model import checks
from hubopt.study.tuning.runners import Runner, as_jobs, in_processes, in_this_process
from hubopt.study.tuning.trials import Trial


def trial_runner(request: Request) -> Runner:
    """In a sweep the launcher has placed the whole tuning, and its trials stay there."""
    threads = request.config["threads"]
    threads = None if threads is None else checks.whole("threads", threads, 1)
    launcher = Launcher(None, {}) if request.in_sweep else Launcher.of(HydraConfig.get())
    workers, each = launcher.share(threads)
    on_submitit = launcher.kind in ("local", "slurm")
    # A sweep's worker has its share of the cores already.
    if not on_submitit and (workers == 1 or multiprocessing.parent_process()):
        return partial(in_this_process, threads=threads)

    def run(trials: Sequence[Trial], folder: Path) -> Iterator[int]:
        try:
            with starting_workers(request.folder, each):
                if on_submitit:
                    most = launcher.options.get("array_parallelism", workers)
                    yield from as_jobs(trials, folder, launcher.executor(request.folder / ".submitit"), most)
                else:
                    yield from in_processes(trials, folder, workers)
        except Exception as error:
            raise HubOptError(messages.explain(error) or launcher_failure(error, request.folder)) from error

    return run
