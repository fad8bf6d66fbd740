"""task=inspect"""

from pathlib import Path

from hubopt.cli.problems import build_instance
from hubopt.cli.request import Request
from hubopt.cli.saving import save
from hubopt.errors import InputError
from hubopt.formats import trace
from hubopt.formats.atomic import write_text
from hubopt.formats.instance_json import write_instance
from hubopt.model.summary import printable
from hubopt.report.chart import Chart
from hubopt.report.inspection import inspection
from hubopt.report.places_chart import instance_chart, places_chart

_TEXT, _INSTANCE, _MAP = "inspection.txt", "instance.json", "map.png"


def run(request: Request) -> None:
    problem, folder = request.section("problem"), request.folder
    is_input = Path(str(problem.get("path"))).expanduser().resolve() == (folder / _INSTANCE).resolve()
    outputs = [_MAP] if is_input else [_INSTANCE, _MAP]
    for name in outputs:
        # An earlier inspection's files are replaced, but not a user's own of the same names.
        if (folder / name).exists() and not (folder / _TEXT).exists():
            raise InputError(f"this would replace {folder / name}; choose another hydra.run.dir")
    with trace.recording() as found:
        try:
            instance, _ = build_instance(problem)
        except InputError:
            _show(folder, inspection(found.tables, found.unused, found.notes(), None))
            for name in outputs:
                (folder / name).unlink(missing_ok=True)
            if found.points:
                _draw(folder, places_chart(found.points, found.geographic))
                print(f"{'Files':<12}{printable(str(folder / _MAP))}")
            raise
    _show(folder, inspection(found.tables, found.unused, instance.notes, instance))
    if not is_input:
        save(folder / _INSTANCE, lambda path: write_instance(path, instance))
    _draw(folder, instance_chart(instance))
    print(f"{'Files':<12}{_INSTANCE} and {_MAP} in {printable(str(folder))}")


def _show(folder: Path, text: str) -> None:
    if text:
        print(text, flush=True)
    save(folder / _TEXT, lambda path: write_text(path, text + "\n"))


def _draw(folder: Path, chart: Chart) -> None:
    from hubopt.report.axes import write_png

    save(folder / _MAP, lambda path: write_png(path, chart))
