"""task=tune"""

import sys
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from hubopt.cli.arguments import for_shell
from hubopt.cli.request import Request
from hubopt.cli.trial_runner import trial_runner
from hubopt.cli.tuning_plan import build_plan, entry_keys
from hubopt.formats.atomic import write_text
from hubopt.formats.table_writer import as_text
from hubopt.model.checks import counted
from hubopt.model.summary import printable
from hubopt.search.problem import HubProblem
from hubopt.study.spelling import dotted, spelt
from hubopt.study.tuning.outputs import caveats, verdict, write_tuning
from hubopt.study.tuning.plan import Plan
from hubopt.study.tuning.tables import confirmation_table, effects_table
from hubopt.study.tuning.taguchi import Tuning, tune


def run(request: Request) -> None:
    plan, reason = build_plan(request)
    plan.check()
    _show("Tuning", _outline(plan))
    response = "MOCV" if plan.objective == "pareto" else "the value over the best on its problem"
    _show("Response", f"{response}, under objective {plan.objective} ({reason})")
    _show("Files", f"{request.folder} (to resume, repeat the command with this as hydra.run.dir)")
    with (
        _Progress(bar=sys.stderr.isatty() and not request.in_sweep) as progress,
        chdir(request.search_folder),
    ):
        tuning = tune(plan, request.folder, trial_runner(request), progress)
    preset = _write_preset(request.folder, tuning)
    write_tuning(request.folder, tuning)
    print(f"\n{as_text(effects_table(tuning))}\n\n{as_text(confirmation_table(tuning))}\n")
    _show("Chosen", spelt(tuning.levels))
    _show("Confirmed", verdict(tuning))
    for note in caveats(tuning):
        _show("Note", note)
    problem = [key for key in request.overrides if key.lstrip("+~").startswith(("problem", "stop."))]
    if isinstance(request.section("tuning")["problems"], list):
        first = entry_keys(request, "problems")[0]
        problem = [key for key in problem if key.partition("=")[0].removeprefix("problem.") not in first]
        problem += [f"problem.{key}={value}" for key, value in dotted(first)]
    if not request.sets("problem.objective"):
        problem.append(f"problem.objective={plan.objective}")
    _show("Use", for_shell(["hubopt", "--config-dir", str(request.folder), f"algorithm={preset}", *problem]))


def _show(label: str, text: str) -> None:
    print(f"{label:<12}{printable(text)}", flush=True)


def _outline(plan: Plan) -> str:
    def listed(problems: Sequence[HubProblem]) -> str:
        names = [f"{problem.instance.name} p={problem.settings.p}" for problem in problems]
        return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more"

    factors = counted(len(plan.factors), "factor")
    return (
        f"{plan.algorithm}: {factors} in an L{len(plan.rows)}, on {listed(plan.problems)}, "
        f"{counted(len(plan.seeds), 'seed')} each"
    ) + f"; held out: {listed(plan.holdout)}" * bool(plan.holdout)


def _write_preset(folder: Path, tuning: Tuning) -> str:
    """An option of the group `algorithm`. The plugin's own comes first, for the keys that it gains later."""
    name = tuning.plan.algorithm
    config = {"defaults": [name, "_self_"], "name": name, **tuning.plan.config, **tuning.levels}
    header = (
        f"# format: hubopt-algorithm, version: 1\n# Tuned for problem.objective={tuning.plan.objective}.\n"
    )
    write_text(folder / "algorithm" / f"{name}_tuned.yaml", header + OmegaConf.to_yaml(config))
    return f"{name}_tuned"


class _Progress:
    """A line for each stage, and on a terminal a bar."""

    def __init__(self, *, bar: bool) -> None:
        self._wants_bar, self._stage = bar, ""
        self._bar: Any = None

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage:
            self.__exit__()
            self._stage = stage
            _show("Trials", f"{stage}: {total - done} to run" + f", {done} done before" * bool(done))
            if self._wants_bar:
                from tqdm import tqdm

                self._bar = tqdm(total=total, initial=done, leave=False, unit="trial")
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
