"""Each run, each contender on each problem, and each contender over all problems."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean, mean, median

from hubopt.formats.cells import Cell
from hubopt.formats.table_writer import Table
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.runs import EFFORTS

BEST, DEVIATION, GAP = "best value", "best deviation %", "mean above best known %"
MEAN, BEST_GAP, HIT_RATE = "mean value", "best above best known %", "hit rate %"
TO_TARGET, EXPECTED = "seconds to target", "expected seconds to target"
MEAN_DEVIATION = "mean deviation %"
_OVERVIEW = (DEVIATION, MEAN_DEVIATION, GAP, HIT_RATE, "MOCV", "hypervolume", "seconds", "evaluations")
_AGAINST_THE_BEST = (BEST_GAP, GAP, "hits", HIT_RATE, TO_TARGET, "evaluations to target", EXPECTED)


def standing(case: Case, contender: str) -> dict[str, float]:
    """The figures by which a contender is compared across problems. Empty if it found no design."""
    scores = {measure: list(case.scores(contender, measure).values()) for measure in case.measures}
    if not all(scores.values()):
        return {}
    figures: dict[str, float | None] = {measure: fmean(values) for measure, values in scores.items()}
    if (average := figures.pop("value", None)) is not None:
        best = min(scores["value"])
        figures |= {BEST: best, MEAN: average, **hitting(case, contender)}
        for names, reference in (
            ((DEVIATION, MEAN_DEVIATION), case.optimum),
            ((BEST_GAP, GAP), case.best_known),
        ):
            figures |= {
                name: case.percent_above(value, reference)
                for name, value in zip(names, (best, average), strict=True)
            }
    figures["seconds"] = fmean(run.seconds for run in case.runs[contender])
    figures["evaluations"] = fmean(run.evaluations for run in case.runs[contender])
    return {name: figure for name, figure in figures.items() if figure is not None}


def hitting(case: Case, contender: str) -> dict[str, float]:
    """How often and how soon its runs reach the target. A run without a design is a miss.

    The expected time is that of starting afresh after each miss: all the time spent, over the hits.
    """
    runs, hits = case.runs.get(contender), case.hits(contender)
    if not runs or case.best_known is None:
        return {}
    figures = {"hits": len(hits), HIT_RATE: 100 * len(hits) / len(runs)}
    if hits:
        figures |= {f"{name} to target": median(spent[name] for spent in hits.values()) for name in EFFORTS}
        figures[EXPECTED] = sum(hits[run]["seconds"] if run in hits else run.seconds for run in runs) / len(
            hits
        )
    return {name: figure for name, figure in figures.items() if not math.isnan(figure)}


def runs_table(cases: Sequence[Case]) -> Table:
    rows: list[list[Cell]] = []
    for case in cases:
        for name, runs in case.runs.items():
            hits = case.hits(name)
            for run in runs:
                value, spent = run.figures.get("value"), hits.get(run, {})
                gap = None if value is None else case.percent_above(value, case.best_known)
                efforts = (run.seconds, run.evaluations, *map(spent.get, EFFORTS))
                rows.append([case.label, name, run.seed, run.status, value, gap, *efforts, str(run.folder)])
    header = ["problem", "algorithm", "seed", "status", "value", "above best known %", *EFFORTS]
    return Table([*header, *(f"{name} to target" for name in EFFORTS), "folder"], rows)


def summary_table(cases: Sequence[Case]) -> Table:
    header = ["problem", "algorithm", "status", "runs", "designs", "proved", "measure", "best", "mean"]
    header += ["worst", "seconds", "evaluations", "optimum", DEVIATION, MEAN_DEVIATION]
    rows = [_row(case, name, measure) for case in cases for name in case.runs for measure in case.measures]
    return Table([*header, "best known", *_AGAINST_THE_BEST], rows)


def overview_table(cases: Sequence[Case]) -> Table:
    """Means over the problems on which a contender found a design. Its hit rate counts the others too."""
    rows: list[list[Cell]] = []
    for objective, alike in grouped(cases, lambda case: case.objective).items():
        for name in contenders_of(alike):
            standings = list(filter(None, (standing(case, name) for case in alike)))
            proved = [figures[DEVIATION] for figures in standings if DEVIATION in figures]
            means = {key: _mean(figures.get(key) for figures in standings) for key in _OVERVIEW}
            means[HIT_RATE] = _mean(hitting(case, name).get(HIT_RATE) for case in alike)
            means["evaluations"] = means["evaluations"] and round(means["evaluations"])
            optimal = f"{proved.count(0)} of {len(proved)}" if proved else None
            rows.append([objective, name, len(standings), optimal, *means.values()])
    return Table(["objective", "algorithm", "problems", "best is optimal", *_OVERVIEW], rows)


def _row(case: Case, contender: str, measure: str) -> list[Cell]:
    runs, figures = case.runs[contender], standing(case, contender) or hitting(case, contender)
    values = sorted(case.scores(contender, measure).values(), reverse=measure == "hypervolume")
    statuses = [run.status for run in runs]
    proved = sum(status in ("optimal", "infeasible") for status in statuses)
    status = statuses[0] if len(set(statuses)) == 1 else "feasible" if values else "unknown"
    return [
        *(case.label, contender, status, len(runs), len(values), proved, measure),
        *((values[0], mean(values), values[-1]) if values else (None, None, None)),
        *(fmean(run.seconds for run in runs), round(fmean(run.evaluations for run in runs))),
        *(case.optimum, figures.get(DEVIATION), figures.get(MEAN_DEVIATION)),
        *(case.best_known, *map(figures.get, _AGAINST_THE_BEST)),
    ]


def _mean(values: Iterable[float | None]) -> float | None:
    listed = [value for value in values if value is not None]
    return fmean(listed) if listed else None
