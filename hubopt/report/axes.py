"""A chart on matplotlib axes."""

from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from hubopt.formats.atomic import replacing
from hubopt.report.axes_labels import POINTS_PER_PIXEL, LabelPlacer, as_text
from hubopt.report.chart import GRID, INK, MUTED, RED, Axis, BarChart, Chart, Dots, Line
from hubopt.report.wording import shortened

_MARKERS = {"circle": "o", "square": "s", "cross": "x"}


def draw(chart: Chart | BarChart, ax: Axes | None = None) -> Axes:
    if ax is None:
        # Only pyplot's figures appear in a notebook or on plt.show().
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_inches(chart), layout="constrained").subplots()
    ax.set_title(chart.title, loc="left")
    ax.set_axisbelow(True)
    if isinstance(chart, BarChart):
        _draw_bars(chart, ax)
    else:
        _draw_marks(chart, ax)
    return ax


def write_png(path: Path, chart: Chart) -> None:
    figure = Figure(figsize=_inches(chart), layout="constrained")
    draw(chart, figure.subplots())
    with replacing(path) as temporary:
        figure.savefig(temporary, format="png", dpi=150)


def _inches(chart: Chart | BarChart) -> tuple[float, float]:
    if isinstance(chart, BarChart):
        return 7.5, min(1.4 + 0.26 * len(chart.bars), 60)
    return (7, 4.5) if chart.aspect is None else (8, 7.5)


def _draw_marks(chart: Chart, ax: Axes) -> None:
    drawn = [ax.plot(*mark.points.T, label=mark.key or None, **_style(mark))[0] for mark in chart.marks]
    _set_up(ax.xaxis, chart.x)
    _set_up(ax.yaxis, chart.y)
    keyed = [line for line, mark in zip(drawn, chart.marks, strict=True) if mark.key][::-1]
    if chart.aspect is not None:
        ax.margins(0.08)
        ax.set_aspect(chart.aspect, adjustable="datalim")
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.04), "frameon": False}
        ax.legend(handles=keyed, ncols=3, fontsize="small", **below)
    elif keyed:
        ax.legend(handles=keyed, fontsize="small", loc="best")
    ax.add_artist(LabelPlacer(chart, ax))


def _style(mark: Line | Dots) -> dict[str, Any]:
    if isinstance(mark, Line):
        style, width = "--" if mark.dashed else "-", mark.width * POINTS_PER_PIXEL
        return {"color": mark.colour, "linewidth": width, "linestyle": style, "alpha": mark.opacity}
    fill, edge, width = mark.paint
    return {
        "linestyle": "none",
        "marker": _MARKERS[mark.shape],
        "markersize": 2 * mark.radius * POINTS_PER_PIXEL,
        "markerfacecolor": fill,
        "markeredgecolor": edge,
        "markeredgewidth": width * POINTS_PER_PIXEL,
    }


def _set_up(drawn: MatplotlibAxis, axis: Axis) -> None:
    drawn.set_label_text(axis.title)
    if tick_text := axis.tick_text:
        drawn.set_major_formatter(FuncFormatter(lambda value, _: tick_text(round(value, 12))))
        drawn.grid(color=GRID)
    else:
        drawn.set_ticks([])


def _draw_bars(chart: BarChart, ax: Axes) -> None:
    bars, rows, reach = chart.bars, range(len(chart.bars)), chart.reach
    colours = [RED if bar.overloaded else bar.colour for bar in bars]
    ax.barh(rows, [bar.value for bar in bars], 0.65, color=colours)
    if limits := {row: bar.limit for row, bar in enumerate(bars) if bar.limit is not None}:
        ax.barh(list(limits), list(limits.values()), 0.65, fill=False, edgecolor=INK, linewidth=0.8)
    names = [shortened(bar.name) for bar in bars]
    ax.set_yticks(rows, names, **as_text(names))
    for row, bar in enumerate(bars):
        colour = RED if bar.overloaded else MUTED
        ax.text(
            1.02, row, bar.text, transform=ax.get_yaxis_transform(), va="center", color=colour, usetex=False
        )
    if not bars:
        ax.text(0.5, 0.5, chart.caption, transform=ax.transAxes, ha="center", va="center")
    ax.set(xlim=(0, 1.02 * reach), ylim=(max(len(bars), 1) - 0.4, -0.6))
    ax.locator_params("x", nbins=4)
    _set_up(ax.xaxis, Axis(chart.unit + (" (frame: capacity)" if limits else "")))
