"""The units with which distances, times and weights are headed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.formats.tables.vocabulary import words

# For each unit: its km, hours or kg, its full names, and abbreviations, which count only as a last word.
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
    "weight": {
        "kg": (1, "kg kgs kilos kilograms kilogramm", ""),
        "tonnes": (1000, "tonnes tons tonne ton tonnen toneladas", "t"),
        "pounds": (0.45359237, "lb lbs", ""),
    },
}


class Unit(NamedTuple):
    """What a table's plain numbers are in: `factor` makes them km or hours.

    Weights stay as they are written, and `kg` is what one of them weighs.
    """

    role: str = ""
    factor: float = 1
    kg: float | None = None

    def worth_of(self, word: str) -> float | None:
        """How many of this unit one of the named unit is."""
        for factor, names, abbreviations in _UNITS.get(self.role, {}).values():
            if word.lower() in f"{names} {abbreviations}".split():
                return factor / (self.kg or self.factor)
        return None


def is_unit(word: str) -> bool:
    return any(Unit(role).worth_of(word) for role in _UNITS)


def unit_of(sheet: Sheet, role: str, headers: Sequence[str], titles: Sequence[str], what: str = "") -> Unit:
    """The unit that the columns' headers name, else the sheet's name or a title."""
    if role == "flow":
        return weight_of(headers, [sheet.name, *titles])
    units = _UNITS.get(role, {})
    unit = _named(units, headers, [sheet.name, *titles])
    if unit is None or units[unit][0] == 1:
        return Unit(role)
    sheet.note(f"the {what or role}s are headed as {unit}, and were converted to {next(iter(units))}")
    return Unit(role, units[unit][0])


def weight_of(headers: Sequence[str], titles: Sequence[str] = ()) -> Unit:
    """The weight that the headers name, else a title."""
    unit = _named(_UNITS["weight"], headers, titles)
    return Unit() if unit is None else Unit("weight", kg=_UNITS["weight"][unit][0])


def _named(
    units: Mapping[str, tuple[float, str, str]], headers: Sequence[str], titles: Sequence[str]
) -> str | None:
    # Among fuzzy columns "min" is the minimum, unless they all say it.
    for group in (headers, *([title] for title in titles)):
        found = [words(heading) for heading in group]
        for unit, (_, names, abbreviations) in units.items():
            brief = {w for w in abbreviations.split() if group is headers or (len(w) > 1 and unit != "days")}
            if found and all(set(said) & set(names.split()) or set(said[-1:]) & brief for said in found):
                return unit
    return None
