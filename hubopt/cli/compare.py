"""task=compare"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hubopt.cli import messages
from hubopt.cli.request import Request
from hubopt.errors import InputError
from hubopt.formats.optima_csv import read_optima
from hubopt.formats.table_writer import Table, as_text
from hubopt.model import checks
from hubopt.model.summary import printable
from hubopt.study.comparison.outputs import Comparison, compare, write_plots, write_tables
from hubopt.study.comparison.runs import load_runs
from hubopt.study.folders import job_folders, tally

_PRINTED_ROWS = 24
# The files have these too; without them a table fits a terminal.
_UNPRINTED = (
    *("optimum", "mean deviation %", "mean difference", "t p Holm", "Wilcoxon p", "Wilcoxon method"),
    *("best above best known %", "evaluations to target", "expected seconds to target", "chi-square"),
)
_UNPRINTED_IN_SUMMARY = ("designs", "proved", "best deviation %", "hit rate %", "evaluations")


def run(request: Request) -> None:
    runs = request.path("runs")
    if runs is None:
        raise InputError("task=compare needs runs=, the folder of a sweep or any folder with runs below it")
    if not runs.is_dir():
        raise InputError(f"runs must be a folder, and {runs} is {'a file' if runs.exists() else 'not there'}")
    if not (folders := job_folders(runs)):
        raise InputError(f"{runs} has no result.json in it or below it")
    publish_comparison(compare(*load_runs(folders), *targets(request.config)), request.folder, count=True)


def targets(config: Mapping[Any, Any]) -> tuple[Path | None, float]:
    """`optima` and `within`, checked."""
    optima = None if config.get("optima") is None else Path(str(config["optima"])).expanduser()
    if optima:
        read_optima(optima)
    return optima, checks.number("within", config.get("within", 0))


def publish_comparison(comparison: Comparison, out: Path, *, count: bool = False) -> None:
    write_tables(out, comparison)
    if count:
        print(tally(comparison.jobs))
    tables = comparison.tables
    for table in (
        _without(tables["summary"], _UNPRINTED_IN_SUMMARY),
        tables["overview"],
        tables["friedman"],
        tables["tests"] if tables["tests"].rows else tables["tests_by_problem"],
    ):
        if 0 < len(table.rows) <= _PRINTED_ROWS:
            print(f"\n{as_text(_without(table, _UNPRINTED))}", flush=True)
    for warning in comparison.warnings:
        messages.say(f"warning: {warning}")
    write_plots(out, comparison)
    print(f"\n{'Files':<12}{printable(str(out))}")


def _without(table: Table, names: Sequence[str]) -> Table:
    return table.only(*(name for name in table.header if name not in names))
