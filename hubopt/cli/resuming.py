"""Which jobs of a sweep a folder has already."""

import dataclasses
import json
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from hubopt import registry
from hubopt.cli.designs import given_design
from hubopt.cli.problems import build_problem
from hubopt.cli.request import Request
from hubopt.errors import HubOptError
from hubopt.formats.job_json import JOB_FILE, read_job
from hubopt.formats.result_json import plain, result_content
from hubopt.model.result import Result
from hubopt.model.settings import with_defaults
from hubopt.search.limits import Limits
from hubopt.solving import evaluate
from hubopt.study.folders import STATUSES, open_job
from hubopt.study.spelling import dotted

_WITHOUT_BEARING = ("resume", "compare", "optima", "within", "threads", "report")


class Earlier:
    """A search is known by what its result says of it, so a file may be renamed but not changed.

    Any other job is known by its overrides.
    """

    def __init__(self, folders: Iterable[Path]) -> None:
        self.incomplete: list[Path] = []
        self._finished: dict[Hashable, list[Path]] = defaultdict(list)
        self._problems: dict[str, dict[str, Any]] = {}
        for folder in folders:
            job, result = open_job(folder)
            if job.ending not in (*STATUSES, "finished"):
                self.incomplete.append(folder)
            elif result and result.get("algorithm"):
                with suppress(AttributeError, KeyError, TypeError):
                    self._finished[_search(result)].append(folder)
            elif (folder / JOB_FILE).exists():
                self._finished[_overrides_in(folder)].append(folder)

    def take_finished(self, request: Request) -> Path | None:
        """The folder that has this job. Each is given out once."""
        try:
            key = self._asked(request) if request.config["task"] == "solve" else _bearing(request.overrides)
        except (HubOptError, KeyError, OSError):  # The job will fail too, and say why.
            return None
        return self._finished[key].pop(0) if self._finished[key] else None

    def take_begun(self, request: Request) -> Path | None:
        """The folder of a tuning, which goes on from the trials there."""
        for folder in self.incomplete if request.config.get("task") == "tune" else ():
            with suppress(HubOptError):
                if _overrides_in(folder) == _bearing(request.overrides):
                    self.incomplete.remove(folder)
                    return folder
        return None

    def _asked(self, request: Request) -> Hashable:
        config = request.section("algorithm")
        spec = registry.find_algorithm(config.pop("name"))
        return _search(
            self._problem(request)
            | {"algorithm": spec.name, "label": request.label, "seed": request.config["seed"]}
            | {"config": plain(spec.config | config)}
            | {"stop": dataclasses.asdict(Limits.checked(*map(request.section("stop").get, vars(Limits()))))}
        )

    def _problem(self, request: Request) -> dict[str, Any]:
        """What a result would say of the problem and the starting design."""
        key = json.dumps([request.config[name] for name in ("problem", "design", "point")], default=repr)
        if key not in self._problems:
            problem, (design, _) = build_problem(request.section("problem")), given_design(request)
            start = evaluate(problem, design) if design else None
            self._problems[key] = result_content(
                Result(status="unknown", instance=problem.instance, settings=problem.settings, start=start)
            )
        return self._problems[key]


def _search(result: dict[str, Any]) -> Hashable:
    facts = {key: result[key] for key in ("algorithm", "config", "seed", "stop")}
    facts["label"] = result.get("label") or result["algorithm"]
    facts["instance"] = result["instance"]["sha256"]
    facts["settings"] = with_defaults(result["settings"])
    facts["start"] = result["start"]["allocation"] if result.get("start") else None
    return dotted(facts)


def _overrides_in(folder: Path) -> Hashable:
    return _bearing(map(str, read_job(folder).get("overrides") or ()))


def _bearing(overrides: Iterable[str]) -> Hashable:
    return frozenset(item for item in overrides if item.lstrip("+").partition("=")[0] not in _WITHOUT_BEARING)
