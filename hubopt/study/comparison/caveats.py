"""What makes a comparison less fair or less complete than it looks."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from hubopt.model.checks import TOLERANCE, counted
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.runs import RunRecord
from hubopt.study.folders import Job
from hubopt.study.spelling import spelt

# Mean evaluations within this ratio count as the same effort.
_SAME_EFFORT = 1.05


def caveats(jobs: Sequence[Job], runs: Sequence[RunRecord], cases: Sequence[Case]) -> Iterator[str]:
    for ending, alike in grouped(jobs, lambda job: job.ending).items():
        if ending in ("failed", "damaged", "unfinished", "unstarted", "interrupted"):
            folder, _, cause = alike[0]
            example = cause if ending == "damaged" else f"{folder}{f': {cause}' if cause else ''}"
            yield f"{counted(len(alike), f'{ending} job')} left out, such as {example}"
    kept = {run for case in cases for own in case.runs.values() for run in own}
    if repeats := [run for run in runs if run not in kept]:
        yield f"{counted(len(repeats), 'run')} left out for repeating a seed, such as {repeats[0].folder}"
    for case in cases:
        if case.listed and case.best_found is not None and case.listed.is_beaten_by(case.best_found):
            run = next(run for run in case.solved if run.figures["value"] == case.best_found)
            yield f"on {case.label}, in {run.folder}: {case.listed.upset(case.best_found)}"
    everyone = contenders_of(cases)
    checks: dict[str, Callable[[Case], str | None]] = {
        "budgets differ": _unequal_budgets,
        "numbers of runs differ, and more runs give a better best": lambda case: _unequal_runs(
            case, everyone
        ),
        "some runs found no design, and the means leave them out": _missing_designs,
        "a proof is contradicted": _false_proof,
    }
    for finding, check in checks.items():
        if found := [(case, detail) for case in cases if (detail := check(case))]:
            case, detail = found[0]
            yield f"{finding}, on {len(found)} of {counted(len(cases), 'problem')}; on {case.label}: {detail}"


def _searching(case: Case) -> dict[str, list[RunRecord]]:
    """The runs that more effort could have helped."""
    runs = {
        name: [
            run for run in own if run.status not in ("optimal", "infeasible") and run.stopped_by != "target"
        ]
        for name, own in case.runs.items()
    }
    return {name: own for name, own in runs.items() if own}


def _unequal_budgets(case: Case) -> str | None:
    searching = _searching(case)
    if len(searching) < 2:
        return None
    if len({own[0].stop for own in searching.values()}) > 1:
        return ", ".join(
            f"{name} has {spelt(dict(own[0].stop)) or 'no limit'}" for name, own in searching.items()
        )
    if all(run.stopped_by == "seconds" for own in searching.values() for run in own):
        return None
    spent = {name: fmean(run.evaluations for run in own) for name, own in searching.items()}
    if max(spent.values()) <= _SAME_EFFORT * min(spent.values()):
        return None
    return (
        ", ".join(f"{name} made {evaluations:,.0f}" for name, evaluations in spent.items()) + " evaluations"
    )


def _unequal_runs(case: Case, everyone: list[str]) -> str | None:
    counts = {name: len(case.runs.get(name, ())) for name in everyone}
    provers = case.runs.keys() - _searching(case).keys()
    if len({count for name, count in counts.items() if name not in provers}) < 2:
        return None
    return ", ".join(f"{name} has {count}" for name, count in counts.items())


def _missing_designs(case: Case) -> str | None:
    counts = {name: sum(run.status == "unknown" for run in own) for name, own in case.runs.items()}
    return ", ".join(f"{count} of {name}" for name, count in counts.items() if count) or None


def _false_proof(case: Case) -> str | None:
    for run in (run for own in case.runs.values() for run in own if case.solved):
        beaten = run.status == "optimal" and run.figures.get("value", 0) * (1 - 2 * TOLERANCE) > (
            case.best_found or 0
        )
        if beaten or run.status == "infeasible":
            return f"{run.folder} says {run.status}, but another run has a better design"
    if (
        case.listed
        and case.optimum is not None
        and (case.percent_above(case.optimum, case.best_known) or 0) > 0
    ):
        return f"a run proves {case.optimum:,.12g}, but {case.listed.source} has {case.best_known:,.12g}"
    return None
