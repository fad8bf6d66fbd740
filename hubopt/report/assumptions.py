"""What the figures rest on: the notes of the reader and the run, and the settings."""

from hubopt.model.checks import counted
from hubopt.model.formulation import Formulation
from hubopt.model.notes import is_urgent
from hubopt.model.result import Result
from hubopt.model.summary import search_line
from hubopt.report.headline import aim
from hubopt.report.markup import Markup, bullets, names, section, table
from hubopt.report.wording import rounded

_TRIPS = {
    "flow": "each trip's time is multiplied by its flow",
    "served": "every trip that carries flow counts alike",
    "all": "all trips count alike, also those with no flow and from a center to itself",
}


def assumptions(result: Result) -> Markup:
    notes = [note for note in (*result.instance.notes, *result.notes) if not is_urgent(note)]
    listed = bullets(notes) if notes else ""
    return section("Assumptions and settings", listed, table((), _settings(result)), class_="full flowing")


def _settings(result: Result) -> list[tuple[str, str]]:
    settings, instance = result.settings, result.instance
    rows = [
        (
            "Aim",
            f"{aim(result)}, with {counted(len(result.hubs) if settings.p == 'any' else settings.p, 'hub')}",
        )
    ]
    rows += [row for term in Formulation(instance, settings).terms for row in term.assumptions()]
    rows += [
        (title, names(hubs))
        for title, hubs in (("Must be open", settings.open), ("Must be closed", settings.closed))
        if hubs
    ]
    rows += [("Worst trip", _TRIPS[settings.weights]), ("Times", _times(result))]
    if settings.distance_scale != 1:
        rows.append(("Distances", f"multiplied by {settings.distance_scale:g}"))
    rows.append(("Flow", f"{rounded(instance.flow.sum())} units of {rounded(settings.unit_kg)} kg"))
    if result.algorithm and result.evaluations:
        rows.append(("Search", search_line(result)))
    return rows


def _times(result: Result) -> str:
    settings, instance, parts = result.settings, result.instance, []
    if instance.time is None:
        parts.append(
            "equal to distances" if instance.time_is_distance else f"at {settings.reference_kmh:g} km/h"
        )
    if settings.speed_affects_time:
        parts.append(f"shorter above {settings.reference_kmh:g} km/h and longer below")
    parts.append(f"multiplied by {settings.discount:g} between hubs")
    if settings.spread:
        parts.append(f"spread by the factors {', '.join(f'{factor:g}' for factor in settings.spread)}")
    return "; ".join([*parts, f"credibility {settings.credibility:g}"])
