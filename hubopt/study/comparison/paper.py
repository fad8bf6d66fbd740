"""A comparison's tables as a paper prints them: few columns, and the best in bold."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hubopt.formats.cells import Cell
from hubopt.formats.latex import PaperTable
from hubopt.formats.table_writer import Table
from hubopt.model.checks import TOLERANCE
from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.summary import (
    BEST,
    GAP,
    HIT_RATE,
    MEAN,
    MEAN_DEVIATION,
    TO_TARGET,
    hitting,
    standing,
)

_BY_PROBLEM = (BEST, MEAN, GAP, "MOCV", "hypervolume", HIT_RATE, TO_TARGET, "seconds")
_HIGHER_IS_BETTER = ("hypervolume", HIT_RATE)
_DECIMALS = {HIT_RATE: 0, "t": 2, "mean rank": 2, "chi-square": 2, "MOCV": 3, "hypervolume": 3}
_OF_A_TEST = ("first", "second", "wins", "losses", "t", "t p Holm", "Wilcoxon p Holm", "better")


def paper_tables(cases: Sequence[Case], tables: Mapping[str, Table]) -> dict[str, PaperTable]:
    overview, friedman = tables["overview"], tables["friedman"]
    # Where there is one, it is the mean above the best known value again.
    overview = overview.only(*(name for name in overview.header if name != MEAN_DEVIATION))
    layouts = {
        "summary": _by_problem(cases),
        "overview": _with_best_of_sections(PaperTable(*overview, sections=1), overview.header[4:-1]),
        "friedman": _with_best_of_sections(PaperTable(*friedman, sections=2), ["mean rank"]),
        "tests": PaperTable(*tables["tests"].only("objective", "measure", *_OF_A_TEST), sections=2, keys=2),
        "tests_by_problem": PaperTable(
            *tables["tests_by_problem"].only("problem", "measure", *_OF_A_TEST), sections=2, keys=2
        ),
        "sensitivity": PaperTable(*tables["sensitivity"], sections=3, keys=2),
    }
    return {name: _rounded(table) for name, table in layouts.items()}


def _by_problem(cases: Sequence[Case]) -> PaperTable:
    """A row for each problem, and under each measure a column for each contender."""
    names = contenders_of(cases)
    rows: list[list[Cell]] = []
    bold: set[tuple[int, int]] = set()
    for number, case in enumerate(cases):
        standings = [standing(case, name) or hitting(case, name) for name in names]
        statuses = {run.status for runs in case.runs.values() for run in runs}
        lack = None if case.solved else "infeasible" if "infeasible" in statuses else "no design"
        row: list[Cell] = [case.label, case.best_known, lack]
        for measure in _BY_PROBLEM:
            cells = [figures.get(measure) for figures in standings]
            bold |= {(number, len(row) + position) for position in _best(measure, cells)}
            row += cells
        rows.append(row)
    groups = dict(enumerate((measure for measure in _BY_PROBLEM for _ in names), start=3))
    return PaperTable(
        ["problem", "best known", "", *names * len(_BY_PROBLEM)], rows, groups=groups, bold=bold
    )


def _with_best_of_sections(table: PaperTable, measures: Iterable[str]) -> PaperTable:
    rows = table.rows
    sections = grouped(range(len(rows)), lambda row: tuple(rows[row][: table.sections])).values()
    bold = {
        (section[position], column)
        for column in map(table.header.index, measures)
        for section in sections
        for position in _best(table.header[column], [rows[row][column] for row in section])
    }
    return table._replace(bold=bold)


def _rounded(table: PaperTable) -> PaperTable:
    """Figures of one kind get as many decimals, so that they line up."""
    measures = [table.groups.get(position, name) for position, name in enumerate(table.header)]
    decimals = {
        position: _DECIMALS.get(measure, 3)
        for position, measure in enumerate(measures)
        if measure in _DECIMALS or "%" in measure or "seconds" in measure
    }
    return table._replace(decimals=decimals)


def _best(measure: str, cells: Sequence[Cell]) -> Iterator[int]:
    figures = {position: cell for position, cell in enumerate(cells) if isinstance(cell, int | float)}
    best = (max if measure in _HIGHER_IS_BETTER else min)(figures.values(), default=0)
    if len(cells) > 1 and (best or measure != HIT_RATE):
        yield from (at for at, figure in figures.items() if math.isclose(figure, best, rel_tol=TOLERANCE))
