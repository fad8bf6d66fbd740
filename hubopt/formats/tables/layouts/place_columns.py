"""Finding a table of centers or hubs on a sheet, and what each of its columns holds."""

from hubopt.formats.tables import vocabulary
from hubopt.formats.tables.layouts.numbers import is_number
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.sheets.sheet import Sheet, listing
from hubopt.formats.tables.vocabulary import PLACE_WORDS, meaning, mentions, says

_MAX_COLUMNS = 300
_NAMING = (*vocabulary.NAME_WORDS, *vocabulary.CENTER_WORDS, *vocabulary.HUB_WORDS, *vocabulary.ID_WORDS)


def facts_in(header: list[str]) -> set[str]:
    return {fact for cell in header if (fact := meaning(cell, PLACE_WORDS))}


def headed_places(sheet: Sheet) -> Records | None:
    """The table under the row that looks most like a header of places."""
    best, found = 0.0, None
    widest = max((sum(map(bool, cells)) for _, cells in sheet.head), default=0)
    for row, cells in sheet.head:
        if any(map(is_number, cells[:_MAX_COLUMNS])) and found:
            break
        if len(cells) <= _MAX_COLUMNS and (widest == 1 or sum(map(bool, cells)) > 1):
            named = any(says(cell, _NAMING) or (widest > 1 and mentions(cell, _NAMING)) for cell in cells)
            facts = facts_in([cell for cell in cells if widest > 1 or len(cell.split()) < 3])
            # A title may say "Hubs" too, so the later of two lone headings wins.
            score = len(facts) + named / 2
            if (
                score
                and (score > best or (widest == 1 and score == best))
                and not all(map(is_number, cells[1:] or [""]))
            ):
                best, found = score, Records.under(sheet, row, cells)
    return found


def fact_columns(records: Records) -> dict[str, int]:
    """The column of each fact: latitude, longitude, x, y, population, demand and capacity."""
    columns = {}
    for fact, names in PLACE_WORDS.items():
        found = [c for c, heading in enumerate(records.header) if meaning(heading, PLACE_WORDS) == fact]
        exact = [c for c in found if says(records.header[c], names[:1])]
        exact = exact or [c for c in found if says(records.header[c], names)]
        found = exact or [c for c in found if fact in ("latitude", "longitude") or records.is_numeric(c)]
        if len(found) > 1:
            headings = listing(records.header[column] for column in found)
            message = (
                f"the columns {headings} could each be the {fact}; head one {fact!r} and rename the rest"
            )
            raise records.sheet.error(message, records.start - 1)
        if found:
            columns[fact] = found[0]
    costs = [
        c
        for c, h in enumerate(records.header)
        if vocabulary.OPENING_COST.match(" ".join(vocabulary.words(h)))
    ]
    if len(costs) == 1 and records.is_numeric(costs[0]) and costs[0] not in columns.values():
        columns["opening_cost"] = costs[0]
    return columns


def name_columns(records: Records, role: str, taken: set[int]) -> list[int]:
    """The columns that may name a place, the likeliest first."""
    own = vocabulary.HUB_WORDS + vocabulary.CENTER_WORDS if role == "hubs" else vocabulary.CENTER_WORDS
    ranks = {}
    for column in set(range(records.width)) - taken:
        heading, is_text = records.heading(column), not records.is_numeric(column)
        kind = min((own.index(word) for word in vocabulary.words(heading) if word in own), default=len(own))
        is_id = mentions(heading, vocabulary.ID_WORDS)
        if not any(len(cells) > column and cells[column] for cells in records.sample):
            continue
        if mentions(heading, vocabulary.REGION_WORDS):
            tier = 5
        elif says(heading, vocabulary.NAME_WORDS):
            tier = 0
        elif not is_id and (says(heading, own) or (is_text and mentions(heading, vocabulary.NAME_WORDS))):
            tier = 1
        elif is_id or says(heading, _NAMING) or (is_text and kind < len(own)):
            tier = 3
        elif is_text:
            tier = 2 if column == min(set(range(records.width)) - taken) else 4
        else:
            continue
        ranks[column] = (tier, kind if says(heading, own) else 0, column)
    return sorted(ranks, key=ranks.__getitem__)
