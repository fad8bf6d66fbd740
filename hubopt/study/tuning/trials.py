"""One run of a tuning, and the file that spares running it again."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hubopt.errors import HubOptError, InputError
from hubopt.formats.tuning_json import Outcome, read_trial, write_trial
from hubopt.model.instance import Instance
from hubopt.model.settings import Settings
from hubopt.search.limits import Limits
from hubopt.search.problem import HubProblem
from hubopt.solving import solve


@dataclass(frozen=True)
class Trial:
    problem: int
    instance: Instance
    settings: Settings
    algorithm: str
    config: dict[str, Any]
    seed: int
    limits: Limits

    def path(self, folder: Path) -> Path:
        """Named after its content, so that rows with the same levels share their trials."""
        digest = hashlib.sha256(json.dumps(self.config, sort_keys=True).encode()).hexdigest()
        return folder / f"{digest[:12]}-problem{self.problem}-seed{self.seed}.json"

    def record(self, folder: Path, outcome: Outcome) -> None:
        facts = {"instance": self.instance.name, "algorithm": self.algorithm, "config": self.config}
        write_trial(self.path(folder), facts | {"seed": self.seed}, outcome)

    def outcome(self, folder: Path) -> Outcome | None:
        """None unless a whole file has it."""
        try:
            return read_trial(self.path(folder))
        except InputError:
            return None


def run_trials(trials: Iterable[Trial], folder: Path, threads: int | None = None) -> None:
    """Each trial leaves its file as soon as it ends, in whichever process it runs."""
    for trial in trials:
        trial.record(folder, _run(trial, threads))


def _run(trial: Trial, threads: int | None) -> Outcome:
    try:
        problem = HubProblem(trial.instance, **vars(trial.settings))
        result = solve(
            problem,
            trial.algorithm,
            seed=trial.seed,
            config=trial.config,
            threads=threads,
            **asdict(trial.limits),
        )
    except (Exception, SystemExit) as error:
        return Outcome("failed", error=str(error) if isinstance(error, HubOptError) else repr(error))
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    front = [[point.max_time, point.front_value] for point in result.front]
    return Outcome(result.status, result.value, front, result.seconds, result.evaluations)
