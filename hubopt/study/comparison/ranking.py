"""Mean ranks and Friedman's test, for three or more contenders."""

import math
from collections.abc import Iterator, Sequence

from hubopt.formats.cells import Cell
from hubopt.formats.table_writer import Table
from hubopt.model.checks import counted
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.summary import BEST, EXPECTED, MEAN, standing
from hubopt.study.statistics import friedman

_Blocks = list[list[float | None]]


def friedman_table(cases: Sequence[Case]) -> Table:
    """A block is a problem that all contenders ran; where there is only one, it is a seed."""
    rows: list[list[Cell]] = []
    for objective, alike in grouped(cases, lambda case: case.objective).items():
        names = contenders_of(alike)
        shared = [case for case in alike if case.solved and len(case.runs) == len(names) > 2]
        kind, measures = (
            ("seed", _by_seed(shared[0], names))
            if len(shared) == 1
            else ("problem", _by_problem(shared, names))
        )
        for measure, blocks in measures:
            sign = -1 if measure == "hypervolume" else 1
            # To have found no design, or never to have reached the target, ranks last.
            figures = [
                [math.inf if figure is None else sign * figure for figure in block] for block in blocks
            ]
            if len(figures) > 1 and min(map(min, figures)) < math.inf:
                test, count = friedman(figures), counted(len(blocks), kind)
                ranked = sorted(zip(names, test.mean_ranks, strict=True), key=lambda pair: pair[1])
                rows += ([objective, measure, *pair, count, test.chi_square, test.p] for pair in ranked)
    return Table(["objective", "measure", "algorithm", "mean rank", "over", "chi-square", "Friedman p"], rows)


def _by_problem(cases: Sequence[Case], names: list[str]) -> Iterator[tuple[str, _Blocks]]:
    standings = [[standing(case, name) for name in names] for case in cases]
    for measure in (MEAN, BEST, EXPECTED, "MOCV", "hypervolume"):
        yield measure, [[figures.get(measure) for figures in block] for block in standings]


def _by_seed(case: Case, names: list[str]) -> Iterator[tuple[str, _Blocks]]:
    seeds = set.intersection(*({run.seed for run in runs} for runs in case.runs.values()))
    for measure in case.measures:
        scores = [case.scores(name, measure) for name in names]
        yield measure, [[own.get(seed) for own in scores] for seed in sorted(seeds)]
