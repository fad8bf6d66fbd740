"""The usual names of sheets and columns, in lower case and without accents."""

import re
from collections.abc import Iterable, Mapping

from hubopt.model.labels import loose


def _listed(names: str) -> tuple[str, ...]:
    return tuple(names.split())


PAIR_WORDS = {
    "distance": _listed(
        "distance distances dist dij km kms kilometers kilometres miles mileage length meters metres "
        "entfernung entfernungen distanz distancia distancias distanza afstand mesafe"
    ),
    "time": _listed(
        "time times traveltime traveltimes tij duration durations hours hour hrs minutes mins seconds "
        "zeit zeiten fahrzeit dauer temps duree tiempo tiempos tempo sure"
    ),
    "flow": _listed(
        "flow flows wij demand demands volume volumes traffic shipments trips passengers parcels pallets "
        "quantity qty tons tonnes kg lbs weight orders freight menge mengen flux flujo flujos flusso akis"
    ),
}
HUB_WORDS = _listed(
    "hub hubs candidate candidates depot depots warehouse warehouses facility facilities airport airports "
    "terminal terminals lager"
)
CENTER_WORDS = _listed(
    "center centers centre centres node nodes customer customers client clients store stores city cities "
    "town towns place places location locations site sites municipality village county counties district "
    "ort orte stadt stadte standort standorte ville villes ciudad ciudades cidade citta sehir"
)
NAME_WORDS = _listed("name names label nom nombre nome naam")
ID_WORDS = _listed("id ids code no nr number index key iata zip postcode fips")
REGION_WORDS = _listed("state province region country land admin")
TOTAL_WORDS = _listed("total totals sum grandtotal subtotal summe gesamt all toplam")
PLACE_WORDS = {
    "latitude": _listed("latitude lat intptlat breite breitengrad latitud latitudine enlem"),
    "longitude": _listed("longitude lon long lng intptlong lange langengrad longitud longitudine boylam"),
    "x": _listed("x xcoord easting"),
    "y": _listed("y ycoord northing"),
    "population": _listed("population pop inhabitants residents people einwohner habitants poblacion nufus"),
    "demand": _listed(
        "demand demands volume load quantity qty orders weight bedarf nachfrage demande demanda"
    ),
    "capacity": _listed("capacity capacities cap throughput kapazitat capacite capacidad kapasite"),
}
OPENING_COST = re.compile(
    r"(?:(?:hub|depot|site|facility|annual|yearly|monthly|weekly|daily) ?)*"
    r"(?:(?:open|opening|fixed|fix|setup|set up|installation|operating) ?"
    r"(?:hub ?)?(?:costs?|charges?|kosten)\b|"
    r"(?:costs?|rent|kosten)(?: (?:eur|usd|gbp|per (?:day|week|month|year)|to open))*$|fcost|"
    r"(?:cout|costo|coste|custo)s? (?:fi[xjs]|d ouverture|de ap))"
)
# These words make a column about something else, as in "population density".
_QUALIFIERS = _listed("cost costs price density growth rank share percent change zone stamp date")

_FILLER = "(?:{})*".format("|".join((*CENTER_WORDS, *HUB_WORDS, *NAME_WORDS, *ID_WORDS, "point", "zone")))
_ENDS = (
    _listed("from origin orig source src start sender von origen origine origem depart de o i"),
    _listed("to destination dest dst target end receiver sink nach ziel destino arrivee vers j d a"),
)


def words(header: str) -> list[str]:
    """The words of "varCost(cij)" are var, cost and cij."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return re.findall(r"[^\W\d_]+|\d+", loose(spaced))


def says(header: str, vocabulary: Iterable[str]) -> bool:
    """Whether the whole header is one of these words."""
    return "".join(words(header)) in vocabulary


def mentions(header: str, vocabulary: Iterable[str]) -> bool:
    return not set(words(header)).isdisjoint(vocabulary)


def meaning(header: str, vocabularies: Mapping[str, tuple[str, ...]]) -> str | None:
    """What a header is about. Its first known word decides, so "trips per hour" are flows."""
    found = words(header)
    if set(found[:2]) & set(_QUALIFIERS):
        return None
    if found[:1] in (["long"], ["cap"]) and any(len(word) > 3 and word != "degrees" for word in found[1:]):
        return None  # Long Beach is no longitude, nor Cap Ferrat a capacity.
    for word in ("".join(found), *found):
        for kind, vocabulary in vocabularies.items():
            if word in vocabulary:
                return kind
    return None


def end_columns(header: list[str], end: int) -> list[int]:
    """The columns that may name the origin (end 0) or the destination (end 1), likeliest first."""
    # Names say more than ids.
    columns = sorted(range(len(header)), key=lambda column: mentions(header[column], ID_WORDS))
    keys = {column: "".join(words(header[column])) for column in columns}
    patterns = (re.compile(f"{_FILLER}{word}{_FILLER}") for word in _ENDS[end])
    return [column for pattern in patterns for column, key in keys.items() if pattern.fullmatch(key)]
