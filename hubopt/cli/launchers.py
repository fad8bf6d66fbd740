"""What `hydra/launcher=` chose, and the surroundings in which its workers start."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, open_dict

from hubopt.model import checks
from hubopt.search.threads import available_threads
from hubopt.study.cores import threads_for_children

WORKERS_LOG = "workers.log"
KINDS = {"JoblibLauncher": "joblib", "LocalLauncher": "local", "SlurmLauncher": "slurm"}


@dataclass(frozen=True)
class Launcher:
    """`kind` is joblib, or submitit's local or slurm; None for any other."""

    kind: str | None
    options: dict[str, Any]

    @classmethod
    def of(cls, hydra: Any) -> Self:
        node: DictConfig = hydra.launcher
        options: Any = OmegaConf.to_container(node, resolve=True)
        return cls(KINDS.get(options.pop("_target_").rpartition(".")[2]), options)

    def share(self, threads: int | None) -> tuple[int, int]:
        """How many workers fit this machine, and the threads of each."""
        cores = available_threads()
        each = checks.whole("threads", self.options.get("cpus_per_task") or threads or 1, 1)
        workers = self.options.get("n_jobs", -1)
        if workers < 0:  # joblib counts these back from the number of cores.
            workers = max(1, (cores + 1 + workers) // each)
        elif not threads:
            each = max(1, cores // checks.whole("hydra.launcher.n_jobs", workers, 1))
        return workers, each

    def executor(self, logs: Path | None = None) -> Any:
        """The submitit executor that Hydra's launcher would build."""
        import submitit
        from hydra_plugins.hydra_submitit_launcher.config import BaseQueueConf  # type: ignore[import-untyped]

        options = {
            key if key in BaseQueueConf.__dataclass_fields__ else f"{self.kind}_{key}": value
            for key, value in self.options.items()
        }
        folder = options.pop("submitit_folder")
        retries = {key: options.pop(key) for key in list(options) if key.endswith("max_num_timeout")}
        executor = submitit.AutoExecutor(logs / "%j" if logs else folder, cluster=self.kind, **retries)
        executor.update_parameters(**options)
        return executor


def job_folder(config: DictConfig, number: int, job_id: str) -> Path:
    """Gives a job's config its number and id, after which its folder may be named."""
    with open_dict(config):
        config.hydra.job.num, config.hydra.job.id = number, job_id
    before = HydraConfig.instance().cfg
    HydraConfig.instance().set_config(config)  # For ${hydra:…}.
    try:
        return Path(config.hydra.sweep.dir, str(config.hydra.sweep.subdir))
    finally:
        HydraConfig.instance().cfg = before
        OmegaConf.set_readonly(config.hydra, False)


@contextmanager
def starting_workers(folder: Path, threads: int) -> Iterator[None]:
    """Workers get so many threads, and their last words on Ctrl-C or a crash go to a file."""
    folder.mkdir(parents=True, exist_ok=True)
    with (
        threads_for_children(threads),
        (folder / WORKERS_LOG).open("ab") as log,
        os.fdopen(os.dup(2), "w", 1, sys.stderr.encoding, sys.stderr.errors) as terminal,
        redirect_stderr(terminal),
    ):
        os.dup2(log.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(terminal.fileno(), 2)


def launcher_failure(error: Exception, folder: Path) -> str:
    cause = " ".join(str(error).strip().splitlines()[:2]).strip()
    return f"the launcher stopped: {cause or type(error).__name__} (its logs are in {folder})"
