"""A chart on matplotlib axes."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from hubopt.formats.atomic import replacing
from hubopt.report.axes_labels import POINTS_PER_PIXEL, LabelPlacer, as_text, fitted
from hubopt.report.basemap import draw_basemap
from hubopt.report.chart import GRID, INK, MUTED, RED, Axis, BarChart, Chart, Dots, Line
from hubopt.report.wording import shortened

_PIXELS_PER_INCH, _PLOT_WIDTH, _BAR_PITCH, _KEY_WIDTH = 96, 720, 40, 138
_TICK_PITCH = 22
_MARKERS = {"circle": "o", "square": "s", "cross": "x"}


def draw(chart: Chart | BarChart, ax: Axes | None = None) -> Axes:
    if ax is None:
        # Only pyplot's figures appear in a notebook or on plt.show().
        from matplotlib import pyplot

        ax = pyplot.figure(**_figure_for(chart)).subplots()
    ax.set_title(chart.title, loc="left")
    ax.set_axisbelow(True)
    if isinstance(chart, BarChart):
        _draw_bars(chart, ax)
    else:
        _draw_marks(chart, ax)
    return ax


def write_png(path: Path, chart: Chart) -> None:
    figure = Figure(**_figure_for(chart))
    draw(chart, figure.subplots())
    with replacing(path) as temporary:
        figure.savefig(temporary, format="png", dpi=150)


def inches(chart: Chart | BarChart, width: float) -> tuple[float, float]:
    """The size of the axes, for a width in pixels."""
    if isinstance(chart, BarChart):
        height: float = _BAR_PITCH * max(len(chart.bars), 1)
    elif chart.aspect is None:
        height = max(min(0.6 * width, 330), _TICK_PITCH * len(chart.y.ticks or ()))
    else:
        points = np.vstack([mark.points for mark in chart.marks])
        across, down = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
        height = width * np.clip(down * chart.aspect / (across or 1e-9), 0.45, 1.3 if width < 600 else 0.85)
    return width / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH


def _figure_for(chart: Chart | BarChart) -> dict[str, Any]:
    width, height = inches(chart, _PLOT_WIDTH)
    return {"figsize": (width + 0.5, min(height + 1, 100)), "layout": "constrained"}


def _draw_marks(chart: Chart, ax: Axes) -> None:
    drawn = [
        ax.plot(*mark.points.T, label=mark.key or None, gid=f"mark{number}", **_style(mark))[0]
        for number, mark in enumerate(chart.marks)
    ]
    _set_up(ax.xaxis, chart.x)
    _set_up(ax.yaxis, chart.y)
    if chart.aspect is not None:
        ax.margins(0.07)
        ax.set_aspect(chart.aspect, adjustable="datalim")
    if chart.has_basemap:
        draw_basemap(ax)
    if keyed := [line for line, mark in zip(drawn, chart.marks, strict=True) if mark.key]:
        drop = 0.48 if chart.x.title else 0.26 if chart.x.tick_text else 0.05
        below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
        key_width = max(_KEY_WIDTH, 6 * max(len(mark.key) for mark in chart.marks))
        columns = max(1, int(ax.bbox.width / ax.figure.dpi * _PIXELS_PER_INCH / key_width))
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
        ax.legend(
            handles=keyed[::-1], ncols=columns, frameon=False, borderaxespad=0, columnspacing=1, **place
        )
    ax.add_artist(LabelPlacer(chart, ax))


def _style(mark: Line | Dots) -> dict[str, Any]:
    if isinstance(mark, Line):
        style, width = "--" if mark.dashed else "-", mark.width * POINTS_PER_PIXEL
        return {"color": mark.colour, "linewidth": width, "linestyle": style, "alpha": mark.opacity}
    is_outline = mark.hollow or mark.shape == "cross"
    edge_width = 2 if mark.shape == "cross" else 1.2 if mark.hollow else mark.radius / 5
    return {
        "linestyle": "none",
        "marker": _MARKERS[mark.shape],
        "markersize": 2 * mark.radius * POINTS_PER_PIXEL,
        "markerfacecolor": "none" if is_outline else mark.colour,
        "markeredgecolor": mark.colour if is_outline else "white",
        "markeredgewidth": edge_width * POINTS_PER_PIXEL,
    }


def _set_up(drawn: MatplotlibAxis, axis: Axis) -> None:
    drawn.set_label_text(shortened(axis.title, 48), **as_text(drawn.axes, [axis.title]))
    if axis.ticks:
        drawn.set_ticks(list(axis.ticks), axis.ticks.values(), **as_text(drawn.axes, axis.ticks.values()))
        drawn.grid(color=GRID)
    elif tick_text := axis.tick_text:
        drawn.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        drawn.set_major_formatter(
            FuncFormatter(lambda value, _: tick_text(value, max(map(abs, drawn.get_view_interval()))))
        )
        drawn.grid(color=GRID)
    else:
        drawn.set_ticks([])


def _draw_bars(chart: BarChart, ax: Axes) -> None:
    """Each bar lies under its name and its figures."""
    bars, rows = chart.bars, np.arange(len(chart.bars))
    ax.barh(rows, [bar.value for bar in bars], 0.3, color=[RED if b.overloaded else b.colour for b in bars])
    if limits := {row: bar.limit for row, bar in enumerate(bars) if bar.limit is not None}:
        ax.barh(list(limits), list(limits.values()), 0.3, fill=False, edgecolor=INK, linewidth=0.8)
    names, plain = [], as_text(ax, (bar.name for bar in bars))
    for row, bar in enumerate(bars):
        font: dict[str, Any] = {"color": RED, "weight": "bold"} if bar.overloaded else {"color": MUTED}
        text = ax.text(1, row - 0.2, bar.text, transform=ax.get_yaxis_transform(), ha="right", va="bottom")
        text.set(usetex=False, **font)
        names.append(fitted(bar.name, text, size=10, **plain))
    ax.set_yticks(rows - 0.2, names, ha="left", va="bottom", size=10, color=INK, **plain)
    ax.tick_params("y", length=0, pad=0)
    if not bars:
        ax.text(0.5, 0.5, chart.caption, transform=ax.transAxes, ha="center", va="center")
    ax.set(xlim=(0, 1.003 * chart.reach), ylim=(max(len(bars), 1) - 0.7, -0.7), xticks=[], frame_on=False)
