"""A sweep from its start to its report. It keeps going when a job fails."""

import traceback
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf

from hubopt.cli import messages, sweep_folder
from hubopt.cli.compare import publish_comparison, targets
from hubopt.cli.launchers import launcher_failure
from hubopt.cli.optimising import directions
from hubopt.cli.scenarios import publish_scenarios
from hubopt.errors import HubOptError, InputError
from hubopt.formats.job_json import JOB_FILE, write_job
from hubopt.model import checks
from hubopt.model.checks import counted
from hubopt.model.summary import printable
from hubopt.study.comparison.outputs import compare
from hubopt.study.comparison.runs import load_runs
from hubopt.study.folders import Job, holds_job, job_folders, tally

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
        record_failure(folder, overrides, cause, traceback=traceback.format_exc())
    else:
        write_job(folder, "finished", overrides)


def record_failure(folder: Path, overrides: list[str], cause: str, **details: str) -> None:
    write_job(folder, "failed", overrides, error=cause, **details)
    print(printable(f"{' '.join(overrides)}: failed: {cause}"), flush=True)


@dataclass
class Sweep:
    """`others` are the jobs in its folder that are not its own. It is None until the sweep has begun."""

    config: DictConfig
    folder: Path
    resume: bool
    others: set[Path] | None = None
    held: ExitStack = field(default_factory=ExitStack)

    @classmethod
    def of(cls, config: DictConfig) -> Self:
        folder, resume = Path(config.hydra.sweep.dir), checks.flag("resume", config.get("resume", False))
        templates: Any = OmegaConf.to_container(config.hydra)
        template = str(templates["sweep"]["dir"]).replace("${hydra.run.dir}", str(templates["run"]["dir"]))
        if resume and "${now:" in template and not folder.exists():
            raise InputError("resume=true needs hydra.sweep.dir=, the folder of the sweep to go on with")
        targets(config)  # A fault in them would otherwise show only when all jobs have run.
        return cls(config, folder, resume)

    def claim(self) -> None:
        self.held.enter_context(sweep_folder.claimed(self.folder))

    def start_afresh(self, folders: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
        """Sets an earlier sweep aside, and any run in the folders that this one will write to."""
        self.claim()
        jobs = list(dict.fromkeys([*sweep_folder.earlier_jobs(self.folder), *filter(holds_job, folders)]))
        if jobs:
            what = f"{counted(len(jobs), 'earlier job')}, which resume=true would have used,"
            sweep_folder.set_aside(self.folder, sweep_folder.whole_sweep(self.folder, jobs), what, inputs)
        self.begin()

    def begin(self, kept: Iterable[Path] = ()) -> None:
        self.others = set(job_folders(self.folder)) - set(kept)
        OmegaConf.save(self.config, self.folder / sweep_folder.SWEEP_FILE)


class SweepStart(Callback):
    """Named in config.yaml. Hydra has no other way to tell that a sweep begins, or where."""

    sweep: ClassVar[Sweep | None] = None

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        with messages.exiting_on_error():  # Hydra would make a warning of an error.
            sweep = SweepStart.sweep = Sweep.of(config)
            if config.hydra.sweeper._target_.endswith(".BasicSweeper"):
                return
            if sweep.resume:
                raise InputError(
                    "resume=true needs the basic sweeper; Optuna resumes from hydra.sweeper.storage"
                )
            if "direction" in config.hydra.sweeper:
                config.hydra.sweeper.direction = directions(config, config.hydra.sweeper)
            sweep.start_afresh(sweep.folder.glob("[0-9]*"))


@contextmanager
def concluding() -> Iterator[None]:
    """Wraps Hydra. After a sweep it counts the jobs, compares them if asked to, and fails if one did."""
    jobs: list[Job] = []
    try:
        yield
    except Exception as error:
        if SweepStart.sweep is None or messages.explain(error):
            raise
        raise HubOptError(launcher_failure(error, SweepStart.sweep.folder)) from error
    finally:
        if sweep := SweepStart.sweep:
            sweep.held.close()
        if sweep and sweep.others is not None:
            folders = [path for path in job_folders(sweep.folder) if sweep.resume or path not in sweep.others]
            compared, runs = load_runs(folders)
            jobs = [job for job in compared if job.folder not in sweep.others]
            print(printable(f"{tally(jobs)}; in {sweep.folder}"), flush=True)
    if sweep and sweep.config.compare is True and any(job.ending != "failed" for job in jobs):
        publish_comparison(compare(compared, runs, *targets(sweep.config)), sweep.folder / "comparison")
    if sweep:
        publish_scenarios(sweep.config, sweep.folder, jobs)
    if failed := [job for job in jobs if job.ending in ("failed", "damaged")]:
        raise HubOptError(_failures(failed))


def _failures(failed: list[Job]) -> str:
    first = {job.cause: job.folder for job in reversed(failed)}
    lines = [
        f"  {cause} ({first[cause] / JOB_FILE}{f' and {count - 1} more' * (count > 1)})"
        for cause, count in Counter(job.cause for job in failed).most_common(_LISTED_CAUSES)
    ]
    return "\n".join([f"{counted(len(failed), 'job')} failed:", *lines])
