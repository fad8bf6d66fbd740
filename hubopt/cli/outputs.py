"""The files and the summary that a solve or an evaluation leaves."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from hubopt.cli import messages
from hubopt.cli.request import Request
from hubopt.cli.saving import save
from hubopt.errors import HubOptError, InputError
from hubopt.formats.allocation_csv import write_allocation
from hubopt.formats.geojson import is_mappable, write_geojson
from hubopt.formats.result_json import RESULT_FILE, write_result
from hubopt.formats.result_tables import write_front, write_history, write_links, write_routes
from hubopt.model import checks
from hubopt.model.checks import figure
from hubopt.model.result import Result
from hubopt.model.summary import printable
from hubopt.plots import write_report
from hubopt.report.search_charts import front_chart

# Every route of 500 centers, beyond which the file outgrows a spreadsheet; and of 100, as a sweep has many.
_MOST_ROUTES, _MOST_ROUTES_IN_SWEEP = 250_000, 10_000
# The answer is on disk before these, so one that fails costs only itself.
_DRAWINGS = ("network.geojson", "report.html", "front.png")
# In the order of writing.
_OPTIONAL = (
    "allocation.csv",
    "routes.csv",
    "links.csv",
    "history.csv",
    "front.csv",
    *_DRAWINGS,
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
    writers[RESULT_FILE] = lambda path: write_result(
        result, path, plugin=plugin, label=request.label if plugin else None
    )
    failures = list(_write_files(request, writers))
    if request.in_sweep:
        value = "" if result.value is None else f" {figure(result.value)}"
        print(printable(f"{' '.join(request.overrides)}: {result.status}{value}"), flush=True)
    else:
        print(f"{result.summary()}\n{'Files':<12}{printable(str(request.folder))}")
    if (known := result.best_known) and result.value is not None and known.is_beaten_by(result.value):
        messages.say(f"warning: in {request.folder}, {known.upset(result.value)}")
    if failures:
        raise HubOptError("\n".join(failures))


def _write_files(request: Request, writers: Mapping[str, Callable[[Path], None]]) -> Iterator[str]:
    """Tries every file, and yields what is wrong with the folder afterwards."""
    given = request.path("design")
    inputs = (given.resolve(), given.resolve() / "allocation.csv") if given else ()
    for name in (RESULT_FILE, *_OPTIONAL):
        path = request.folder / name
        try:
            if name not in writers:
                if path.resolve() not in inputs:
                    _remove_stale(path)
            elif (saved := save(path, writers[name])) != path and name == RESULT_FILE:
                yield f"{path} is not this run's; rename {saved.name} to it"  # A comparison would read it.
        except Exception as error:
            failure = f"{name} was not written: {messages.explain(error) or repr(error)}"
            if name in _DRAWINGS:
                messages.say(f"warning: {failure}")
                _remove_stale(path)
            elif isinstance(error, OSError):
                yield failure
            else:
                raise


def _remove_stale(path: Path) -> None:
    """An earlier run's file would pass for this one's."""
    try:
        if path.is_file():
            path.unlink()
    except OSError as error:
        messages.say(f"warning: {path} is an earlier run's, and cannot be removed: {error.strerror}")


def _writers(result: Result, report: bool, routes: int) -> dict[str, Callable[[Path], None]]:
    writers: dict[str, Callable[[Path], None]] = {}
    if design := result.design:
        writers["allocation.csv"] = lambda path: write_allocation(path, design.allocation)
        writers["routes.csv"] = lambda path: write_routes(path, design, routes)
        if result.settings.trucks == "shared":
            writers["links.csv"] = lambda path: write_links(path, design)
    if result.algorithm:
        writers["history.csv"] = lambda path: write_history(path, result.history)
    if result.front:
        writers["front.csv"] = lambda path: write_front(path, result.front)
        writers["front.png"] = lambda path: _write_front_plot(path, result)
    if is_mappable(result):
        writers["network.geojson"] = lambda path: write_geojson(path, result)
    if report:
        writers["report.html"] = lambda path: write_report(result, path)
    return writers


def _write_front_plot(path: Path, result: Result) -> None:
    # Only runs with a front wait for matplotlib to load.
    from hubopt.report.axes import write_png

    write_png(path, front_chart(result))
