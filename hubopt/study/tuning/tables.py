"""A tuning's trials, S/N ratios, main effects and confirmation as tables."""

from collections.abc import Sequence
from statistics import fmean

from hubopt.formats.cells import Cell
from hubopt.formats.table_writer import Table
from hubopt.study.spelling import typed
from hubopt.study.tuning.responses import Scored, responses, signal_to_noise
from hubopt.study.tuning.taguchi import Tuning

_METRICS = ("mid", "ms", "hypervolume")
_FINDINGS = (
    *("problem", "seed", "status", "response", "value", "points"),
    *(*_METRICS, "evaluations", "seconds", "error"),
)
_MEANS = ("S/N", "mean response", "mean hypervolume", "mean evaluations", "mean seconds")


def trials_table(tuning: Tuning) -> Table:
    groups: list[tuple[Cell, list[Scored]]] = [*enumerate(tuning.rows, start=1)]
    groups += [("tuned", tuning.tuned), ("defaults", tuning.defaults)]
    rows = [[row, *_levels(tuning, item), *_findings(item)] for row, scored in groups for item in scored]
    return Table(["row", *tuning.plan.factors, *_FINDINGS], rows)


def ratios_table(tuning: Tuning) -> Table:
    rows = [[number, *_summary(tuning, row)] for number, row in enumerate(tuning.rows, start=1)]
    return Table(["row", *tuning.plan.factors, *_MEANS], rows)


def effects_table(tuning: Tuning) -> Table:
    rows: list[list[Cell]] = [
        [effect.factor, typed(level), ratio, "chosen" if level == effect.best else ""]
        for effect in tuning.effects
        for level, ratio in zip(effect.levels, effect.ratios, strict=True)
    ]
    return Table(["factor", "level", "mean S/N", "choice"], rows)


def confirmation_table(tuning: Tuning) -> Table:
    rows = [["tuned", *_summary(tuning, tuning.tuned)], ["defaults", *_summary(tuning, tuning.defaults)]]
    return Table(["config", *tuning.plan.factors, *_MEANS], rows)


def _levels(tuning: Tuning, item: Scored) -> list[Cell]:
    return [typed(item.trial.config.get(factor)) for factor in tuning.plan.factors]


def _findings(item: Scored) -> list[Cell]:
    trial, outcome, response, metrics = item
    return [
        *(
            trial.instance.name,
            trial.seed,
            outcome.status,
            response,
            outcome.value,
            len(outcome.front) or None,
        ),
        *(*map(metrics.get, _METRICS), outcome.evaluations, outcome.seconds, outcome.error),
    ]


def _summary(tuning: Tuning, scored: Sequence[Scored]) -> list[Cell]:
    volumes = [item.metrics.get("hypervolume", 0) for item in scored if item.response is not None]
    return [
        *_levels(tuning, scored[0]),
        *((signal_to_noise(scored), fmean(responses(scored))) if volumes else (None, None)),
        fmean(volumes) if volumes and tuning.plan.objective == "pareto" else None,
        round(fmean(item.outcome.evaluations for item in scored)),
        fmean(item.outcome.seconds for item in scored),
    ]
