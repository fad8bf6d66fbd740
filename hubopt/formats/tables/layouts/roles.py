"""Deciding which sheet holds the centers, the hubs, the distances, the times and the flows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hubopt.errors import InputError
from hubopt.formats.tables.layouts.hints import Hint, hint_of
from hubopt.formats.tables.options import ROLES
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.formats.tables.sheets.sources import Sources, setting_for
from hubopt.formats.tables.vocabulary import PLACE_WORDS, mentions


@dataclass
class Roles:
    sheets: dict[str, Sheet] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def assign_roles(sources: Sources, tables: Mapping[str, object]) -> Roles:
    """What `tables` names comes first, then the names of sheets, then what their headers say."""
    roles = Roles()
    for role, given in tables.items():
        if not _is_off(given):
            roles.sheets[role] = _one_of(role, sources.named(role, given))
    chosen = list(roles.sheets.values())
    free = [hint_of(s, sources.stem_of(s)) for s in sources.sheets if s not in chosen and not s.hidden]
    # A long table that was named for one role may have columns for others.
    hints = free + [
        Hint(sheet, by_header=hint_of(sheet).by_header - {"centers", "hubs"})
        for sheet in dict.fromkeys(chosen)
    ]
    for role in ROLES:
        if role not in tables and (sheet := _sheet_for(role, hints, roles)):
            roles.sheets[role] = sheet
    if "distance" not in tables and not {"distance", "time"} & set(roles.sheets):
        _find_distances(roles, free, tables)
    _note_roles(roles, sources)
    return roles


def _is_off(given: object) -> bool:
    return given is False or (isinstance(given, str) and given.lower() == "none")


def _one_of(role: str, sheets: list[Sheet]) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    filled = [sheet for sheet in sheets if not sheet.hidden and sheet.head]
    sheet = filled[0] if len(filled) == 1 else _sheet_for(role, list(map(hint_of, filled)), Roles())
    if sheet is None:
        raise _ambiguity(role, sheets, "name the workbook as problem.path, and ")
    return sheet


def _sheet_for(role: str, hints: list[Hint], roles: Roles) -> Sheet | None:
    found = [hint for hint in hints if hint.by_name == role]
    found = found or [hint for hint in hints if role in hint.by_header]
    if role == "hubs":
        found = [hint for hint in found if hint.sheet is not roles.sheets.get("centers")]
    elif role == "centers" and len(found) > 1:
        found = [hint for hint in found if "hubs" not in hint.by_header] or found
    if len(found) > 1:
        raise _ambiguity(role, [hint.sheet for hint in found])
    if found and found[0].fault:
        raise InputError(f"{found[0].fault} (problem.tables.{role}=none leaves this table out)")
    return found[0].sheet if found else None


def _ambiguity(role: str, sheets: list[Sheet], first: str = "") -> InputError:
    settings = " or ".join(setting_for(role, sheet) for sheet in sheets)
    titles = " and ".join([sheets[0].title, *(sheet.label for sheet in sheets[1:])])
    return InputError(f"{titles} could each be the {role} table; {first}choose with {settings}")


def _find_distances(roles: Roles, free: list[Hint], tables: Mapping[str, object]) -> None:
    """With neither distances nor times so far, the one table of pairs that is left over holds distances."""
    left = [hint for hint in free if hint.sheet not in roles.sheets.values() and not hint.by_name]
    pairs = [hint.sheet for hint in left if hint.is_pairs]
    if "centers" not in roles.sheets and "hubs" in roles.sheets and "hubs" not in tables and not pairs:
        roles.sheets["centers"] = roles.sheets.pop("hubs")
    if "centers" in roles.sheets and hint_of(roles.sheets["centers"]).has_points:
        if unclear := [sheet for sheet in pairs if not mentions(sheet.name, ("cost", "costs"))]:
            settings = " or ".join(setting_for(role, unclear[0]) for role in ("distance", "time", "flow"))
            raise unclear[0].error(
                f"its name does not say what it holds; choose with {settings}, "
                "or leave it out with problem.tables.distance=none"
            )
    elif len(pairs) > 1:
        raise _ambiguity("distance", pairs)
    elif pairs:
        roles.sheets["distance"] = pairs[0]
        pairs[0].note("the numbers are taken as km, since no table is named as distances")
    elif faults := [hint.fault for hint in left if hint.fault]:
        raise faults[0]


def _note_roles(roles: Roles, sources: Sources) -> None:
    used = [f"{role} from {roles.sheets[role].label}" for role in ROLES if role in roles.sheets]
    roles.notes.append(f"Read {', '.join(used)}.")
    unused = [sheet for sheet in sources.sheets if sheet not in roles.sheets.values()]
    if unused:
        roles.notes.append(f"Not used: {', '.join(sheet.label for sheet in unused)}.")
    for sheet in unused:
        if "hubs" not in roles.sheets and mentions(sheet.name, PLACE_WORDS["capacity"]):
            roles.notes.append(f"{setting_for('hubs', sheet)} would apply the capacities of {sheet.label}.")
