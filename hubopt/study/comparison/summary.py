"""Best, mean and worst of each contender on each problem, and the same over all problems."""

from collections.abc import Iterable, Sequence
from statistics import fmean, mean

from hubopt.formats.table_writer import Cell, Table
from hubopt.model.checks import TOLERANCE
from hubopt.study.comparison.cases import Case, contenders_of, grouped

BEST, DEVIATION, GAP = "best value", "best deviation %", "mean above best known %"
_MEAN_DEVIATION = "mean deviation %"
_OVERVIEW = (DEVIATION, _MEAN_DEVIATION, GAP, "MOCV", "hypervolume", "seconds", "evaluations")


def percent_above(value: float, reference: float | None) -> float | None:
    """None without a reference, or above a reference of 0."""
    if reference is None or abs(value - reference) <= TOLERANCE * reference:
        return None if reference is None else 0.0
    return 100 * (value - reference) / reference if reference else None


def standing(case: Case, contender: str) -> dict[str, float]:
    """The figures by which a contender is compared across problems. Empty if it found no design."""
    scores = {measure: list(case.scores(contender, measure).values()) for measure in case.measures}
    if not all(scores.values()):
        return {}
    figures: dict[str, float | None] = {measure: fmean(values) for measure, values in scores.items()}
    if (average := figures.pop("value", None)) is not None:
        best = min(scores["value"])
        figures |= {BEST: best, DEVIATION: percent_above(best, case.optimum)}
        figures |= {
            _MEAN_DEVIATION: percent_above(average, case.optimum),
            GAP: percent_above(average, case.best_known),
        }
    figures["seconds"] = fmean(run.seconds for run in case.runs[contender])
    figures["evaluations"] = fmean(run.evaluations for run in case.runs[contender])
    return {name: figure for name, figure in figures.items() if figure is not None}


def summary_table(cases: Sequence[Case]) -> Table:
    header = [
        "problem",
        "algorithm",
        "status",
        "runs",
        "designs",
        "proved",
        "measure",
        "best",
        "mean",
        "worst",
    ]
    header += ["seconds", "evaluations", "optimum", DEVIATION, _MEAN_DEVIATION]
    rows = [_row(case, name, measure) for case in cases for name in case.runs for measure in case.measures]
    return Table(header, rows)


def overview_table(cases: Sequence[Case]) -> Table:
    """Means over the problems on which a contender found a design."""
    rows: list[list[Cell]] = []
    for objective, alike in grouped(cases, lambda case: case.objective).items():
        for name in contenders_of(alike):
            standings = list(filter(None, (standing(case, name) for case in alike)))
            proved = [figures[DEVIATION] for figures in standings if DEVIATION in figures]
            means = [_mean(figures[key] for figures in standings if key in figures) for key in _OVERVIEW]
            optimal = f"{proved.count(0)} of {len(proved)}" if proved else None
            evaluations = None if means[-1] is None else round(means[-1])
            rows.append([objective, name, len(standings), optimal, *means[:-1], evaluations])
    return Table(["objective", "algorithm", "problems", "best is optimal", *_OVERVIEW], rows)


def _row(case: Case, contender: str, measure: str) -> list[Cell]:
    runs, figures = case.runs[contender], standing(case, contender)
    values = sorted(case.scores(contender, measure).values(), reverse=measure == "hypervolume")
    statuses = [run.status for run in runs]
    proved = sum(status in ("optimal", "infeasible") for status in statuses)
    status = statuses[0] if len(set(statuses)) == 1 else "feasible" if values else "unknown"
    return [
        *(case.label, contender, status, len(runs), len(values), proved, measure),
        *((values[0], mean(values), values[-1]) if values else (None, None, None)),
        *(fmean(run.seconds for run in runs), round(fmean(run.evaluations for run in runs))),
        *(case.optimum, figures.get(DEVIATION), figures.get(_MEAN_DEVIATION)),
    ]


def _mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return fmean(listed) if listed else None
