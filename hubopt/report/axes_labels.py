"""Names on matplotlib axes: as plain text, and clear of one another."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text

from hubopt.report.chart import MUTED, Chart, Label
from hubopt.report.fonts import fallbacks_for
from hubopt.report.placement import place_labels

POINTS_PER_PIXEL = 0.75


def as_text(names: Iterable[str]) -> dict[str, Any]:
    """The text properties under which a `$` is a dollar, and every letter has a font."""
    properties: dict[str, Any] = {"parse_math": False, "usetex": False}
    if fallbacks := fallbacks_for("".join(names)):
        # Few such fonts have a bold face, and matplotlib complains of each that has none.
        properties |= {"fontfamily": [*rcParams["font.family"], *fallbacks], "fontweight": "normal"}
    return properties


class LabelPlacer(Artist):
    """Moves the labels whenever the axes are drawn, since only then is their size known."""

    zorder = 2.9  # Just before the texts.

    def __init__(self, chart: Chart, ax: Axes) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._chart, self._ax = chart, ax
        plain = as_text(label.text for label in chart.labels)
        self._texts = [_text(ax, label, plain) for label in chart.labels]

    def draw(self, renderer: RendererBase) -> None:
        ax, scale = self._ax, float(np.asarray(renderer.points_to_pixels(POINTS_PER_PIXEL)))
        texts = {id(label): text for label, text in zip(self._chart.labels, self._texts, strict=True)}
        for text in self._texts:
            text.set_visible(True)
        placed = place_labels(
            self._chart,
            lambda points: ax.transData.transform(points) / scale,
            ax.bbox.get_points() / scale,
            lambda label: texts[id(label)].get_window_extent(renderer).width / scale + 2,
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
        fontsize=label.font_size * POINTS_PER_PIXEL * 0.95,
        ha="center",
        va="center",
        bbox={"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.7, "linewidth": 0},
        in_layout=False,
        **font,
    )
