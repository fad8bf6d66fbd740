"""The usual names of sheets and columns, in lower case and without accents."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from hubopt.model.labels import loose


def _listed(names: str) -> tuple[str, ...]:
    return tuple(loose(names).split())


PAIR_WORDS = {
    "distance": _listed(
        "distance distances dist dij km kms kilometers kilometres miles mileage length meters metres "
        "entfernung entfernungen distanz distancia distancias distanza afstand mesafe "
        "distanzen distanze afstanden kilometer kilometros odometer nm nmi odległość odległości avstånd "
        "zeemijl zeemijlen vzdálenost jarak расстояние расстояния км 距离 距離"
    ),
    "time": _listed(
        "time times traveltime traveltimes tij duration durations hours hour hrs minutes mins seconds "
        "zeit zeiten fahrzeit dauer temps duree tiempo tiempos tempo sure "
        "fahrzeiten reisezeit laufzeit stunden minuten duracion duracao durata durees tempos tempi horas "
        "minutos heures reistijd reistijden rijtijd czas czasy restid drivetime время 时间 时长 時間"
    ),
    "flow": _listed(
        "flow flows wij demand demands volume volumes traffic shipments trips passengers parcels pallets "
        "quantity qty tons tonnes kg lbs weight orders freight menge mengen flux flujo flujos flusso akis "
        "gewicht peso poids waga vikt ağırlık paletten palettes palets colli colis pakete paquetes bultos "
        "pieces packages cantidad quantite quantidade quantita aantal anzahl ilość toneladas tonnen tonnage "
        "teu sendungen envios fluxo fluxos flussi stromen przepływy вес количество потоки 重量 数量 流量 "
        "货量 palety bancali pedane paletes volumes cartons boxes adet warenströme 個数 件数"
    ),
}
WEIGHT_WORDS = _listed("weight gewicht peso poids waga vikt ağırlık вес 重量")
# One shipment. Alone, or with an id word, it heads the shipment's number.
SHIPMENT_WORDS = _listed(
    "shipment order consignment tracking waybill awb bol invoice "
    "booking trip job parcel ticket sendung auftrag "
    "lieferschein bestellung envio pedido guia albaran remesa "
    "factura commande expedition envoi ordine spedizione "
    "encomenda zending zlecenie przesyłka sipariş заказ накладная 订单 运单 "
    "beleg folio notafiscal nfe ddt connote po salesorder purchaseorder irsaliye 伝票"
)
SHIPMENT_LISTS = _listed(
    "shipments orders consignments deliveries loads trips bookings sendungen aufträge lieferungen transporte "
    "fahrten envios pedidos viajes despachos entregas commandes expeditions envois livraisons ordini "
    "spedizioni encomendas zendingen ritten zlecenia przesyłki siparişler заказы перевозки"
)
# Numbers in a list of shipments that are no amounts of goods.
BOOKKEEPING_WORDS = _listed(
    "date datum fecha data year jahr ano annee month monat mes mois week woche kw semana semaine day weekday "
    "quarter timestamp price cost costs charge fee revenue preis kosten precio costo coste prix cout prezzo "
    "preco eur usd gbp rate fare toll tolls phone priority status"
)
# Alone, each heads an id. With another word, as in "truck loads", it may head an amount.
NUMBERED_THINGS = _listed(
    "ref reference line tour driver truck vehicle trailer customer account fahrer fahrzeug kunde conductor"
)
MOMENT_WORDS = _listed(
    "departure arrival pickup dropoff delivery start end created order booking ship dispatch eta etd cutoff "
    "abfahrt ankunft salida llegada depart arrivee"
)
HUB_WORDS = _listed(
    "hub hubs candidate candidates depot depots warehouse warehouses facility facilities airport airports "
    "terminal terminals lager bodega bodegas almacen almacenes entrepot entrepots deposito depositos "
    "dc dcs crossdock crossdocks candidatos kandidaten magazzini magazyny склады"
)
CENTER_WORDS = _listed(
    "center centers centre centres node nodes customer customers client clients store stores city cities "
    "town towns place places location locations site sites municipality village county counties district "
    "ort orte stadt stadte standort standorte ville villes ciudad ciudades cidade citta sehir "
    "cidades municipio municipios clientes kunden comuni steden miasto miasta город города 城市"
)
NAME_WORDS = _listed("name names label nom nombre nome naam nazwa namn navn название 名称")
ID_WORDS = _listed("id ids code no nr number index key iata zip postcode fips")
REGION_WORDS = _listed(
    "state province region country land admin bundesland estado provincia departamento pais"
)
TOTAL_WORDS = _listed("total totals sum grandtotal subtotal summe gesamt all toplam")
PLACE_WORDS = {
    "latitude": _listed(
        "latitude lat intptlat breite breitengrad latitud latitudine "
        "enlem breedtegraad szerokość широта 纬度 緯度"
    ),
    "longitude": _listed(
        "longitude lon long lng intptlong lange langengrad longitud "
        "longitudine boylam lengtegraad długość долгота 经度 経度"
    ),
    "x": _listed("x xcoord easting"),
    "y": _listed("y ycoord northing"),
    "population": _listed("population pop inhabitants residents people einwohner habitants poblacion nufus"),
    "demand": _listed(
        "demand demands volume load quantity qty orders weight bedarf nachfrage demande demanda"
    ),
    "capacity": _listed(
        "capacity capacities cap kapazitat capacite capacidad kapasite capacidade capacita capaciteit"
    ),
}
POINT_WORDS = _listed(
    "coordinates coords coordinate latlon latlng latlong geometry "
    "geom wkt gps koordinaten coordenadas coordonnees"
)
_THROUGHPUT_LIMIT = re.compile(r"(?=.*throughput).*(?:max|limit|design)")
_PAST_USE = _listed("used usage utilisation utilization utilised utilized auslastung")
_OPENING_COST = re.compile(
    r"(?:(?:hub|depot|site|facility|warehouse|terminal|annual|yearly|monthly|weekly|daily) ?)*"
    r"(?:(?:open|opening|fixed|fix|setup|set up|installation|operating|building|location) ?"
    r"(?:hub ?)?(?:costs?|charges?|kosten)\b|"
    r"(?:costs?|rent|lease|kosten|miete)"
    r"(?: (?:eur|usd|gbp|(?:per|pro) (?:day|week|month|year|tag|woche|monat|jahr)|to open|of opening))*$|"
    r"fcost|eroffnungskosten|vaste kosten|koszty? sta|sabit maliyet|"
    r"(?:cout|costo|coste|custo)s? (?:fi[xjs]|d ouverture|d[ei] a[pb]))"
)
# These words make a column about something else, as in "population density".
_QUALIFIERS = _listed(
    "cost costs price density growth rank share percent change zone stamp date speed window"
)


@lru_cache(maxsize=2**14)
def _words(header: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return tuple(re.findall(r"[^\W\d_]+|\d+", loose(spaced)))


def words(header: str) -> list[str]:
    """The words of "varCost(cij)" are var, cost and cij."""
    return list(_words(header))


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


def place_fact(header: str) -> str | None:
    """What a column of places holds. What a hub once handled is no limit on what it can."""
    spoken = " ".join(words(header))
    if _OPENING_COST.match(spoken):
        return "opening_cost"
    if says(header, POINT_WORDS):
        return "coordinates"
    fact = meaning(header, PLACE_WORDS) or ("capacity" if _THROUGHPUT_LIMIT.match(spoken) else None)
    return None if fact == "capacity" and mentions(header, _PAST_USE) else fact
