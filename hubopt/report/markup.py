"""HTML in which every string is text, unless it was built here."""

from collections.abc import Iterable, Sequence
from html import escape

from hubopt.model.summary import printable


class Markup(str):
    """A string that is escaped already."""


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """`class_` is class, and `stroke_width` is stroke-width. An attribute that is None is left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = "".join(child if isinstance(child, Markup) else _escaped(child) for child in children)
    return Markup(f"<{name}{written}>" + ("" if name in ("meta", "link") else f"{inside}</{name}>"))


def _escaped(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))


def names(given: Iterable[str], separator: str = ", ") -> Markup:
    """Each is isolated, or names in Arabic or Hebrew would swap places."""
    return Markup(_escaped(separator).join(tag("bdi", name) for name in given))


def swatch(colour: str) -> Markup:
    return tag("i", class_="swatch", style=f"background:{colour}")


def section(title: str, *children: str, class_: str | None = None) -> Markup:
    return tag("section", tag("h2", title), *children, class_=class_)


def bullets(items: Iterable[str]) -> Markup:
    return tag("ul", *(tag("li", item) for item in items))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], class_: str | None = None) -> Markup:
    """The first cell of a row is its heading, and the last fills the columns that are left."""
    head = tag("thead", tag("tr", *(tag("th", cell, scope="col") for cell in header))) if header else ""
    body = []
    for first, *rest, last in rows:
        span = len(header) - len(rest) - 1
        cells = [*(tag("td", cell) for cell in rest), tag("td", last, colspan=span if span > 1 else None)]
        body.append(tag("tr", tag("th", first, scope="row"), *cells))
    return tag("table", head, tag("tbody", *body), class_=class_)


def folded(summary: str, content: Markup, is_open: bool = False) -> Markup:
    return tag("details", tag("summary", summary), content, open="" if is_open else None)
