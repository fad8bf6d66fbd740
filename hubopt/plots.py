"""The report's charts as matplotlib plots, the report itself, and GeoJSON.

Each takes a Result, or a Design such as `hubopt.evaluate` gives and a front holds.
A plot is drawn on `ax`, or else on a new pyplot figure.
"""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from hubopt.formats import geojson
from hubopt.formats.atomic import write_text
from hubopt.model.design import Design
from hubopt.model.result import Result
from hubopt.report.bar_charts import fuel_chart, load_chart
from hubopt.report.chart import BarChart, Chart
from hubopt.report.credibility_chart import credibility_chart
from hubopt.report.network_chart import network_chart
from hubopt.report.search_charts import convergence_chart, front_chart
from hubopt.report.subject import Subject, as_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "plot_convergence",
    "plot_credibility",
    "plot_front",
    "plot_fuel",
    "plot_loads",
    "plot_network",
    "write_geojson",
    "write_report",
]


def plot_network(result: Result | Design, ax: "Axes | None" = None) -> "Axes":
    """Centers, named hubs, trunks by their load and the worst route, on a map or laid out from distances."""
    return _draw(network_chart(Subject(as_result(result))), ax)


def plot_loads(result: Result | Design, ax: "Axes | None" = None) -> "Axes":
    """Each hub's load against its capacity."""
    return _draw(load_chart(Subject(as_result(result))), ax)


def plot_credibility(result: Result | Design, ax: "Axes | None" = None) -> "Axes":
    """The design's worst time as credibility goes from 0 to 1."""
    return _draw(credibility_chart(Subject(as_result(result))), ax)


def plot_fuel(result: Result | Design, ax: "Axes | None" = None) -> "Axes":
    """Litres by vehicle and speed."""
    return _draw(fuel_chart(Subject(as_result(result))), ax)


def plot_convergence(result: Result, ax: "Axes | None" = None) -> "Axes":
    """The best value and the bound over the seconds of the search."""
    return _draw(convergence_chart(as_result(result)), ax)


def plot_front(result: Result, ax: "Axes | None" = None) -> "Axes":
    """Litres or cost against worst time under `pareto`, with the knee."""
    return _draw(front_chart(as_result(result)), ax)


def write_report(result: Result | Design, path: str | PathLike[str]) -> None:
    """One HTML file that needs no network. A result without a design gets one too."""
    from hubopt.report.page import page

    write_text(Path(path), page(as_result(result)))


def write_geojson(result: Result | Design, path: str | PathLike[str]) -> None:
    """Places, links and the worst route, for a network with latitudes and longitudes."""
    geojson.write_geojson(Path(path), as_result(result))


def _draw(chart: Chart | BarChart, ax: "Axes | None") -> "Axes":
    # Here and for the page, matplotlib loads only when something is drawn.
    from hubopt.report.axes import draw

    return draw(chart, ax)
