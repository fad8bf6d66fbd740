"""The truck plan as tables: what drives on each trunk and spoke."""

from hubopt.model.checks import counted
from hubopt.model.links import Link
from hubopt.report.markup import Markup, folded, names, section, table, tag
from hubopt.report.wording import rounded

_OPEN_ROWS, _MOST_ROWS = 15, 300
_COLUMNS = ("Vehicle", "km", "Round trips", "Out (t)", "Back (t)", "Fill", "Litres", "Cost")
_ENDS = {"trunk": "Hub ⇄ hub", "spoke": "Center ⇄ hub"}


def truck_plan(links: list[Link]) -> Markup:
    km, trips = sum(2 * link.trips * link.km for link in links), sum(link.trips for link in links)
    heaviest = sorted(links, key=lambda link: -link.out_kg - link.back_kg)
    caption = (
        "The heaviest come first. km are one way, out is from the first place to the second, fill is of the "
        "payload in the heavier direction, and cost is driving and fuel. links.csv has every row."
    )
    return section(
        "Truck plan",
        tag("p", f"Trucks make {counted(trips, 'round trip')}, of {rounded(km)} km in all."),
        *(_listing(kind, [link for link in heaviest if link.kind == kind]) for kind in _ENDS),
        tag("p", caption, class_="caption"),
        class_="full flowing",
    )


def _listing(kind: str, links: list[Link]) -> Markup:
    if not links:
        return Markup()
    rows = [
        (
            names([link.start, link.end], " ⇄ "),
            names([link.vehicle]),
            f"{link.km:,.1f}",
            f"{link.trips:,}",
            *(f"{kg / 1000:,.1f}" if kg >= 100 else f"{kg / 1000:.2g}" for kg in (link.out_kg, link.back_kg)),
            f"{link.fill:.0%}",
            *map(rounded, (link.litres, link.cost)),
        )
        for link in links[:_MOST_ROWS]
    ]
    title = counted(len(links), kind) + f", of which the {_MOST_ROWS} heaviest" * (len(links) > _MOST_ROWS)
    listing = tag("div", table((_ENDS[kind], *_COLUMNS), rows, "figures plan"), class_="scrolling")
    return folded(title, listing, is_open=len(links) <= _OPEN_ROWS)
