"""Joining the tables into an Instance, and collecting what was assumed on the way."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hubopt.errors import InputError
from hubopt.formats.missing import notes_on_routes
from hubopt.formats.tables.layouts.long_table import LongTable, note_unused_columns
from hubopt.formats.tables.layouts.pairs import Pairs
from hubopt.formats.tables.layouts.places import Places, read_places
from hubopt.formats.tables.layouts.roles import Roles, assign_roles
from hubopt.formats.tables.layouts.shapes import read_pairs
from hubopt.formats.tables.network.flows import find_flows
from hubopt.formats.tables.network.legs import legs_from
from hubopt.formats.tables.network.locations import distances_from, locate
from hubopt.formats.tables.network.node_sets import NodeSets, find_node_sets
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.sheet import listing
from hubopt.formats.tables.sheets.sources import Sources
from hubopt.model.checks import Floats, frozen
from hubopt.model.instance import Instance, Legs
from hubopt.model.notes import urgent_first, warning
from hubopt.model.settings import Settings


def read_tables(path: Path | None, tables: Mapping[str, object], options: Options) -> Instance:
    sources = Sources(path, options)
    roles = assign_roles(sources, tables)
    sheets, notes = roles.sheets, list[str]()
    centers, hubs = (read_places(sheets[r], r) if r in sheets else None for r in ("centers", "hubs"))
    pairs: dict[str, Pairs] = {
        role: read_pairs(sheets[role], role) for role in ("distance", "time", "flow") if role in sheets
    }
    note_unused_columns([table for table in pairs.values() if isinstance(table, LongTable)])
    is_measured = "distance" in pairs or "time" in pairs
    if not is_measured and (centers is None or centers.points is None):
        raise _no_distances(sources, roles)
    sets = find_node_sets(centers, hubs, pairs)
    coordinates = locate(sets, centers, hubs, needed=not is_measured)
    distance, time = (legs_from(pairs[r], r, sets) if r in pairs else None for r in ("distance", "time"))
    if distance is None and coordinates is not None:
        distance, note = distances_from(coordinates, options.detour)
        notes.append(note)
    elif options.detour is not None:
        notes.append("problem.detour is not used, since distances do not come from coordinates.")
    if time is None:
        notes.append("No times were given: hours are km / reference_kmh.")
    elif distance is None:
        distance = Legs(*map(_driven_km, time))
        notes.append(f"No distances were given: km are hours times {Settings.reference_kmh:g}.")
    flows = find_flows(pairs.get("flow"), centers, sets)
    notes += flows.notes
    demand = None if centers is None else centers.complete("demand")
    load_kg = centers.kg.get("demand", flows.unit_kg) if centers else flows.unit_kg
    capacity = _capacities(sets, centers, hubs, options, load_kg)
    if hubs is None:
        notes.append("No candidate hubs were given: every center is one.")
    if capacity is None:
        notes.append("Hubs have unlimited capacity.")
    elif demand is None:
        notes.append("No demands were given: a center takes up as much capacity as it sends.")
    measured = time if "distance" not in pairs and time else distance
    assert measured is not None
    notes += notes_on_routes(measured, sets.names(sets.centers), sets.names(sets.hubs), options.missing)
    opening_cost = _opening_costs(sets, centers, hubs)
    return Instance(
        name=path.resolve().name if path else next(iter(sheets.values())).label,
        centers=sets.names(sets.centers),
        hubs=sets.names(sets.hubs),
        flow=flows.matrix,
        distance=distance,
        time=time,
        demand=demand,
        capacity=capacity,
        opening_cost=opening_cost,
        unit_kg=flows.unit_kg,
        coordinates=coordinates,
        notes=urgent_first([*roles.notes, *(note for s in sheets.values() for note in s.notes), *notes]),
    )


def _driven_km(hours: Floats) -> Floats:
    typical = hours if hours.ndim == 2 else (hours[..., 1] + hours[..., -2]) / 2
    return frozen(typical * Settings.reference_kmh)


def _capacities(
    sets: NodeSets, centers: Places | None, hubs: Places | None, options: Options, load_kg: float | None
) -> Floats | None:
    table = next((table for table in (hubs, centers) if table and "capacity" in table.facts), None)
    if table is None:
        return None
    if options.capacities is False:
        table.sheet.note("the capacities are not used, as problem.capacities is false")
        return None
    by_node = np.full(len(sets.nodes.names), np.nan)
    by_node[sets.hubs if table is hubs else sets.centers] = table.facts["capacity"]
    capacity, kg = by_node[sets.hubs], table.kg["capacity"]
    if kg and load_kg and kg != load_kg:
        capacity *= kg / load_kg
        table.sheet.note(f"the capacities were converted to the demands' unit of {load_kg:,g} kg")
    elif bool(kg) != bool(load_kg):
        table.sheet.note("the capacities are taken to be in the same unit as the demands")
    if (gaps := np.isnan(capacity)).any():
        table.sheet.note(
            f"candidates without a capacity are unlimited: {listing(sets.names(sets.hubs[gaps]))}"
        )
    return np.where(gaps, np.inf, capacity)


def _opening_costs(sets: NodeSets, centers: Places | None, hubs: Places | None) -> Floats | None:
    table = next((table for table in (hubs, centers) if table and "opening_cost" in table.facts), None)
    if table is None:
        return None
    by_node = np.full(len(sets.nodes.names), np.nan)
    by_node[sets.hubs if table is hubs else sets.centers] = table.facts["opening_cost"]
    if (gaps := np.isnan(by_node[sets.hubs])).any():
        free = listing(sets.names(sets.hubs[gaps]))
        table.sheet.notes.append(
            warning(f"in {table.sheet.label}, candidates without an opening cost are free: {free}.")
        )
    return np.where(gaps, 0, by_node[sets.hubs])


def _no_distances(sources: Sources, roles: Roles) -> InputError:
    mend = (
        "no distances, times or coordinates were found. Name a matrix or a from,to,value table with "
        "problem.tables.distance, or give the centers columns headed latitude and longitude, or x and y"
    )
    sheets = list(dict.fromkeys([*sources.sheets, *roles.sheets.values()]))
    if len(sheets) != 1:
        return InputError(
            f"{sources.path or 'tables'}: {mend}. The tables are {listing(s.name for s in sheets)}"
        )
    if not sheets[0].head:
        return InputError(f"{sheets[0].title} is empty")
    row, cells = max(sheets[0].head, key=lambda entry: len(entry[1]))
    return sheets[0].error(f"{mend}. Row {row} has {listing(cell[:40] for cell in cells)}")
