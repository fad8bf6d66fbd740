"""Hydra's basic sweeper, made to plan all its jobs and their folders before it starts one."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.plugins import Plugins
from hydra.plugins.sweeper import Sweeper
from hydra.types import HydraContext, TaskFunction
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hubopt import registry
from hubopt.cli import messages, sweep_folder
from hubopt.cli.arguments import quoted
from hubopt.cli.launchers import Launcher, job_folder
from hubopt.cli.request import Request
from hubopt.cli.sweep import Sweep, SweepStart
from hubopt.errors import InputError
from hubopt.formats.job_json import write_job
from hubopt.hookspecs import AlgorithmSpec
from hubopt.model import checks
from hubopt.model.checks import counted
from hubopt.study.folders import holds_job, job_folders


@dataclass
class _Job:
    request: Request
    folder: Path | None = None


class Grid(Sweeper):
    config: DictConfig

    def __init__(self, max_batch_size: int | None, params: Mapping[str, Any] | None = None) -> None:
        self._batch_size = (
            None if max_batch_size in (None, -1) else checks.whole("max_batch_size", max_batch_size, 1)
        )
        self._params = [f"{key}={values}" for key, values in (params or {}).items()]
        self._composed: dict[tuple[str, ...], DictConfig] = {}

    def setup(self, *, hydra_context: HydraContext, task_function: TaskFunction, config: DictConfig) -> None:
        self.config, self._loader = config, hydra_context.config_loader
        self._launcher = Plugins.instance().instantiate_launcher(hydra_context, task_function, config)

    def sweep(self, arguments: list[str]) -> None:
        sweep = SweepStart.sweep = SweepStart.sweep or Sweep.of(self.config)
        parser = OverridesParser.create(config_loader=self._loader)
        (grid,) = BasicSweeper.split_arguments(parser.parse_overrides([*self._params, *arguments]), None)
        jobs = [_Job(self._request(overrides)) for overrides in self._fitted_to_algorithms(grid)]
        jobs = self._lacking(sweep, jobs) if sweep.resume else self._all(sweep, jobs)
        for job in jobs:
            if job.folder and not holds_job(job.folder):
                write_job(job.folder, "unstarted", job.request.overrides)
        lines = [
            job.request.overrides
            + ([f"hydra.sweep.subdir={quoted(_below(sweep.folder, job.folder))}"] if job.folder else [])
            for job in jobs
        ]
        size = self._batch_size or len(lines) or 1
        for first in range(0, len(lines), size):
            for result in self._launcher.launch(lines[first : first + size], initial_job_idx=first):
                _ = result.return_value  # Raises what went wrong outside a job's own task.

    def _compose(self, overrides: Sequence[str]) -> DictConfig:
        """Composing takes as long as a small job, so jobs that differ only in their seed share a config."""
        shared = tuple(item for item in overrides if not item.startswith("seed="))
        if shared not in self._composed:
            self._composed[shared] = self._loader.load_sweep_config(self.config, list(shared))
        config = self._composed[shared]
        for item in set(overrides) - set(shared):
            config.seed = OverridesParser.create().parse_override(item).value()
        return config

    def _request(self, overrides: list[str]) -> Request:
        config = self._compose(overrides)
        with suppress(OmegaConfBaseException):  # The job will fail, and say why.
            return Request.of(config, config.hydra, Path(), overrides)
        return Request({}, Path(), True, overrides)

    def _fitted_to_algorithms(self, grid: list[list[str]]) -> list[list[str]]:
        """A key under `algorithm.` goes to the algorithms that have it. Hydra refuses one that none has."""
        given = {_algorithm_key(item): item for line in grid for item in line if _algorithm_key(item)}
        if not given:
            return grid
        own = [
            self._compose([i for i in line if not _algorithm_key(i)]).get("algorithm") or {} for line in grid
        ]
        known = {key for config in own for key in config}
        installed = {key for spec in registry.specs(AlgorithmSpec) for key in spec.config}
        known |= {key for key, item in given.items() if key in installed and item.endswith("=null")}
        fitted: dict[tuple[str, ...], list[str]] = {}
        skipped: dict[str, set[str]] = {}
        for line, config in zip(grid, own, strict=True):
            foreign = [i for i in line if _algorithm_key(i) in known and _algorithm_key(i) not in config]
            for item in foreign:
                if not item.endswith("=null"):
                    skipped.setdefault(_algorithm_key(item), set()).add(str(config.get("name")))
            kept = [item for item in line if item not in foreign]
            fitted.setdefault(tuple(kept), kept)
        for key, names in skipped.items():
            messages.say(f"algorithm.{key} is left out for {', '.join(sorted(names))}: no such key there")
        return list(fitted.values())

    def _all(self, sweep: Sweep, jobs: list[_Job]) -> list[_Job]:
        for number, job in enumerate(jobs):
            job.folder = self._folder(job, number)
        _check_apart(jobs)
        designs = filter(None, (job.request.path("design") for job in jobs))
        sweep.start_afresh([job.folder for job in jobs if job.folder], set(designs))
        return jobs

    def _lacking(self, sweep: Sweep, jobs: list[_Job]) -> list[_Job]:
        from hubopt.cli.resuming import Earlier

        sweep.claim()
        root = sweep.folder
        own = sweep_folder.earlier_jobs(root)
        earlier = Earlier(job_folders(root))
        found = [earlier.take_finished(job.request) for job in jobs]
        lacking = [job for job, folder in zip(jobs, found, strict=True) if folder is None]
        for job in lacking:
            job.folder = earlier.take_begun(job.request)
        begun = [job.folder for job in lacking if job.folder]
        incomplete = [folder for folder in earlier.incomplete if folder in own]
        sweep_folder.set_aside(root, incomplete, f"{counted(len(incomplete), 'job')} that did not finish")
        numbers, displaced = count(), []
        for job in lacking:
            if job.folder is None:
                job.folder = self._free_folder(job, numbers)
                displaced += [job.folder] if job.folder and holds_job(job.folder) else []
        _check_apart([*lacking, *(_Job(job.request, at) for job, at in zip(jobs, found, strict=True))])
        sweep_folder.set_aside(root, displaced, f"{counted(len(displaced), 'job')} with other settings")
        sweep.begin(kept=[*filter(None, found), *begun])
        messages.say(
            f"{root} has {len(jobs) - len(lacking):,} of {counted(len(jobs), 'job')}; {len(lacking):,} to run"
        )
        return lacking

    def _free_folder(self, job: _Job, numbers: Iterator[int]) -> Path | None:
        """Under the next number that is free, unless the folder's name does not depend on the number."""
        folder = self._folder(job, next(numbers))
        while folder and holds_job(folder) and (other := self._folder(job, next(numbers))) != folder:
            folder = other
        return folder

    def _folder(self, job: _Job, number: int) -> Path | None:
        """None if it is named after an id that the job has yet to get."""
        hydra = self.config.hydra
        template: Any = OmegaConf.to_container(hydra.sweep)
        if template["subdir"] == "${hydra.job.num}":
            return Path(hydra.sweep.dir, str(number))
        if "job.id" in str(template["subdir"]) and Launcher.of(hydra).kind in ("local", "slurm"):
            return None
        config = self._loader.load_sweep_config(self.config, job.request.overrides)
        return job_folder(config, number, str(number))


def _algorithm_key(override: str) -> str:
    key = override.partition("=")[0].split(".")
    return key[1] if key[0] == "algorithm" and len(key) > 1 else ""


def _below(root: Path, folder: Path) -> str:
    return (folder.relative_to(root) if folder.is_relative_to(root) else folder.absolute()).as_posix()


def _check_apart(jobs: Sequence[_Job]) -> None:
    seen = set()
    for folder in filter(None, (job.folder for job in jobs)):
        if folder in seen:
            raise InputError(f"two jobs would share {folder}; add ${{hydra.job.num}} to hydra.sweep.subdir")
        seen.add(folder)
