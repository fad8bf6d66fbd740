"""Keeping a sweep going when a job fails, and reporting on it afterwards."""

import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from hydra.experimental.callback import Callback
from omegaconf import DictConfig, read_write

from hubopt.cli import messages
from hubopt.cli.launchers import Launcher, launcher_failure, starting_workers
from hubopt.cli.optimising import directions
from hubopt.errors import HubOptError
from hubopt.formats.job_json import JOB_FILE, write_job
from hubopt.model.summary import printable
from hubopt.study.comparison.runs import load_runs
from hubopt.study.folders import Job, job_folders, tally

_LISTED_CAUSES = 3


@contextmanager
def recording_failure(folder: Path, overrides: list[str]) -> Iterator[None]:
    """Wraps each job, also in a worker."""
    write_job(folder, "unfinished", overrides)
    try:
        yield
    except (Exception, SystemExit) as error:
        explained = messages.explain(error) if isinstance(error, Exception) else None
        cause = explained or f"{type(error).__name__}: {error}"
        write_job(folder, "failed", overrides, error=cause, traceback=traceback.format_exc())
        print(printable(f"{' '.join(overrides)}: failed: {cause}"), flush=True)
    else:
        write_job(folder, "finished", overrides)


@dataclass
class _Sweep:
    folder: Path
    compare: bool
    earlier: set[tuple[Path, int]]

    def folders(self) -> list[Path]:
        """Without those that an earlier sweep left in the same folder."""
        ours = {folder for folder, _ in _stamps(self.folder) - self.earlier}
        return [folder for folder in job_folders(self.folder) if folder in ours]


class SweepStart(Callback):
    """Named in config.yaml. Hydra has no other way to tell that a sweep begins, or where."""

    sweep: ClassVar[_Sweep | None] = None
    surroundings: ClassVar[ExitStack] = ExitStack()

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        folder, launcher = Path(config.hydra.sweep.dir), Launcher.of(config.hydra)
        SweepStart.sweep = _Sweep(folder, config.compare is True, _stamps(folder))
        if "direction" in config.hydra.sweeper:
            config.hydra.sweeper.direction = directions(config, config.hydra.sweeper)
        if launcher.kind is None:
            return
        workers, threads = launcher.share(config.threads)
        self.surroundings.enter_context(starting_workers(folder, threads))
        with read_write(config.hydra):
            if launcher.kind == "joblib":
                config.hydra.launcher.n_jobs = workers
            elif launcher.kind == "local" and config.hydra.sweeper.get("max_batch_size", 0) is None:
                config.hydra.sweeper.max_batch_size = workers  # It starts a whole batch at once.


@contextmanager
def concluding() -> Iterator[None]:
    """Wraps Hydra. After a sweep it counts the jobs, compares them if asked to, and fails if one did."""
    jobs: list[Job] = []
    try:
        with SweepStart.surroundings:
            yield
    except Exception as error:
        if SweepStart.sweep is None or messages.explain(error):
            raise
        raise HubOptError(launcher_failure(error, SweepStart.sweep.folder)) from error
    finally:
        if (sweep := SweepStart.sweep) and (folders := sweep.folders()):
            jobs, runs = load_runs(folders)
            print(printable(f"{tally(jobs)}; in {sweep.folder}"), flush=True)
    if sweep and sweep.compare and any(job.ending != "failed" for job in jobs):
        from hubopt.cli.compare import publish_comparison
        from hubopt.study.comparison.outputs import compare

        publish_comparison(compare(jobs, runs), sweep.folder / "comparison")
    if failed := [job for job in jobs if job.ending in ("failed", "damaged")]:
        raise HubOptError(_failures(failed))


def _stamps(root: Path) -> set[tuple[Path, int]]:
    paths = (folder / JOB_FILE for folder in job_folders(root))
    return {(path.parent, path.stat().st_mtime_ns) for path in paths if path.exists()}


def _failures(failed: list[Job]) -> str:
    first = {job.cause: job.folder for job in reversed(failed)}
    lines = [
        f"  {cause} ({first[cause] / JOB_FILE}{f' and {count - 1} more' * (count > 1)})"
        for cause, count in Counter(job.cause for job in failed).most_common(_LISTED_CAUSES)
    ]
    return "\n".join([f"{len(failed)} job(s) failed:", *lines])
