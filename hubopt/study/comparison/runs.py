"""What a comparison takes from a result file."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.formats.result_json import RESULT_FILE
from hubopt.model import checks
from hubopt.model.best_known import BestKnown
from hubopt.model.checks import Floats
from hubopt.model.settings import with_defaults
from hubopt.study.folders import Job, open_job
from hubopt.study.spelling import Keys, dotted, typed

FIGURES = ("value", "max_time", "litres")
EFFORTS = ("seconds", "evaluations")
# The settings whose sensitivity is shown.
PARAMETERS = ("p", "credibility", "discount", "deadline", "opening_cost", "handling_hours", "p_max")
NO_LEVELS = ("any", "instance", "null")


@dataclass(frozen=True, eq=False)
class RunRecord:
    """`figures` is empty without a design. `history` has rows of EFFORTS and then FIGURES.

    Under `pareto`, the last column of `front` and of `history` is the second objective, which may be money.
    """

    folder: Path
    instance: str
    fingerprint: str
    settings: Keys
    algorithm: str
    config: Keys
    stop: Keys
    seed: int
    status: str
    stopped_by: str
    seconds: float
    evaluations: int
    figures: dict[str, float]
    front: Floats
    history: Floats
    best_known: BestKnown | None

    def effort_to(self, target: float) -> dict[str, float] | None:
        """The seconds and evaluations after which its value was first this low."""
        if self.figures.get("value", math.inf) > target:
            return None
        reached = self.history[self.history[:, len(EFFORTS)] <= target]
        spent = reached[0].tolist() if len(reached) else [self.seconds, self.evaluations]
        return dict(zip(EFFORTS, spent, strict=False))


def load_runs(folders: Iterable[Path]) -> tuple[list[Job], list[RunRecord]]:
    """Every job, and the runs among them. An evaluation of a given design is no run."""
    jobs, runs = [], []
    for folder in folders:
        job, result = open_job(folder)
        if result and result.get("algorithm") is None:
            job = Job(folder, "finished")
        elif result:
            try:
                runs.append(_record(folder, result))
            except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else error
                job = Job(folder, "damaged", f"{folder / RESULT_FILE}: {cause}")
        jobs.append(job)
    return jobs, runs


def _record(folder: Path, result: dict[str, Any]) -> RunRecord:
    points = [
        [_amount(point, "max_time"), _amount(point, "front_value" if "front_value" in point else "litres")]
        for point in result.get("front") or ()
    ]
    front, figures = np.reshape(points, (-1, 2)), {}
    if result["status"] in ("optimal", "feasible"):
        if result["settings"]["objective"] != "pareto":
            figures = {name: _amount(result, name) for name in FIGURES}
            figures |= {"hubs": len(result["hubs"])} if result["settings"].get("p") == "any" else {}
        elif not points:
            raise KeyError("front")
        else:
            figures = {name: min(_amount(point, name) for point in result["front"]) for name in FIGURES[1:]}
    steps = [[step.get(name, math.nan) for name in (*EFFORTS, *FIGURES)] for step in result["history"]]
    settings = with_defaults(result["settings"])
    settings |= {
        name: _amount(settings, name) for name in PARAMETERS if typed(settings[name]) not in NO_LEVELS
    }
    start = {"start": result["start"]["hubs"]} if result.get("start") else {}
    return RunRecord(
        folder=folder,
        instance=str(result["instance"]["name"]),
        fingerprint=str(result["instance"]["sha256"]),
        settings=dotted(settings),
        algorithm=str(result.get("label") or result["algorithm"]),
        config=dotted(result["config"] | start),
        stop=dotted({f"stop.{name}": limit for name, limit in result["stop"].items() if limit is not None}),
        seed=checks.whole("seed", result["seed"]),
        status=result["status"],
        stopped_by=str(result["stopped_by"]),
        seconds=_amount(result, "seconds"),
        evaluations=checks.whole("evaluations", result["evaluations"]),
        figures=figures,
        front=front,
        history=np.array(steps, dtype=float).reshape(-1, len(EFFORTS) + len(FIGURES)),
        best_known=_best_known(result["best_known"]) if result.get("best_known") else None,
    )


def _best_known(known: Mapping[str, Any]) -> BestKnown:
    proved = checks.flag("proved", known["proved"])
    return BestKnown(_amount(known, "value"), proved, str(known["source"]), _amount(known, "precision"))


def _amount(content: Mapping[str, Any], key: str) -> float:
    return checks.number(key, content[key], maximum=np.finfo(float).max)
