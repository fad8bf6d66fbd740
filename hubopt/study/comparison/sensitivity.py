"""How the best design changes with one setting while all else stays."""

from collections.abc import Sequence
from typing import NamedTuple

from hubopt.formats.cells import Cell
from hubopt.formats.table_writer import Table
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.runs import FIGURES, NO_LEVELS
from hubopt.study.spelling import spelt

_SHOWN = (*FIGURES, "hubs")


class Series(NamedTuple):
    """`points` has the figures of the contender's best run at each level of the parameter."""

    parameter: str
    instance: str
    objective: str
    others: str
    contender: str
    points: dict[float, dict[str, float]]


def series_of(cases: Sequence[Case], parameter: str) -> list[Series]:
    def all_else(case: Case) -> tuple[str, str]:
        return case.instance, spelt({key: value for key, value in case.telling.items() if key != parameter})

    found = []
    for (instance, others), alike in grouped(cases, all_else).items():
        levelled = [case for case in alike if case.settings[parameter] not in NO_LEVELS]
        for name in contenders_of(levelled):
            points = {
                float(case.settings[parameter]): best for case in levelled if (best := _best(case, name))
            }
            if len(points) > 1:
                ordered = dict(sorted(points.items()))
                found.append(Series(parameter, instance, alike[0].objective, others, name, ordered))
    return found


def sensitivity_table(series: Sequence[Series]) -> Table:
    rows: list[list[Cell]] = [
        [one.parameter, one.instance, one.others or None, one.contender, level, *map(figures.get, _SHOWN)]
        for one in series
        for level, figures in one.points.items()
    ]
    return Table(["parameter", "instance", "other settings", "algorithm", "level", *_SHOWN], rows)


def _best(case: Case, contender: str) -> dict[str, float]:
    """Under pareto, the least time and the least litres of any run."""
    found = [run.figures for run in case.runs.get(contender, ()) if run.figures]
    if found and case.objective == "pareto":
        return {name: min(figures[name] for figures in found) for name in found[0]}
    return min(found, key=lambda figures: figures["value"], default={})
