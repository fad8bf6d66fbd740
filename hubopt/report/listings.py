"""The report's tables of designs: against the start, along the front, and center by center."""

from hubopt.model.checks import counted
from hubopt.model.design import Design
from hubopt.model.result import Result
from hubopt.report.markup import Markup, bullets, folded, names, section, swatch, table, tag
from hubopt.report.money import cost, cost_by_kind
from hubopt.report.search_charts import knee_number
from hubopt.report.subject import Subject, time_title, value_title
from hubopt.report.wording import change, rounded

_OPEN_CENTERS, _LISTED_POINTS, _LISTED_HUBS = 150, 12, 8
_METRICS = {
    "mid": "MID (mean distance from the ideal; less is better)",
    "ms": "MS (spread)",
    "mocv": "MOCV (MID ÷ MS; less is better)",
    "hypervolume": "hypervolume (more is better)",
}


def comparison(subject: Subject, start: Design) -> Markup:
    result, design = subject.result, subject.design
    figures = {
        time_title(result): (start.max_time, design.max_time),
        "Fuel (litres)": (start.litres, design.litres),
        "CO₂ (kg)": (start.co2_kg, design.co2_kg),
    }
    if start.value is not None and design.value is not None:
        figures[value_title(result)] = (start.value, design.value)
    if subject.shows_cost:
        figures[subject.cost_title] = (cost(start), cost(design))
        before, after = cost_by_kind(start), cost_by_kind(design)
        figures |= {f"– {kind}": (before.get(kind, 0), after.get(kind, 0)) for kind in after | before}
    rows = [(title, *map(rounded, pair), change(*pair)) for title, pair in figures.items()]
    changes = [
        tag("span", f"{verb} ", names(hubs), ".")
        for verb, hubs in (
            ("Open", [hub for hub in design.hubs if hub not in start.hubs]),
            ("Close", [hub for hub in start.hubs if hub not in design.hubs]),
            ("Keep", [hub for hub in start.hubs if hub in design.hubs]),
        )
        if hubs
    ]
    moved = sum(hub != start.allocation[center] for center, hub in design.allocation.items())
    move = f"Move {counted(moved, 'center')} to another hub." if moved else "No center changes its hub."
    return section(
        "What changes from the starting design",
        bullets([*changes, move]),
        table(("", "Start", "This design", "Change"), rows, "figures"),
        broken_start(start),
        class_="full",
    )


def broken_start(start: Design) -> Markup:
    if start.feasible:
        return Markup()
    return tag(
        "div", tag("p", "The starting design does not meet this run's rules:"), bullets(start.violations)
    )


def front_table(result: Result) -> Markup:
    count, knee = len(result.front), knee_number(result)
    columns = {value_title(result): "front_value", "Fuel (litres)": "litres", "CO₂ (kg)": "co2_kg"}
    listed = {knee, *(1 + round(step * (count - 1) / (_LISTED_POINTS - 1)) for step in range(_LISTED_POINTS))}
    rows = []
    for number in sorted(listed):
        point = result.front[number - 1]
        hubs = names(point.hubs) if len(point.hubs) <= _LISTED_HUBS else counted(len(point.hubs), "hub")
        title = tag("b", f"{number}, knee", class_="worst") if number == knee else str(number)
        rows.append((title, *(rounded(getattr(point, key)) for key in ("max_time", *columns.values())), hubs))
    metrics = "; ".join(f"{_METRICS[key]} {value:.3g}" for key, value in result.front_metrics.items())
    part = f"These are {len(listed)} of {count:,} points; front.csv has all. " if len(listed) < count else ""
    return section(
        "Designs on the front",
        tag(
            "div", table(("Point", time_title(result), *columns, "Hubs"), rows, "points"), class_="scrolling"
        ),
        tag(
            "p",
            f"{part}task=evaluate design=result.json point=N gives any of them in full.",
            class_="caption",
        ),
        tag("p", f"With both axes scaled from 0 to 1: {metrics}.", class_="caption"),
        class_="full",
    )


def allocation(subject: Subject) -> Markup:
    instance, start = subject.instance, subject.result.start

    def center(name: str) -> Markup:
        moved = start and start.allocation[name] != subject.design.allocation[name]
        return tag("b", names([name])) if moved else names([name])

    rows = [
        (
            tag("span", swatch(subject.colours[k]), names([hub])),
            str(len(served)),
            Markup(", ".join(center(instance.centers[i]) for i in served)),
        )
        for hub, (k, served) in zip(subject.design.hubs, subject.served.items(), strict=True)
    ]
    listing = table(("Hub", "Centers", "Names" + (" (bold: moved)" if start else "")), rows, "served")
    if len(instance.centers) > _OPEN_CENTERS:
        listing = folded(f"Show all {len(instance.centers):,} centers", listing)
    return section("Which hub serves whom", listing, class_="full flowing")
