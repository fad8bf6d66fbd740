"""Distances and times that are headed with another unit than km and hours."""

from collections.abc import Sequence

from hubopt.formats.tables.sheet import Sheet
from hubopt.formats.tables.vocabulary import words

# For each unit: how many km or hours it is, its full names, and abbreviations that only headers use.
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


def unit_factor(sheet: Sheet, role: str, headers: Sequence[str], titles: Sequence[str]) -> float:
    """What turns the values into km or hours, by their columns' headers, else the sheet's name or titles."""
    units = _UNITS.get(role, {})
    # Among fuzzy columns "min" is the minimum, unless they all say it.
    shared = set.intersection(*(set(words(header)) for header in headers)) if headers else set()
    around = {word for title in (sheet.name, *titles) for word in words(title)}
    name = words(sheet.name)
    abbreviated = shared | set(name[-1:] if len(name) > 1 and len(name[-1]) > 1 else ())
    for full, brief in ((shared, shared), (around, abbreviated)):
        for unit, (factor, names, abbreviations) in units.items():
            if full & set(names.split()) or brief & set(abbreviations.split()):
                if factor != 1:
                    sheet.note(f"the {role}s are headed as {unit}, and were converted to {next(iter(units))}")
                return factor
    return 1
