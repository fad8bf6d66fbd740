"""A comparison of the runs in some folders, and the files that it leaves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hubopt.errors import InputError
from hubopt.formats.atomic import write_text
from hubopt.formats.csv_writer import write_csv
from hubopt.formats.table_writer import TABLE_SUFFIXES, Table, write_table
from hubopt.model.summary import printable
from hubopt.study.comparison import plots, profiles
from hubopt.study.comparison.cases import Case, contenders_of, sort_into_cases
from hubopt.study.comparison.caveats import caveats
from hubopt.study.comparison.optima import with_optima
from hubopt.study.comparison.panels import PANELS_A_PAGE, write_page
from hubopt.study.comparison.paper import paper_tables
from hubopt.study.comparison.ranking import friedman_table
from hubopt.study.comparison.runs import PARAMETERS, RunRecord
from hubopt.study.comparison.sensitivity import Series, sensitivity_table, series_of
from hubopt.study.comparison.significance import across_problems, across_seeds
from hubopt.study.comparison.summary import overview_table, runs_table, summary_table
from hubopt.study.folders import Job, tally

# A page takes seconds to draw, and the tables have every problem.
_MOST_PAGES = 4


@dataclass(frozen=True)
class Comparison:
    jobs: list[Job]
    cases: list[Case]
    series: list[Series]
    tables: dict[str, Table]
    warnings: list[str]


def compare(
    jobs: list[Job], runs: Sequence[RunRecord], optima: Path | None = None, within: float = 0.0
) -> Comparison:
    if not runs:
        cause = next((f"; the first cause: {job.cause}" for job in jobs if job.cause), "")
        raise InputError(f"there is no run to compare among {tally(jobs)}{cause}")
    cases = sort_into_cases(runs, within)
    cases, warnings = with_optima(cases, optima) if optima else (cases, [])
    series = [one for parameter in PARAMETERS for one in series_of(cases, parameter)]
    tables = {
        "summary": summary_table(cases),
        "overview": overview_table(cases),
        "friedman": friedman_table(cases),
        "tests": across_problems(cases),
        "tests_by_problem": across_seeds(cases),
        "sensitivity": sensitivity_table(series),
    }
    return Comparison(jobs, cases, series, tables, [*warnings, *caveats(jobs, runs, cases)])


def write_tables(folder: Path, comparison: Comparison) -> None:
    """A table without rows is not written, and an earlier comparison's is removed."""
    for_paper = paper_tables(comparison.cases, comparison.tables)
    write_csv(folder / "runs.csv", *runs_table(comparison.cases))
    for name, table in comparison.tables.items():
        if table.rows:
            write_table(folder / name, table, for_paper[name])
        else:
            for suffix in TABLE_SUFFIXES:
                (folder / name).with_suffix(suffix).unlink(missing_ok=True)
    lines = [tally(comparison.jobs), *(f"warning: {warning}" for warning in comparison.warnings)]
    write_text(folder / "notes.txt", "".join(f"{printable(line)}\n" for line in lines))


def write_plots(folder: Path, comparison: Comparison) -> None:
    cases, contenders = comparison.cases, contenders_of(comparison.cases)
    so_far = "Best so far: median and quartiles; thin line: the optimum or best known value"
    target = f"within {cases[0].within:g}% of " * bool(cases[0].within) + "the best known value"
    figures = {
        "convergence": (so_far, plots.convergence_panels(cases, "evaluations")),
        "convergence_seconds": (so_far, plots.convergence_panels(cases, "seconds")),
        "boxes": ("Spread of the runs", plots.box_panels(cases)),
        "time_to_target": (f"Time to reach {target}", profiles.target_panels(cases)),
        "performance_profiles": (
            f"Performance profiles; the target is {target}",
            profiles.profile_panels(cases),
        ),
        "sensitivity": (
            "Best design; a line for each choice of the other settings",
            plots.sensitivity_panels(comparison.series),
        ),
    }
    for name, (title, panels) in figures.items():
        for earlier in folder.glob(f"{name}*"):
            if re.fullmatch(rf"{name}(-\d+)?\.(png|pdf)", earlier.name):
                earlier.unlink()
        size = PANELS_A_PAGE
        for page, first in enumerate(range(0, len(panels), size)[:_MOST_PAGES], start=1):
            part = f" (panels {first + 1} to {min(first + size, len(panels))} of {len(panels)})"
            stem = folder / f"{name}{f'-{page}' * (page > 1)}"
            write_page(stem, title + part * (len(panels) > size), panels[first : first + size], contenders)
