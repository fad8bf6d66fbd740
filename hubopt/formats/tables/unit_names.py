"""The units of distances, times and weights, and what people call them."""

from functools import lru_cache
from typing import NamedTuple

from hubopt.model.labels import loose


class Known(NamedTuple):
    """`worth` is in km, hours or kg. In a header, an abbreviation counts only as the last word."""

    worth: float
    names: frozenset[str]
    abbreviations: frozenset[str]


def _known(worth: float, names: str, abbreviations: str = "") -> Known:
    return Known(worth, frozenset(loose(names).split()), frozenset(loose(abbreviations).split()))


# The keys are the values of `problem.units`. The first of each kind is the model's own.
UNITS = {
    "distance": {
        "km": _known(
            1, "km kms kilometers kilometres kilometer kilometre kilometros chilometri км 公里 千米"
        ),
        "nautical_miles": _known(
            1.852,
            "nautical nauticalmiles seamiles nmiles nmi seemeilen zeemijl zeemijlen nauticas "
            "nautiques nautiche marins 海里",
            "nm",
        ),
        "miles": _known(1.609344, "miles mile meilen millas milhas miglia", "mi"),
        "m": _known(0.001, "meters metres", "m meter metre metros metri м 米"),
        "feet": _known(0.0003048, "feet", "ft"),
    },
    "time": {
        "hours": _known(
            1,
            "hours hrs stunden heures horas godziny timmar часы часов часа 小时 小時 時間 시간",
            "h hr hour std stunde heure hora ore ora uur u godz hod hodin hodiny saat sa tim timer jam ч час",
        ),
        "minutes": _known(
            1 / 60,
            "minutes mins minuten minutos minuti minuty minuter dakika минуты минут 分钟 分鐘",
            "min minute minuto minut mn dk menit mnt мин 分 분",
        ),
        "seconds": _known(
            1 / 3600, "seconds secs sekunden secondes segundos secondi", "sec s second sek seg сек 秒 초"
        ),
        "milliseconds": _known(1 / 3_600_000, "milliseconds millis", "ms"),
        "days": _known(
            24, "", "days day d tage tag tg jours jour j dias dia giorni giorno dagen dag dni gun дн 天 日"
        ),
    },
    "flow": {
        "kg": _known(1, "kg kgs kilos kilograms kilogramm kilogramos кг 公斤 千克"),
        "t": _known(1000, "tonnes tons tonne ton tonnen toneladas tonnellate тонн 吨", "t т"),
        "lbs": _known(0.45359237, "lb lbs", "pounds"),
    },
}


@lru_cache(maxsize=2**12)
def unit_called(role: str, word: str) -> str | None:
    word = "".join(loose(word).replace(".", "").split())
    units = UNITS.get(role, {})
    return next((unit for unit, known in units.items() if word in known.names | known.abbreviations), None)


def is_unit(word: str) -> bool:
    return any(unit_called(role, word) for role in UNITS)


def spelled(unit: str) -> str:
    return {"m": "metres", "t": "tonnes"}.get(unit, unit.replace("_", " "))
