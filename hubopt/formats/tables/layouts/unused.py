"""Saying what was left unused, and loudly where its name or shape says that it matters."""

from collections.abc import Mapping

from hubopt.formats import trace
from hubopt.formats.tables.layouts.hints import Hint, pair_role_in
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.formats.tables.sheets.sources import Sources, setting_for
from hubopt.formats.tables.suffixes import stem
from hubopt.formats.tables.vocabulary import PLACE_WORDS, mentions, place_fact
from hubopt.model.notes import warning


def notes_on_unused(
    sources: Sources, used: Mapping[str, Sheet], hints: list[Hint], told: Mapping[str, object]
) -> list[str]:
    """A role that is `told` its table, or to have none, needs no warning."""
    unused = [sheet for sheet in sources.sheets if sheet not in used.values()]
    labels = [*(sheet.label for sheet in unused), *(file.name for file in sources.passed_over)]
    trace.current().unused = labels
    notes = [f"Not used: {', '.join(sheet.label for sheet in unused)}."] if unused else []
    by_sheet = {hint.sheet: hint for hint in hints}
    for sheet in unused:
        hint = by_sheet.get(sheet, Hint(sheet))
        role = pair_role_in(sheet.name, sources.stem_of(sheet))
        if role and role not in told and not (sheet.hidden and role in used):
            why = "it is hidden" if sheet.hidden else "it holds no table of pairs that is recognised"
            why = f"the {role}s come from {used[role].label}" if role in used else why
            mend = f"to read the {role}s from it, set {setting_for(role, sheet, sources.sheets)}"
            if "centers" in hint.by_header:
                why, mend = (
                    "it lists places, not pairs",
                    f"for its columns, set {setting_for('centers', sheet)}",
                )
            notes.append(warning(f"{sheet.label} is not used, as {why}; {mend}"))
        elif hint.is_pairs and not {"flow"} & {*used, *told} and not mentions(sheet.name, ("cost", "costs")):
            notes.append(
                warning(f"{sheet.label} is not used; if it holds flows, set {setting_for('flow', sheet)}")
            )
        elif not {"hubs"} & {*used, *told} and hint.has_points and "centers" in hint.by_header:
            mend = f"if it lists the candidate hubs, set {setting_for('hubs', sheet)}"
            notes.append(warning(f"{sheet.label} is not used; {mend}"))
        elif "hubs" not in used and mentions(sheet.name, PLACE_WORDS["capacity"]):
            notes.append(f"{setting_for('hubs', sheet)} would apply the capacities of {sheet.label}.")
        elif "hubs" not in used and place_fact(sheet.name) == "opening_cost" and not hint.is_pairs:
            notes.append(f"{setting_for('hubs', sheet)} would apply the opening costs of {sheet.label}.")
    for file, why in sources.passed_over.items():
        if (role := pair_role_in(stem(file))) and role not in {*told, *used}:
            mend = f"save it as CSV, or go without it with problem.tables.{role}=none"
            notes.append(warning(f"{file.name} is not used: {why}; {mend}"))
    return notes
