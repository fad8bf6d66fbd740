"""The top of the report: the answer, how far it can be trusted, and its main figures."""

from collections.abc import Iterable

from hubopt.model.checks import counted
from hubopt.model.formulation import Formulation
from hubopt.model.notes import is_urgent
from hubopt.model.result import Result
from hubopt.report.credibility_chart import has_fuzzy_times
from hubopt.report.markup import Markup, bullets, names, tag
from hubopt.report.search_charts import knee_number, value_title
from hubopt.report.subject import Subject, max_time_text, time_title, trip_text
from hubopt.report.wording import change, percent, rounded

_NAMED_HUBS = 12
_NO_DESIGN = {
    "infeasible": (
        "No design is possible",
        "This is proved. Change the number of hubs, their capacities, or which must be open or closed.",
    ),
    "unknown": ("No design was found", "One may still exist: the search ended before it could tell."),
}


def aim(result: Result) -> str:
    worst = time_title(result).lower().replace(" (hours)", "")
    return Formulation(result.instance, result.settings).aim.format(worst=worst)


def urgent_notes(notes: Iterable[str]) -> Markup:
    urgent = [note for note in dict.fromkeys(notes) if is_urgent(note)]
    return _banner("urgent", "Check how the data were read", bullets(urgent)) if urgent else Markup()


def no_design(result: Result) -> Markup:
    title, advice = _NO_DESIGN[result.status]
    reason = result.reason or "no reason was given"
    return _banner("bad", title, tag("p", f"The reason: {reason}."), tag("p", advice))


def answer(subject: Subject) -> Markup:
    hubs = subject.design.hubs
    if len(hubs) > _NAMED_HUBS:
        return tag("p", f"{counted(len(hubs), 'hub')}, listed with their loads below", class_="answer")
    return tag("p", f"{counted(len(hubs), 'hub')}: ", tag("b", names(hubs)), class_="answer")


def verdict(subject: Subject) -> Markup:
    result, violations = subject.result, subject.design.violations
    if violations:
        return _banner(
            "bad", f"This design breaks {counted(len(violations), 'constraint')}", bullets(violations)
        )
    if result.algorithm is None:
        text = "It was evaluated as given, with no search for a better one."
        return _banner("plain", "This design keeps every constraint", tag("p", text))
    if len(result.front) == 1:
        text = "This design is both the fastest and the thriftiest that was found. Better ones may exist."
        return _banner("plain", "No trade-off was found", tag("p", text))
    if result.front:
        text = f"This report describes point {knee_number(result)}, the knee. Better designs may exist."
        return _banner("plain", f"{counted(len(result.front), 'design')} to choose from", tag("p", text))
    if result.status == "optimal":
        text = f"The aim was {aim(result)}. No design does better on that, though others may tie."
        return _banner("good", "Proved best", tag("p", text))
    text = "It is not known how much better a design could be."
    if result.bound and result.gap is not None:
        is_time = not subject.design.formulation.title
        bound = max_time_text(result, result.bound) if is_time else rounded(result.bound)
        text = (
            f"No design can be below {bound}, so a better one could save {percent(result.gap)} at most. "
            "That limit is cautious: this design may be the best already."
        )
    title = "The best design found" + (" before the interruption" if result.stopped_by == "interrupt" else "")
    return _banner("plain", title, tag("p", f"The aim was {aim(result)}. {text}"))


def _banner(kind: str, title: str, *content: Markup) -> Markup:
    return tag("div", tag("h2", title), *content, class_=f"banner {kind}")


def cards(subject: Subject) -> Markup:
    result, design, start = subject.result, subject.design, subject.result.start

    def card(title: str, text: str, remark: str = "", figure: str | None = None) -> Markup:
        parts = [tag("dt", title), tag("dd", text), tag("dd", remark, class_="caption") if remark else ""]
        if start and figure:
            difference = change(getattr(start, figure), getattr(design, figure))
            parts.insert(2, tag("dd", f"Against the start: {difference}", class_="difference"))
        return tag("div", *parts)

    sureness = f"at credibility {subject.settings.credibility:g}" if has_fuzzy_times(subject) else ""
    worst = time_title(result).replace(" (hours)", "")
    shown = [card(worst, max_time_text(result, design.max_time), sureness, "max_time")]
    if subject.settings.weights == "flow" and subject.has_worst_route:
        longest = subject.traffic.time.max(where=subject.instance.flow > 0, initial=0)
        shown.append(card("Longest trip", trip_text(result, longest), "of all that carry flow"))
    shown.append(card("Fuel", f"{rounded(design.litres)} litres", "to carry all flows once", "litres"))
    co2 = f"{rounded(design.co2_kg / 1000)} t" if design.co2_kg >= 1000 else f"{rounded(design.co2_kg)} kg"
    shown.append(card("CO₂", co2, f"at {subject.settings.fuel.co2_kg_per_litre:g} kg a litre", "co2_kg"))
    if design.value is not None and len(design.terms) > 1:
        shares = (f"{term} {percent(part / (design.value or 1))}" for term, part in design.terms.items())
        shown.insert(0, card(value_title(result), rounded(design.value), ", ".join(shares), "value"))
    return tag("dl", *shown, class_="cards")


def worst_route(subject: Subject) -> Markup:
    if not subject.has_worst_route:
        return tag("p", "There is no worst route: no trip that counts takes any time.")
    route = subject.design.worst_route
    stops = [route.origin, route.first_hub, route.second_hub, route.destination]
    path = [stop for stop, before in zip(stops, [None, *stops], strict=False) if stop != before]
    figures = trip_text(subject.result, route.time)
    if subject.settings.weights == "flow":
        figures += f" × a flow of {rounded(route.flow)}"
    return tag("p", "The worst route is ", tag("b", names(path, " → "), class_="worst"), f": {figures}.")
