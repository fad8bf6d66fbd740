"""A chart as inline SVG."""

from collections.abc import Iterator

import numpy as np

from hubopt.model.checks import Floats, counted
from hubopt.report.chart import GRID, MUTED, Chart, Dots, Line
from hubopt.report.frame import Frame, text_width
from hubopt.report.markup import Markup, tag
from hubopt.report.placement import Placed, place_labels


def draw(chart: Chart, width: int, class_: str | None = None) -> Markup:
    frame = Frame(chart, width)
    placed = place_labels(
        chart, frame.to_pixels, frame.room, lambda label: text_width(label.text, label.font_size)
    )
    leaders = (_line(Line(one.leader, MUTED, 0.8), one.leader) for one in placed if one.leader is not None)
    picture = tag(
        "svg",
        *_axes(chart, frame),
        *(_mark(mark, frame.to_pixels(mark.points)) for mark in chart.marks if len(mark.points)),
        *leaders,
        *map(_label, placed),
        viewBox=f"0 0 {width} {frame.height:.0f}",
        role="img",
        aria_label=chart.title,
    )
    missing = sum(not label.minor for label in chart.labels) - sum(not one.label.minor for one in placed)
    remark = tag("p", f"There is no room for {counted(missing, 'name')}.", class_="caption")
    return tag("div", picture, remark if missing else "", class_=class_)


def legend(chart: Chart) -> Markup:
    entries = []
    for mark in reversed([mark for mark in chart.marks if mark.key]):
        pixels = np.array([[1.0, 9], [23, 9]] if isinstance(mark, Line) else [[12.0, 9]])
        sample = mark if isinstance(mark, Line) else mark._replace(tips=())
        entries.append(tag("li", tag("svg", _mark(sample, pixels), viewBox="0 0 24 18"), mark.key))
    return tag("ul", *entries, class_="legend") if entries else Markup()


def _axes(chart: Chart, frame: Frame) -> Iterator[Markup]:
    (left, top), (right, bottom) = frame.room.round(1).tolist()
    yield tag("path", d=f"M{left} {top}H{right}V{bottom}H{left}Z", class_="plot")
    if chart.x.tick_text:
        for value in frame.x_ticks:
            x = round(frame.to_pixels(np.array([value, 0]))[0], 1)
            yield tag("path", d=f"M{x} {top}V{bottom}", stroke=GRID)
            yield tag("text", chart.x.tick_text(value), x=x, y=bottom + 16, text_anchor="middle")
    if chart.y.tick_text:
        for value in frame.y_ticks:
            y = round(frame.to_pixels(np.array([0, value]))[1], 1)
            yield tag("path", d=f"M{left} {y}H{right}", stroke=GRID)
            yield tag("text", chart.y.tick_text(value), x=left - 5, y=y + 4, text_anchor="end")
    if chart.x.title:
        yield tag("text", chart.x.title, x=(left + right) / 2, y=bottom + 36, text_anchor="middle")
    if chart.y.title:
        yield tag("text", chart.y.title, x=0, y=13)


def _mark(mark: Line | Dots, pixels: Floats) -> Markup:
    return _line(mark, pixels) if isinstance(mark, Line) else _dots(mark, pixels)


def _line(line: Line, pixels: Floats) -> Markup:
    steps, pen = [], "M"
    for x, y in pixels.tolist():
        if np.isnan(x):
            pen = "M"
        else:
            steps.append(f"{pen}{x:.1f} {y:.1f}")
            pen = "L"
    return tag(
        "path",
        d="".join(steps),
        fill="none",
        stroke=line.colour,
        stroke_width=line.width,
        stroke_dasharray="5 4" if line.dashed else None,
        opacity=None if line.opacity == 1 else line.opacity,
    )


def _dots(dots: Dots, pixels: Floats) -> Markup:
    shapes, r = [], dots.radius
    for number, (x, y) in enumerate(pixels.round(1).tolist()):
        tip, corner = tag("title", dots.tips[number]) if dots.tips else "", f"M{x - r:.1f} {y - r:.1f}"
        if dots.shape == "circle":
            shapes.append(tag("circle", tip, cx=x, cy=y, r=r))
        elif dots.shape == "square":
            shapes.append(tag("path", tip, d=f"{corner}h{2 * r}v{2 * r}h{-2 * r}z"))
        else:
            shapes.append(tag("path", tip, d=f"{corner}l{2 * r} {2 * r}m0 {-2 * r}l{-2 * r} {2 * r}"))
    fill, edge, width = dots.paint
    return tag("g", *shapes, fill=fill, stroke=edge, stroke_width=width)


def _label(placed: Placed) -> Markup:
    label, (x, y) = placed.label, placed.middle
    return tag(
        "text",
        label.text,
        x=f"{x:.1f}",
        y=f"{y + 0.35 * label.font_size:.1f}",
        class_="label minor" if label.minor else "label",
        style=f"fill:{label.colour};font-size:{label.font_size}px",
    )
