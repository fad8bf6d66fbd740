"""Distances and times that are headed with another unit than km and hours."""

from collections.abc import Sequence
from typing import NamedTuple

from hubopt.formats.tables.sheet import Sheet
from hubopt.formats.tables.vocabulary import words

# For each unit: its km or hours, its full names, and abbreviations, which count only as a last word.
_UNITS = {
    "distance": {
        "km": (1, "km kms kilometers kilometres", ""),
        "miles": (1.609344, "miles mile", "mi"),
        "metres": (0.001, "meters metres", "m"),
    },
    "time": {
        "hours": (1, "hours hrs stunden heures horas", "h hr hour"),
        "minutes": (1 / 60, "minutes mins minuten minutos", "min minute"),
        "seconds": (1 / 3600, "seconds secs", "sec s"),
        "days": (24, "", "days"),
    },
}


class Unit(NamedTuple):
    """What a table's plain numbers are in: `factor` makes them km or hours."""

    role: str = ""
    factor: float = 1

    def worth_of(self, word: str) -> float | None:
        """How many of this unit one of the named unit is."""
        for factor, names, abbreviations in _UNITS.get(self.role, {}).values():
            if word.lower() in f"{names} {abbreviations}".split():
                return factor / self.factor
        return None


def is_unit(word: str) -> bool:
    return any(Unit(role).worth_of(word) for role in _UNITS)


def unit_of(sheet: Sheet, role: str, headers: Sequence[str], titles: Sequence[str]) -> Unit:
    """The unit that the columns' headers name, else the sheet's name or a title."""
    units = _UNITS.get(role, {})
    # Among fuzzy columns "min" is the minimum, unless they all say it.
    for group in (headers, [sheet.name], *([title] for title in titles)):
        found = [words(heading) for heading in group]
        for unit, (factor, names, abbreviations) in units.items():
            brief = [
                word
                for word in abbreviations.split()
                if group is headers or (len(word) > 1 and unit != "days")
            ]
            if found and all(set(said) & set(names.split()) or set(said[-1:]) & set(brief) for said in found):
                if factor != 1:
                    sheet.note(f"the {role}s are headed as {unit}, and were converted to {next(iter(units))}")
                return Unit(role, factor)
    return Unit(role)
