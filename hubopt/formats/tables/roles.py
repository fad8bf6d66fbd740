"""Deciding which sheet holds the centers, the hubs, the distances, the times and the flows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hubopt.errors import InputError
from hubopt.formats.tables.claims import Claim, claim_of
from hubopt.formats.tables.options import ROLES
from hubopt.formats.tables.sheet import Sheet
from hubopt.formats.tables.sources import Sources, setting_for
from hubopt.formats.tables.vocabulary import PLACE_WORDS, mentions


@dataclass
class Cast:
    sheets: dict[str, Sheet] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def assign_roles(sources: Sources, tables: Mapping[str, object]) -> Cast:
    """What `tables` names comes first, then the names of sheets, then what their headers say."""
    cast = Cast()
    for role, given in tables.items():
        if not _is_off(given):
            cast.sheets[role] = _one_of(role, sources.named(role, given))
    chosen = list(cast.sheets.values())
    free = [claim_of(s, sources.stem_of(s)) for s in sources.sheets if s not in chosen and not s.hidden]
    # A long table that was named for one role may have columns for others.
    claims = free + [
        Claim(sheet, by_header=claim_of(sheet).by_header - {"centers", "hubs"})
        for sheet in dict.fromkeys(chosen)
    ]
    for role in ROLES:
        if role not in tables and (sheet := _claimant(role, claims, cast)):
            cast.sheets[role] = sheet
    if "distance" not in tables and not {"distance", "time"} & set(cast.sheets):
        _find_distances(cast, free, tables)
    _note_roles(cast, sources)
    return cast


def _is_off(given: object) -> bool:
    return given is False or (isinstance(given, str) and given.lower() == "none")


def _one_of(role: str, sheets: list[Sheet]) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    filled = [sheet for sheet in sheets if not sheet.hidden and sheet.head]
    sheet = filled[0] if len(filled) == 1 else _claimant(role, list(map(claim_of, filled)), Cast())
    if sheet is None:
        raise _ambiguity(role, sheets, "name the workbook as problem.path, and ")
    return sheet


def _claimant(role: str, claims: list[Claim], cast: Cast) -> Sheet | None:
    found = [claim for claim in claims if claim.by_name == role]
    found = found or [claim for claim in claims if role in claim.by_header]
    if role == "hubs":
        found = [claim for claim in found if claim.sheet is not cast.sheets.get("centers")]
    elif role == "centers" and len(found) > 1:
        found = [claim for claim in found if "hubs" not in claim.by_header] or found
    if len(found) > 1:
        raise _ambiguity(role, [claim.sheet for claim in found])
    if found and found[0].fault:
        raise InputError(f"{found[0].fault} (problem.tables.{role}=none leaves this table out)")
    return found[0].sheet if found else None


def _ambiguity(role: str, sheets: list[Sheet], first: str = "") -> InputError:
    settings = " or ".join(setting_for(role, sheet) for sheet in sheets)
    titles = " and ".join([sheets[0].title, *(sheet.label for sheet in sheets[1:])])
    return InputError(f"{titles} could each be the {role} table; {first}choose with {settings}")


def _find_distances(cast: Cast, free: list[Claim], tables: Mapping[str, object]) -> None:
    """With neither distances nor times so far, the one table of pairs that is left over holds distances."""
    left = [claim for claim in free if claim.sheet not in cast.sheets.values() and not claim.by_name]
    pairs = [claim.sheet for claim in left if claim.is_pairs]
    if "centers" not in cast.sheets and "hubs" in cast.sheets and "hubs" not in tables and not pairs:
        cast.sheets["centers"] = cast.sheets.pop("hubs")
    if "centers" in cast.sheets and claim_of(cast.sheets["centers"]).has_points:
        if unclear := [sheet for sheet in pairs if not mentions(sheet.name, ("cost", "costs"))]:
            settings = " or ".join(setting_for(role, unclear[0]) for role in ("distance", "time", "flow"))
            raise unclear[0].error(
                f"its name does not say what it holds; choose with {settings}, "
                "or leave it out with problem.tables.distance=none"
            )
    elif len(pairs) > 1:
        raise _ambiguity("distance", pairs)
    elif pairs:
        cast.sheets["distance"] = pairs[0]
        pairs[0].note("the numbers are taken as km, since no table is named as distances")
    elif faults := [claim.fault for claim in left if claim.fault]:
        raise faults[0]


def _note_roles(cast: Cast, sources: Sources) -> None:
    used = [f"{role} from {cast.sheets[role].label}" for role in ROLES if role in cast.sheets]
    cast.notes.append(f"Read {', '.join(used)}.")
    unused = [sheet for sheet in sources.sheets if sheet not in cast.sheets.values()]
    if unused:
        cast.notes.append(f"Not used: {', '.join(sheet.label for sheet in unused)}.")
    for sheet in unused:
        if "hubs" not in cast.sheets and mentions(sheet.name, PLACE_WORDS["capacity"]):
            cast.notes.append(f"{setting_for('hubs', sheet)} would apply the capacities of {sheet.label}.")
