"""report.html: one file, with no script and nothing to fetch."""

from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files

from hubopt.model.checks import counted
from hubopt.model.result import Result
from hubopt.report import headline, listings
from hubopt.report.assumptions import assumptions
from hubopt.report.bar_charts import fuel_chart, load_chart
from hubopt.report.credibility_chart import credibility_chart
from hubopt.report.figures import bar_figure, large_figure, small_figure
from hubopt.report.markup import Markup, names, tag
from hubopt.report.network_chart import network_chart
from hubopt.report.search_charts import convergence_chart, front_chart, has_progress
from hubopt.report.subject import Subject

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def page(result: Result) -> str:
    instance = result.instance
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("link", rel="icon", href="data:,"),
        tag("title", f"Hub network: {instance.name}"),
        tag("style", Markup(files("hubopt.report").joinpath("page.css").read_text("utf-8"))),
    )
    size = f"{counted(len(instance.centers), 'center')}, {counted(len(instance.hubs), 'candidate hub')}"
    header = [tag("h1", "Hub network: ", names([instance.name])), tag("p", size, class_="caption")]
    header.append(headline.urgent_notes([*instance.notes, *result.notes]))
    if result.design:
        subject = Subject(result)
        header += [headline.answer(subject), headline.verdict(subject), headline.cards(subject)]
        sections = list(_sections(subject))
    else:
        header += [
            headline.no_design(result),
            listings.broken_start(result.start) if result.start else Markup(),
        ]
        sections = []
    footer = tag("footer", f"Made with hubopt {version('hubopt')}.", class_="caption")
    body = tag("body", tag("header", *header), tag("main", *sections, assumptions(result)), footer)
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _sections(subject: Subject) -> Iterator[Markup]:
    result = subject.result
    if len(result.front) > 1:
        yield large_figure(front_chart(result))
        yield listings.front_table(result)
    yield large_figure(network_chart(subject), headline.worst_route(subject))
    if result.start:
        yield listings.comparison(subject, result.start)
    yield bar_figure(load_chart(subject))
    yield bar_figure(fuel_chart(subject))
    yield small_figure(credibility_chart(subject))
    if has_progress(result):
        yield small_figure(convergence_chart(result))
    yield listings.allocation(subject)
