"""matplotlib's drawing of a chart as inline SVG, with text that the reader's browser sets, and tooltips."""

import re
import warnings
from collections.abc import Iterator
from io import BytesIO
from itertools import repeat
from typing import Any
from xml.etree import ElementTree

from matplotlib import style
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from hubopt.model.checks import counted
from hubopt.report import axes
from hubopt.report.axes_labels import POINTS_PER_PIXEL
from hubopt.report.chart import MUTED, BarChart, Chart, Dots
from hubopt.report.markup import Markup, tag

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    # page.css asks for Arial. These fonts are as wide, or wider.
    "font.sans-serif": ["Arial", "Liberation Sans", "DejaVu Sans"],
    "font.family": ["sans-serif", "DejaVu Sans"],
    "font.size": 9,
    "text.parse_math": False,
    "legend.fontsize": 9.5,
    "axes.facecolor": "#fbfcfd",
    "axes.edgecolor": "#d9dfe6",
    **dict.fromkeys(["axes.labelcolor", "xtick.color", "ytick.color"], MUTED),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 0),
}


def draw(
    chart: Chart | BarChart,
    width: int,
    class_: str | None = None,
    outlines: dict[str, str] | None = None,
    least_width: int = 0,
) -> Markup:
    """Maps that are given the same `outlines` store a coastline only once.

    `width` is that of the axes. Drawings that are padded to one `least_width` come out at one scale.
    """
    # Clip paths go by id, and one in a hidden drawing would not work for its twin.
    own_ids = {"svg.hashsalt": f"{chart.title} {width}"}
    with style.context(["default", _STYLE, own_ids]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=axes.inches(chart, width), dpi=72)
        canvas, ax = FigureCanvasSVG(figure), figure.add_axes((0, 0, 1, 1))
        axes.draw(chart, ax)
        # The page has a heading for the title, and a caption for the credit.
        ax.set_title("", loc="left")
        ax.set_title("", loc="right")
        box = ax.get_tightbbox().padded(2)  # type: ignore[union-attr]
        box.x0 = min(box.x0, box.x1 - least_width * POINTS_PER_PIXEL)
        box = box.transformed(figure.dpi_scale_trans.inverted())
        canvas.print_figure(drawing := BytesIO(), format="svg", bbox_inches=box, facecolor="none")
    root = ElementTree.fromstring(drawing.getvalue())
    if outlines is not None:
        _share_outlines(root, outlines)
    marks, labels = (chart.marks, chart.labels) if isinstance(chart, Chart) else ((), ())
    tips = {line.get_gid(): m.tips for line, m in zip(ax.lines, marks, strict=True) if isinstance(m, Dots)}
    content = _inlined(root, {gid: iter(texts) for gid, texts in tips.items() if texts}, repeat(""))
    picture = tag("svg", *content, viewBox=root.get("viewBox"), role="img", aria_label=chart.title)
    shown = (text.get_visible() for text in ax.texts)
    missing = sum(not (next(shown, False) or label.minor) for label in labels)
    remark = tag("p", f"There is no room for {counted(missing, 'name')}.", class_="caption")
    return tag("div", picture, remark if missing else "", class_=class_)


def _share_outlines(root: ElementTree.Element, ids: dict[str, str]) -> None:
    for group in root.iter():
        if group.get("id") in ("land", "borders"):
            for path in list(group):
                is_new = (outline := path.attrib.pop("d", "")) not in ids
                name = ids.setdefault(outline, f"outline{len(ids)}")
                # The group takes the style and the clipping, which are each map's own.
                group.attrib |= path.attrib
                path.tag, path.attrib = (
                    ("path", {"id": name, "d": outline}) if is_new else ("use", {"href": f"#{name}"})
                )


def _inlined(
    parent: ElementTree.Element, tips: dict[Any, Iterator[str]], own_tips: Iterator[str]
) -> Iterator[Markup]:
    """The children, without idle groups, repeated styles and needless digits."""
    for element in parent:
        name, text = _local(element.tag), (element.text or "").strip()
        given = {_local(key): _short(key, value, parent) for key, value in element.items()}
        inside = _inlined(element, tips, tips.get(element.get("id"), own_tips))
        if name == "g" and len(element) and _local(element[0].tag) == "use" and "style" not in given:
            given["style"] = element[0].get("style", "")
        if name == "use":
            tip = next(own_tips)
            yield tag(name, tag("title", tip) if tip else "", **given | {"style": None})
        elif name == "g" and set(given) <= {"id"}:
            yield from inside
        elif name not in ("metadata", "style"):
            yield tag(name, text, *inside, **given)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _short(key: str, value: str, parent: ElementTree.Element) -> str:
    if key == "style":
        return re.sub(r"font-family:[^;]*;? ?", "", value)
    if key in ("d", "x", "y", "transform") and _local(parent.tag) != "defs":
        return re.sub(r"\s*([MLz])\s*", r"\1", re.sub(r"(\.\d)\d+", r"\1", value))
    return value
