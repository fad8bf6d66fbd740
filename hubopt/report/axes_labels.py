"""Names on matplotlib axes: as plain text, and clear of one another."""

import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text

from hubopt.model.summary import printable
from hubopt.report.chart import MUTED, Chart, Label
from hubopt.report.fonts import fallbacks_for
from hubopt.report.placement import MOST_LABELS, place_labels
from hubopt.report.wording import shortened

POINTS_PER_PIXEL = 0.75
_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.7, "linewidth": 0}


def as_text(ax: Axes, names: Iterable[str]) -> dict[str, Any]:
    """The text properties under which a `$` is a dollar, and every letter has a font."""
    properties: dict[str, Any] = {"parse_math": False, "usetex": False}
    if not _is_set_by_browser(ax) and (fallbacks := fallbacks_for(printable("".join(names)))):
        # Few such fonts have a bold face, and matplotlib complains of each that has none.
        properties |= {"fontfamily": [*rcParams["font.family"], *fallbacks], "fontweight": "normal"}
    return properties


def fitted(name: str, beside: Text, **font: Any) -> str:
    """As much of a name as fits across the axes next to another text."""
    ax = beside.axes
    assert ax is not None
    room, probe = 0.96 * ax.bbox.width - _width(beside), Text(figure=ax.figure, **font)
    for length in range(60, 11, -4):
        probe.set_text(shortened(name, length))
        if _width(probe) <= room:
            break
    return probe.get_text()


def _is_set_by_browser(ax: Axes) -> bool:
    return ax.figure.canvas.get_default_filetype() == "svg" and rcParams["svg.fonttype"] == "none"


def _width(text: Text, renderer: RendererBase | None = None) -> float:
    """A browser may have the wide letters that the measuring font lacks."""
    box = text.get_window_extent(renderer)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text.get_text())
    return float(max(box.width, 1.1 * wide * box.height))


class LabelPlacer(Artist):
    """Moves the labels whenever the axes are drawn, since only then is their size known."""

    zorder = 2.9  # Just before the texts.

    def __init__(self, chart: Chart, ax: Axes) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._chart, self._ax = chart, ax
        labels = chart.labels[:MOST_LABELS]
        plain = as_text(ax, (label.text for label in labels))
        self._texts = {id(label): _text(ax, label, plain) for label in labels}

    def draw(self, renderer: RendererBase) -> None:
        ax, scale = self._ax, float(np.asarray(renderer.points_to_pixels(POINTS_PER_PIXEL)))
        texts = dict(self._texts)
        for text in texts.values():
            text.set_visible(True)
        placed = place_labels(
            self._chart,
            lambda points: ax.transData.transform(points) / scale,
            ax.bbox.get_points() / scale,
            lambda label: _width(texts[id(label)], renderer) / scale + 2,
        )
        to_data = ax.transData.inverted().transform
        for label, middle, leader in placed:
            texts.pop(id(label)).set_position(tuple(to_data(middle * scale)))
            if leader is not None:
                Line2D(*(leader * scale).T, color=MUTED, linewidth=0.6).draw(renderer)
        for text in texts.values():
            text.set_visible(False)


def _text(ax: Axes, label: Label, plain: dict[str, Any]) -> Text:
    font: dict[str, Any] = {"fontweight": "normal" if label.minor else "bold", **plain}
    return ax.text(
        label.point[0],
        label.point[1],
        label.text,
        color=label.colour,
        fontsize=label.font_size * POINTS_PER_PIXEL,
        ha="center",
        va="center",
        bbox=None if _is_set_by_browser(ax) else _BACKING,  # page.css gives text a halo.
        in_layout=False,
        **font,
    )
