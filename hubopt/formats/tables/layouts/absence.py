"""The refusal of tables in which no distances, times or coordinates were found."""

from collections.abc import Mapping

from hubopt.errors import InputError
from hubopt.formats.tables.layouts.long_layout import LongLayout
from hubopt.formats.tables.layouts.matrix_layout import MatrixLayout
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.layouts.shapes import headed_shape, plain_shape
from hubopt.formats.tables.layouts.suggestions import (
    likely_ends,
    pair_settings,
    place_settings,
)
from hubopt.formats.tables.sheets.sheet import Sheet, listing
from hubopt.formats.tables.sheets.sources import Sources, setting_for


def no_distances(sources: Sources, used: Mapping[str, Sheet]) -> InputError:
    fault = "no distances, times or coordinates were found"
    sheets = list(dict.fromkeys([*used.values(), *sources.sheets]))
    if len(sheets) == 1 and not sheets[0].head:
        return InputError(f"{sheets[0].title} is empty")
    for sheet in sheets:
        if not sheet.hidden and (settings := _settings(sheet, used, sources)):
            row, cells = max(sheet.head, key=lambda entry: len(entry[1]))
            found = f"Row {row} has {listing((cell[:40] for cell in cells), 20)}"
            return sheet.error(f"{fault}. {found}. Say where they are, which seems to be {settings}")
    mend = (
        "Add a matrix or a from,to,km table (problem.tables.distance names it), "
        "or give the centers columns headed latitude and longitude, or x and y"
    )
    if len(sheets) != 1:
        names = listing(sheet.name for sheet in sheets)
        return InputError(f"{sources.path or 'tables'}: {fault} among the tables {names}. {mend}")
    row, cells = max(sheets[0].head, key=lambda entry: len(entry[1]))
    return sheets[0].error(f"{fault}. Row {row} has {listing(cell[:40] for cell in cells)}. {mend}")


def _settings(sheet: Sheet, used: Mapping[str, Sheet], sources: Sources) -> str | None:
    try:
        shape = headed_shape(sheet) or plain_shape(sheet)
    except InputError:
        return None
    records = shape.records if isinstance(shape, LongLayout) else Records.anyhow(sheet)
    if isinstance(shape, LongLayout) or likely_ends(records):
        settings = pair_settings(records, "distance", ()) or ""
        return (
            settings
            if any(key in settings for key in (".distance=", "_latitude=", "_coordinates="))
            else None
        )
    may_be_centers = sheet is used.get("centers") or (sheet not in used.values() and "centers" not in used)
    if may_be_centers and (points := place_settings(records)):
        return points
    is_spare = isinstance(shape, MatrixLayout) and sheet not in used.values()
    return setting_for("distance", sheet, sources.sheets) if is_spare else None
