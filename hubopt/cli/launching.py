"""Hydra's joblib and submitit launchers, made to go on when a worker dies."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.singleton import Singleton
from hydra.core.utils import JobReturn, JobStatus, configure_log, filter_overrides, run_job, setup_globals
from hydra.plugins import launcher
from hydra.types import HydraContext, TaskFunction
from omegaconf import DictConfig

from hubopt.cli import messages, sweep_folder
from hubopt.cli.launchers import Launcher, job_folder, starting_workers
from hubopt.cli.optimising import directions, job_values
from hubopt.cli.sweep import record_failure
from hubopt.study import slurm, workers
from hubopt.study.folders import open_job

_log = logging.getLogger(__name__.replace("hubopt", "hydra", 1))  # Its lines look like any launcher's.


@dataclass
class _Call:
    """One job, as it travels to its worker."""

    context: HydraContext
    task: TaskFunction
    config: DictConfig
    state: Any
    overrides: list[str]
    number: int
    on_submitit: bool

    def __call__(self) -> Any:
        Singleton.set_state(self.state)
        setup_globals()
        config, job_id = self.compose(), str(self.number)
        if self.on_submitit:
            import submitit

            job_id = submitit.JobEnvironment().job_id
        job_folder(config, self.number, job_id)
        return run_job(self.task, config, "hydra.sweep.dir", "hydra.sweep.subdir", self.context).return_value

    def compose(self) -> DictConfig:
        return self.context.config_loader.load_sweep_config(self.config, self.overrides)

    def checkpoint(self) -> Any:
        """Lets submitit queue the job again after a preemption or a timeout."""
        import submitit

        return submitit.helpers.DelayedSubmission(self)


class Workers(launcher.Launcher):
    def __init__(self, **_: Any) -> None:
        """`Launcher.of` reads the options."""

    def setup(self, *, hydra_context: HydraContext, task_function: TaskFunction, config: DictConfig) -> None:
        self._context, self._task, self._config = hydra_context, task_function, config
        self._launcher, self._root = Launcher.of(config.hydra), Path(config.hydra.sweep.dir)

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[JobReturn]:
        config, kind, state = self._config, self._launcher.kind, Singleton.get_state()
        configure_log(config.hydra.hydra_logging, config.hydra.verbose)
        calls = [
            _Call(self._context, self._task, config, state, list(overrides), number, kind != "joblib")
            for number, overrides in enumerate(job_overrides, start=initial_job_idx)
        ]
        for call in calls:
            _log.info(f"\t#{call.number} : {' '.join(filter_overrides(call.overrides))}")
        count, threads = self._launcher.share(config.threads)
        returns = [JobReturn(status=JobStatus.COMPLETED) for _ in calls]
        with starting_workers(self._root, threads):
            for position, job_id, result in self._ending(calls, count):
                if isinstance(result, workers.Lost):
                    result = self._lose(calls[position], job_id, result.cause)
                returns[position].return_value = result
        return returns

    def _ending(self, calls: list[_Call], count: int) -> Iterator[tuple[int, str, Any]]:
        if self._launcher.kind == "joblib":
            for position, result in workers.in_processes(calls, count):
                yield position, str(calls[position].number), result
            return
        if "mode" in self._config.hydra.sweep:
            self._root.chmod(int(str(self._config.hydra.sweep.mode), 8))
        size = (
            len(calls) if self._launcher.kind == "slurm" else count
        )  # Locally, a whole array starts at once.
        for first in range(0, len(calls), size):
            for position, job_id, result in self._submitted(calls[first : first + size]):
                yield first + position, job_id, result

    def _submitted(self, calls: list[_Call]) -> Iterator[tuple[int, str, Any]]:
        on_slurm = self._launcher.kind == "slurm"
        jobs = workers.submit(calls, self._launcher.executor())
        arrays = slurm.arrays_of(job.job_id for job in jobs)
        try:
            if on_slurm:
                sweep_folder.note_slurm_jobs(self._root, arrays)
            for position, result in workers.as_they_end(jobs, on_slurm=on_slurm):
                yield position, jobs[position].job_id, result
        except BaseException:
            if on_slurm:
                messages.say(f"the Slurm jobs go on; to stop them: scancel {' '.join(arrays)}")
            for job in () if on_slurm else jobs:
                job.cancel(check=False)
            raise

    def _lose(self, call: _Call, job_id: str, cause: str) -> Any:
        config = call.compose()
        folder = job_folder(config, call.number, job_id)
        if open_job(folder)[0].ending in ("unstarted", "unfinished", "damaged"):
            record_failure(folder, list(filter_overrides(call.overrides)), cause)
        return job_values(None, directions(config, config.hydra.sweeper))
