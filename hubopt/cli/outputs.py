"""The files and the summary that a solve or an evaluation leaves."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hubopt.cli import messages
from hubopt.cli.request import Request
from hubopt.errors import InputError
from hubopt.formats.allocation_csv import write_allocation
from hubopt.formats.geojson import is_mappable, write_geojson
from hubopt.formats.result_json import RESULT_FILE, write_result
from hubopt.formats.result_tables import write_front, write_history, write_routes
from hubopt.model import checks
from hubopt.model.checks import figure
from hubopt.model.result import Result
from hubopt.model.summary import printable
from hubopt.plots import write_report
from hubopt.report.search_charts import front_chart

# Every route of 500 centers, beyond which the file outgrows a spreadsheet; and of 100, as a sweep has many.
_MOST_ROUTES, _MOST_ROUTES_IN_SWEEP = 250_000, 10_000
# In the order of writing: the drawings come last.
_OPTIONAL = (
    "allocation.csv",
    "routes.csv",
    "history.csv",
    "front.csv",
    "network.geojson",
    "report.html",
    "front.png",
)


def wants_report(request: Request) -> bool:
    wanted = request.config["report"]
    return not request.in_sweep if wanted is None else checks.flag("report", wanted)


def check_folder(request: Request) -> None:
    """A run replaces an earlier run's files, but not a user's own of the same names."""
    if (request.folder / RESULT_FILE).exists():
        return
    for name in _OPTIONAL:
        # A killed run leaves its allocation alone.
        if name != "allocation.csv" and (request.folder / name).is_file():
            raise InputError(f"a run would replace {request.folder / name}; choose another hydra.run.dir")


def publish(
    request: Request, result: Result, *, report: bool, plugin: Mapping[str, str] | None = None
) -> None:
    routes = _MOST_ROUTES_IN_SWEEP if request.in_sweep else _MOST_ROUTES
    if result.design and result.instance.flow.size > routes:
        note = f"routes.csv lists at most the {routes:,} worst routes."
        result = replace(result, notes=[*result.notes, note])
    writers = _writers(result, report, routes)
    write_result(result, request.folder / RESULT_FILE, plugin=plugin)
    given = request.path("design")
    inputs = (given.resolve(), given.resolve() / "allocation.csv") if given else ()
    for name in _OPTIONAL:
        path = request.folder / name
        if name in writers:
            writers[name](path)
        elif path.is_file() and path.resolve() not in inputs:
            path.unlink()  # An earlier run's file would pass for this one's.
    if request.in_sweep:
        value = "" if result.value is None else f" {figure(result.value)}"
        print(printable(f"{' '.join(request.overrides)}: {result.status}{value}"), flush=True)
    else:
        print(f"{result.summary()}\n{'Files':<12}{printable(str(request.folder))}")


def _writers(result: Result, report: bool, routes: int) -> dict[str, Callable[[Path], None]]:
    writers: dict[str, Callable[[Path], None]] = {}
    if design := result.design:
        writers["allocation.csv"] = lambda path: write_allocation(path, design.allocation)
        writers["routes.csv"] = lambda path: write_routes(path, design, routes)
    if result.algorithm:
        writers["history.csv"] = lambda path: write_history(path, result.history)
    if result.front:
        writers["front.csv"] = lambda path: write_front(path, result.front)
        writers["front.png"] = _sparing_the_run(lambda path: _write_front_plot(path, result))
    if is_mappable(result):
        writers["network.geojson"] = _sparing_the_run(lambda path: write_geojson(path, result))
    if report:
        writers["report.html"] = _sparing_the_run(lambda path: write_report(result, path))
    return writers


def _write_front_plot(path: Path, result: Result) -> None:
    # Only runs with a front wait for matplotlib to load.
    from hubopt.report.axes import write_png

    write_png(path, front_chart(result))


def _sparing_the_run(draw: Callable[[Path], None]) -> Callable[[Path], None]:
    """The answer is on disk by then, so a drawing that fails costs only itself."""

    def attempt(path: Path) -> None:
        try:
            draw(path)
        except Exception as error:
            messages.say(f"warning: {path.name} was not written: {messages.explain(error) or repr(error)}")
            with suppress(OSError):
                path.unlink()

    return attempt
