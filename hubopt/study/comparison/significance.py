"""Every two contenders tested against each other: across problems, and across seeds on each."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from hubopt.formats.cells import Cell
from hubopt.formats.table_writer import Table
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.summary import BEST, DEVIATION, GAP, standing
from hubopt.study.statistics import SIGNIFICANCE, PairedTest, holm, paired_test

_ACROSS_PROBLEMS = (BEST, DEVIATION, GAP, "MOCV", "hypervolume", "seconds")
_COLUMNS = (
    *("measure", "first", "second", "pairs", "wins", "losses", "mean difference"),
    *("t", "t p", "t p Holm", "Wilcoxon p", "Wilcoxon p Holm", "Wilcoxon method", "better"),
)


class _Duel(NamedTuple):
    scope: str
    measure: str
    first: str
    second: str
    test: PairedTest


def across_problems(cases: Sequence[Case]) -> Table:
    """A pair is a problem. Holm's family is one measure under one objective."""
    rows = []
    for objective, alike in grouped(cases, lambda case: case.objective).items():
        standings = {name: {case: standing(case, name) for case in alike} for name in contenders_of(alike)}
        for measure in _ACROSS_PROBLEMS:
            figures = {
                name: {case: found[measure] for case, found in own.items() if measure in found}
                for name, own in standings.items()
            }
            rows += _corrected(list(_duels(objective, measure, figures)))
    return Table(["objective", *_COLUMNS], rows)


def across_seeds(cases: Sequence[Case]) -> Table:
    """A pair is a seed on one problem. Holm's family is one measure on all the problems."""
    duels = [
        duel
        for case in cases
        for measure in case.measures
        for duel in _duels(case.label, measure, {name: case.scores(name, measure) for name in case.runs})
    ]
    families = grouped(duels, lambda duel: duel.measure).values()
    return Table(["problem", *_COLUMNS], [row for family in families for row in _corrected(family)])


def _duels(scope: str, measure: str, figures: Mapping[str, Mapping[Any, float]]) -> Iterator[_Duel]:
    for (first, ours), (second, theirs) in combinations(figures.items(), 2):
        if len(shared := [key for key in ours if key in theirs]) > 1:
            test = paired_test([ours[key] for key in shared], [theirs[key] for key in shared])
            yield _Duel(scope, measure, first, second, test)


def _corrected(family: Sequence[_Duel]) -> list[list[Cell]]:
    t_holm, wilcoxon_holm = holm([d.test.t_p for d in family]), holm([d.test.wilcoxon_p for d in family])
    rows: list[list[Cell]] = []
    for duel, t_p, wilcoxon_p in zip(family, t_holm, wilcoxon_holm, strict=True):
        test, lower_wins = duel.test, duel.measure != "hypervolume"
        score = (test.first_lower, test.second_lower) if lower_wins else (test.second_lower, test.first_lower)
        better = duel.first if test.first_ranks_lower == lower_wins else duel.second
        shown = wilcoxon_p is not None and wilcoxon_p < SIGNIFICANCE
        figures = (
            test.mean_difference,
            test.t,
            test.t_p,
            t_p,
            test.wilcoxon_p,
            wilcoxon_p,
            test.wilcoxon_method,
        )
        rows.append([*duel[:4], test.pairs, *score, *figures, better if shown else "not shown"])
    return rows
