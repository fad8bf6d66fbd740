"""Charts as sections of the page."""

from hubopt.report import svg
from hubopt.report.chart import RED, Bar, BarChart, Chart
from hubopt.report.markup import Markup, names, section, tag

# Text in an SVG shrinks with it, so a phone gets a drawing of its own.
_WIDE, _NARROW = 900, 400
_LONG_LIST, _NAMES_ON_A_PHONE = 14, 16


def small_figure(chart: Chart) -> Markup:
    return section(chart.title, svg.draw(chart, _NARROW), svg.legend(chart), _caption(chart))


def large_figure(chart: Chart, *above: str) -> Markup:
    if sum(not label.minor for label in chart.labels) > _NAMES_ON_A_PHONE:
        hint = tag("p", "Scroll sideways to see all of it.", class_="caption on-narrow")
        drawings = svg.draw(chart, _WIDE, "scrolling"), hint
    else:
        drawings = svg.draw(chart, _WIDE, "on-wide"), svg.draw(chart, _NARROW, "on-narrow")
    return section(chart.title, *above, *drawings, svg.legend(chart), _caption(chart), class_="full")


def bar_figure(chart: BarChart) -> Markup:
    reach = chart.reach
    bars = tag("div", *(_bar(bar, reach) for bar in chart.bars), class_="bars")
    return section(
        chart.title, bars, _caption(chart), class_="long" if len(chart.bars) > _LONG_LIST else None
    )


def _caption(chart: Chart | BarChart) -> Markup:
    return tag("p", chart.caption, class_="caption")


def _bar(bar: Bar, reach: float) -> Markup:
    def block(length: float, kind: str, style: str = "") -> Markup:
        return tag("i", class_=kind, style=f"width:{min(length / reach, 1):.2%};{style}")

    blocks = [block(bar.value, "fill", f"background:{RED if bar.overloaded else bar.colour}")]
    if bar.limit is not None:
        blocks.append(block(bar.limit, "limit" if bar.limit <= reach else "limit beyond"))
    parts = names([bar.name]), tag("span", bar.text), tag("div", *blocks, class_="track")
    return tag("div", *parts, class_="bar over" if bar.overloaded else "bar")
