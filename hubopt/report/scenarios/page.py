"""The page, from its headline to its assumptions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hubopt.model.checks import counted
from hubopt.report import headline, svg
from hubopt.report.assumptions import assumptions
from hubopt.report.figures import small_figure
from hubopt.report.markup import Markup, bullets, names, section, tag
from hubopt.report.money import price_remarks
from hubopt.report.page import document
from hubopt.report.scenarios.curves import curve, curve_key
from hubopt.report.scenarios.scenario import Figures, Scenario, key_title, label
from hubopt.report.scenarios.tables import cost_table, side_by_side
from hubopt.report.subject import max_time_text, time_title
from hubopt.report.wording import rounded, weight

_MOST_MAPS, _MAP_WIDTH, _NAMED_HUBS, _LISTED_FAILURES = 48, 290, 20, 10
_MAP_KEY = (
    "Each center has the colour of its hub, and the worst route is red. "
    "Within a map, a grey line is as wide as the load between its two hubs."
)


def scenarios_page(scenarios: Sequence[Scenario], failures: Sequence[str] = ()) -> str:
    """`failures` has a line for each job of the sweep that left no result."""
    first, rows = scenarios[0].result, [*_today(scenarios), *scenarios]
    notes = [note for one in scenarios for note in one.result.notes]
    header = [headline.urgent_notes([*first.instance.notes, *notes]), *_headline(scenarios)]
    if failures:
        header.append(
            headline.banner(
                "urgent",
                f"{counted(len(failures), 'job')} left no result",
                bullets(failures[:_LISTED_FAILURES]),
            )
        )
    worst = " or ".join(dict.fromkeys(time_title(one.result) for one in scenarios))
    prices = max((price_remarks(one.result) for one in scenarios), key=len)
    sections = [side_by_side(rows, worst.replace(" (hours)", ""), prices)]
    if any(one.figures for one in scenarios):
        key = curve_key(scenarios)
        sections += [small_figure(curve(scenarios, key, *y)) for y in (("cost", "Cost"), ("max_time", worst))]
        sections += [cost_table(rows), _maps(rows)]
    settings = {
        title: text if all(one.settings.get(title) == text for one in scenarios) else "differs by scenario"
        for scenario in scenarios
        for title, text in scenario.settings.items()
    }
    common = [note for note in first.notes if all(note in one.result.notes for one in scenarios)]
    sections.append(assumptions([*first.instance.notes, *common], settings))
    return document("Scenarios", first.instance, header, sections)


def _today(scenarios: Sequence[Scenario]) -> Iterator[Scenario]:
    """A row for each set of figures, since prices and credibility change today's network too."""
    groups, todays = defaultdict(list), [scenario.today for scenario in scenarios if scenario.today]
    for today in todays:
        groups[repr(today.figures)].append(today)
    drawn = set()
    for first, *others in groups.values():
        alike = {
            key: value for key, value in first.swept.items() if all(o.swept[key] == value for o in others)
        }
        name = f"today, with {label(alike, first.result)}" if len(groups) > 1 and alike else "today"
        # What only some of the scenarios ask for, such as a number of hubs, is no fault of today's.
        broken = [text for text in first.violations if all(text in o.violations for o in todays)]
        hubs = repr(first.figures and first.figures.hubs)
        yield first._replace(name=name, violations=broken, map=None if hubs in drawn else first.map)
        drawn.add(hubs)


def _headline(scenarios: Sequence[Scenario]) -> Iterator[Markup]:
    kept = [(one, one.figures) for one in scenarios if one.figures and not one.violations]
    text = f"{counted(len(scenarios), 'scenario')} by {' and '.join(map(key_title, scenarios[0].swept))}"
    text += f", {len(kept) or 'none'} of them with a feasible design" * (len(kept) < len(scenarios))
    yield tag("p", f"{text}.", class_="answer")
    if not kept:
        return
    aims = {one.settings["Aim"] for one in scenarios if one.result.algorithm}
    aim = f"In each, the aim was {aims.pop()}. " if len(aims) == 1 else ""
    always = [hub for hub in kept[0][1].hubs if all(hub in figures.hubs for _, figures in kept)]
    listed = names(always) if len(always) <= _NAMED_HUBS else counted(len(always), "hub")
    yield tag("p", aim, *("Open in every design: ", tag("b", listed or "no hub"), ".") * (len(kept) > 1))
    yield tag("dl", *_leaders(kept), class_="cards leaders")


def _leaders(kept: Sequence[tuple[Scenario, Figures]]) -> Iterator[Markup]:
    titles = defaultdict(list)
    for title, key in (("cheapest", "cost"), ("fastest", "max_time"), ("least CO₂", "co2_kg")):
        amounts = [(getattr(figures, key), figures.cost) for _, figures in kept]
        is_tied = sum(amount == min(amounts)[0] for amount, _ in amounts) > 1
        titles[amounts.index(min(amounts))].append(title + " (tied)" * is_tied)
    for at, won in titles.items():
        best, figures = kept[at]
        facts = f"{counted(len(figures.hubs), 'hub')}, cost {rounded(figures.cost)}"
        more = f"worst {max_time_text(best.result, figures.max_time)}, CO₂ {weight(figures.co2_kg)}"
        yield headline.card(", ".join(won), best.name, facts, more)


def _maps(rows: Sequence[Scenario]) -> Markup:
    mapped = [(row, row.figures, row.map) for row in rows if row.figures and row.map]
    cheapest = sorted(range(len(mapped)), key=lambda at: (bool(mapped[at][0].today), mapped[at][1].cost))
    panels, outlines = [], dict[str, str]()
    for number, (row, figures, chart) in enumerate(mapped):
        titled, is_drawn = replace(chart, title=f"{chart.title}, {row.name}"), number in cheapest[:_MOST_MAPS]
        panel = (
            tag("h3", row.name),
            svg.draw(titled, _MAP_WIDTH, outlines=outlines) if is_drawn else "",
            tag("p", tag("b", f"{counted(len(figures.hubs), 'hub')}: "), names(figures.hubs)),
            *(tag("p", f"Broken: {text}.", class_="caption worst") for text in row.violations),
            tag("p", row.remark, class_="caption"),
        )
        panels.append(tag("figure", *panel))
    remarks = [_MAP_KEY, *dict.fromkeys(chart.caption for *_, chart in mapped)]
    remarks += [f"Only the {_MOST_MAPS} cheapest are drawn."] * (len(mapped) > _MOST_MAPS)
    caption = tag("p", " ".join(remarks), class_="caption")
    return section("Hubs and maps", caption, tag("div", *panels, class_="maps"), class_="full flowing")
