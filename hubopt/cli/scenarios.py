"""The page that ends a sweep over the settings of one network."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hubopt.cli import messages
from hubopt.cli.problems import build_instance, build_problem
from hubopt.cli.saving import save
from hubopt.cli.sweep_folder import SCENARIOS_FILE
from hubopt.errors import HubOptError, InputError
from hubopt.formats.atomic import write_text
from hubopt.formats.job_json import read_job
from hubopt.formats.result_json import changed_settings
from hubopt.model.result import Result
from hubopt.model.settings import fingerprint_under, with_defaults
from hubopt.model.summary import printable
from hubopt.search.problem import HubProblem
from hubopt.solving import evaluate
from hubopt.study.folders import STATUSES, Job, open_job
from hubopt.study.spelling import dotted

_COPIED = ("status", "reason", "bound", "algorithm", "notes")


class _Run(NamedTuple):
    folder: Path
    stored: dict[str, Any]


def publish_scenarios(config: DictConfig, root: Path, jobs: Sequence[Job]) -> None:
    """The results are on disk already, so a page that fails costs only itself."""
    if config.get("report") is False:
        return
    try:
        if page := _page(config, root, jobs):
            path = save(root / SCENARIOS_FILE, lambda path: write_text(path, page))
            print(printable(f"The scenarios side by side: {path}"), flush=True)
    except Exception as error:
        messages.say(f"warning: {SCENARIOS_FILE} was not written: {messages.explain(error) or repr(error)}")


def _page(config: DictConfig, root: Path, jobs: Sequence[Job]) -> str | None:
    best: dict[Any, _Run] = {}
    counts, networks = Counter[Any](), defaultdict(set)
    for job in jobs:
        if job.ending == "damaged" or not (stored := open_job(job.folder)[1]):
            continue
        run, settings = _Run(job.folder, stored), with_defaults(stored["settings"])
        # A network has two hashes: with its opening costs and without.
        networks[settings["opening_cost"] == "instance"].add(stored["instance"]["sha256"])
        key = dotted(settings)
        best[key], counts[key] = min(best.get(key, run), run, key=_rank), counts[key] + 1
    if len(best) < 2 or any(len(hashes) > 1 for hashes in networks.values()):
        return None
    # Only such sweeps wait for matplotlib to load.
    from hubopt.report.scenarios.page import scenarios_page
    from hubopt.report.scenarios.scenario import Scenario

    shared = cache(lambda: build_instance(_problem_keys(config)))
    colours: dict[int, str] = {}
    scenarios = [
        Scenario.of(
            _result(run, _problem(run, shared)), swept, colours, counts[key], _below(root, run.folder)
        )
        for (key, run), swept in zip(best.items(), _swept(list(best.values())), strict=True)
    ]
    return scenarios_page(scenarios, list(_failures(jobs)))


def _failures(jobs: Sequence[Job]) -> Iterator[str]:
    overrides = [_overrides(job.folder) for job in jobs]
    common = set(overrides[0]).intersection(*overrides)
    for job, items in zip(jobs, overrides, strict=True):
        if job.ending not in (*STATUSES, "finished"):
            yield f"{' '.join(item for item in items if item not in common)}: {job.cause or job.ending}"


def _rank(run: _Run) -> tuple[Any, ...]:
    """A feasible design, a proof, the value (of a front, its knee's), and then the money."""
    stored = run.stored
    value = (
        stored["value"] if stored["value"] is not None else sum(stored["terms"].values()) or stored["litres"]
    )
    status = STATUSES.index(stored["status"])
    return status, value or 0, sum(stored.get("money", {}).values())


def _swept(runs: Sequence[_Run]) -> list[dict[str, Any]]:
    """The settings that differ, without those that only follow the ones on the command line."""
    flat = [_flat_settings(run) for run in runs]
    keys = dict.fromkeys(key for settings in flat for key in settings)
    differing = [key for key in keys if any(settings.get(key) != flat[0].get(key) for settings in flat)]
    typed = [
        item.lstrip("+").partition("=")[0].removeprefix("problem.") for item in _overrides(runs[0].folder)
    ]
    named = [key for key in dict.fromkeys(typed) if key in differing]
    if len({repr([settings.get(key) for key in named]) for settings in flat}) < len(flat):
        named = differing
    return [{key: settings.get(key) for key in named} for settings in flat]


def _flat_settings(run: _Run) -> dict[str, Any]:
    settings = with_defaults(run.stored["settings"])
    return {"extras": list(settings["extras"])} | dict(_flattened(settings))


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", list(value) if isinstance(value, tuple) else value


def _overrides(folder: Path) -> list[str]:
    with suppress(HubOptError, OSError):
        return list(map(str, read_job(folder).get("overrides") or ()))
    return [str(folder)]


def _problem(run: _Run, shared: Callable[[], Any]) -> HubProblem:
    """On the network of the sweep's own config, which is read once, or else on that of the job's."""

    def fits(problem: HubProblem) -> bool:
        is_same = fingerprint_under(problem.instance, problem.settings) == run.stored["instance"]["sha256"]
        return is_same and not changed_settings(run.stored, problem.settings)

    with suppress(HubOptError, OmegaConfBaseException):
        instance, settings = shared()
        if fits(problem := HubProblem(instance, **run.stored["settings"] | {"extras": settings["extras"]})):
            return problem
    if not fits(
        problem := build_problem(_problem_keys(OmegaConf.load(run.folder / ".hydra" / "config.yaml")))
    ):
        raise InputError(f"the network's files have changed since the job in {run.folder} read them")
    return problem


def _problem_keys(config: Any) -> Any:
    return OmegaConf.to_container(config.problem, resolve=True)


def _result(run: _Run, problem: HubProblem) -> Result:
    stored, is_front = run.stored, problem.formulation.is_front
    design, start = (
        evaluate(problem, point["allocation"], deadline=point["max_time"] if is_front else None)
        if point and point["allocation"]
        else None
        for point in (stored, stored.get("start"))
    )
    facts = {key: stored[key] for key in _COPIED}
    return Result(instance=problem.instance, settings=problem.settings, design=design, start=start, **facts)


def _below(root: Path, folder: Path) -> str:
    return (folder.relative_to(root) if folder.is_relative_to(root) else folder).as_posix()
