"""The scales of a chart in SVG: from data to pixels, and round numbers for the ticks."""

import math
import unicodedata

import numpy as np

from hubopt.model.checks import Floats
from hubopt.report.chart import Chart

TICK_FONT = 12


def text_width(text: str, font_size: float) -> float:
    """A generous guess, since the reader's font is not known."""
    return font_size * sum(map(_ems, text))


def _ems(char: str) -> float:
    if char in " .,:;'!|iljI":
        return 0.31
    if unicodedata.east_asian_width(char) in ("W", "F"):
        return 1.25
    if char in "mwMW@%" or not (char == "°" or unicodedata.normalize("NFD", char)[0].isascii()):
        return 1
    return 0.78 if char.isupper() or char == "&" else 0.42 if char in "frt-()" else 0.62


class Frame:
    def __init__(self, chart: Chart, width: float) -> None:
        points = np.vstack([mark.points for mark in chart.marks])
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        middle, span = (low + high) / 2, high - low
        if chart.aspect is None:
            span = 1.12 * np.where(span > 1e-9 * abs(middle), span, np.where(middle, abs(middle) / 2, 1))
            inner_height = min(0.56 * width, 330)
        else:
            span = np.maximum(span * (1, chart.aspect), 1e-3 * span.max() or 1)
            tallest = 1.3 * width if width < 600 else 0.8 * width
            inner_height = float(np.clip(0.9 * width * span[1] / span[0], 0.45 * width, tallest))
            # Room at the edges for the labels of the outermost places.
            per_pixel = (span / (0.84 * width - 40, inner_height - 56)).max()
            span = per_pixel * np.array([width, inner_height / chart.aspect])
        self.y_ticks = _ticks(middle[1], span[1], inner_height / 45)
        texts = map(chart.y.tick_text, self.y_ticks) if chart.y.tick_text else ()
        left = max((7 + text_width(text, TICK_FONT) for text in texts), default=1)
        if chart.aspect is not None:
            span[0] *= (width - left) / width
        self.x_ticks = _ticks(middle[0], span[0], width / 62)
        top, bottom = 24 if chart.y.title else 1, 42 if chart.x.title else 20 if chart.x.tick_text else 1
        self.room = np.array([[left, top], [width - 1, top + inner_height]])
        self.height = top + inner_height + bottom
        self._middle, self._scale = middle, (self.room[1] - self.room[0]) / span * (1, -1)

    def to_pixels(self, points: Floats) -> Floats:
        return np.asarray((points - self._middle) * self._scale + self.room.mean(axis=0))


def _ticks(middle: float, span: float, most: float) -> list[float]:
    power = 10 ** math.floor(math.log10(span / most))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if span / (power * factor) <= most)
    # Ticks keep off the very ends, where their text would be cut.
    first, last = math.ceil((middle - 0.47 * span) / step), math.floor((middle + 0.46 * span) / step)
    return [number * step for number in range(first, last + 1)]
