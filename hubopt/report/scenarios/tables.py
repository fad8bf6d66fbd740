"""The scenarios as rows: their main figures as bars, and their cost by kind."""

from collections.abc import Sequence
from itertools import cycle

from hubopt.model.checks import counted
from hubopt.report.chart import COST_COLOURS, MUTED
from hubopt.report.markup import Markup, section, swatch, table, tag
from hubopt.report.scenarios.scenario import Scenario
from hubopt.report.subject import max_time_text
from hubopt.report.wording import against, rounded, weight


def side_by_side(rows: Sequence[Scenario], time_title: str, caption: str) -> Markup:
    colours, found = _colours(rows), [row.figures for row in rows if row.figures]
    reach = {
        key: max((getattr(one, key) for one in found), default=0) or 1
        for key in ("cost", "max_time", "co2_kg")
    }

    def cell(row: Scenario, key: str, text: str, parts: dict[str, float] | None = None) -> Markup:
        amount = getattr(row.figures, key)
        pieces = [(colours[kind], part) for kind, part in parts.items()] if parts else [(MUTED, amount)]
        bar = (
            tag("i", style=f"width:{part / reach[key]:.1%};background:{colour}") for colour, part in pieces
        )
        versus = against(getattr(row.today.figures, key), amount, "today") if row.today else ""
        return tag(
            "div", tag("b", text), tag("div", *bar, class_="bar"), tag("small", versus, class_="caption")
        )

    def cells(row: Scenario) -> list[str]:
        name = tag("div", row.name, tag("div", _breaks(row), class_="worst") if row.violations else "")
        if not (figures := row.figures):
            return [name, "", tag("span", row.remark, class_="caption")]
        return [
            name,
            str(len(figures.hubs)),
            cell(row, "cost", rounded(figures.cost), figures.cost_by_kind),
            cell(row, "max_time", max_time_text(row.result, figures.max_time)),
            cell(row, "co2_kg", weight(figures.co2_kg)),
        ]

    key = tag(
        "p", *(tag("span", swatch(colour), kind) for kind, colour in colours.items()), class_="caption key"
    )
    listing = table(("Scenario", "Hubs", "Cost", time_title, "CO₂"), map(cells, rows), "side")
    return section("Side by side", listing, key, tag("p", caption, class_="caption"), class_="full flowing")


def cost_table(rows: Sequence[Scenario]) -> Markup:
    kinds = list(_colours(rows))
    amounts = [
        (
            row.name,
            *(rounded(figures.cost_by_kind.get(kind, 0)) for kind in kinds),
            tag("b", rounded(figures.cost)),
        )
        for row in rows
        if (figures := row.figures)
    ]
    listing = tag("div", table(("Scenario", *kinds, "in all"), amounts, "figures costs"), class_="scrolling")
    return section("Cost by kind", listing, class_="full flowing")


def _colours(rows: Sequence[Scenario]) -> dict[str, str]:
    costs = sorted((row.figures.cost_by_kind for row in rows if row.figures), key=len, reverse=True)
    return dict(zip(dict.fromkeys(kind for parts in costs for kind in parts), cycle(COST_COLOURS)))


def _breaks(row: Scenario) -> Markup:
    return tag("small", f"breaks {counted(len(row.violations), 'constraint')}")
