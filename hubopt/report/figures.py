"""Charts as sections of the page."""

import math
from dataclasses import replace

from hubopt.report import svg
from hubopt.report.chart import BarChart, Chart
from hubopt.report.markup import Markup, section, tag

# Text in an SVG shrinks with it, so a phone gets a drawing of its own. These are the widths of the axes.
_WIDE, _NARROW, _BARS, _COLUMN = 850, 340, 400, 310
_Y_AXIS, _LONG_LIST, _NAMES_ON_A_PHONE = 80, 14, 16


def small_figure(chart: Chart) -> Markup:
    names = max(map(len, (chart.y.ticks or {}).values()), default=0)
    drawing = svg.draw(chart, _NARROW - 7 * names, least_width=_NARROW + _Y_AXIS)
    return section(chart.title, drawing, _caption(chart))


def large_figure(chart: Chart, *above: str) -> Markup:
    if sum(not label.minor for label in chart.labels) > _NAMES_ON_A_PHONE:
        hint = tag("p", "Scroll sideways to see all of it.", class_="caption on-narrow")
        drawings = svg.draw(chart, _WIDE, "scrolling"), hint
    else:
        drawings = svg.draw(chart, _WIDE, "on-wide"), svg.draw(chart, _NARROW, "on-narrow")
    return section(chart.title, *above, *drawings, _caption(chart), class_="full")


def bar_figure(chart: BarChart) -> Markup:
    """A long list is cut into parts, which fill three columns."""
    count, is_long = len(chart.bars), len(chart.bars) > _LONG_LIST
    rows = math.ceil(count / 3 / math.ceil(count / 60)) if is_long else _LONG_LIST
    parts = (
        replace(chart, title=f"{chart.title}, from row {first + 1}", bars=chart.bars[first : first + rows])
        for first in range(0, count, rows)
    )
    bars = tag("div", *(svg.draw(part, _COLUMN if is_long else _BARS) for part in parts), class_="bars")
    return section(chart.title, bars, _caption(chart), class_="long" if is_long else None)


def _caption(chart: Chart | BarChart) -> Markup:
    return tag("p", chart.caption, class_="caption")
