"""Which places are centers and which are candidate hubs, and where they lie."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hubopt.formats.tables.layouts.pairs import Pairs
from hubopt.formats.tables.layouts.places import Places
from hubopt.formats.tables.network.nodes import Nodes
from hubopt.formats.tables.sheets.sheet import listing
from hubopt.model.checks import Floats, Ints
from hubopt.model.labels import NameIndex


@dataclass(frozen=True)
class NodeSets:
    """`centers` and `hubs` are positions among the nodes."""

    nodes: Nodes
    centers: Ints
    hubs: Ints

    def names(self, positions: Ints) -> list[str]:
        return [self.nodes.names[position] for position in positions]

    def positions(self, table: Pairs, role: str) -> dict[str, int]:
        """Where a table's labels stand. A bare matrix is in the order of the places."""
        if table.labels:
            return self.nodes.locate(table.sheet, table.labels)
        order = self.centers.tolist() if role == "flow" else range(len(self.nodes.names))
        if len(table.names) != len(order):
            raise table.sheet.error(
                f"the matrix has no labels and {len(table.names):,} rows, but there are {len(order):,} "
                f"places, by {self.nodes.origin}; label its rows and columns, or make the sizes agree"
            )
        is_origin = table.sheet.label == self.nodes.origin
        meaning = (
            "its places are numbered from 1" if is_origin else f"it follows the order of {self.nodes.origin}"
        )
        table.sheet.note(f"the matrix has no labels, so {meaning}")
        return dict(zip(table.names, order, strict=True))


def find_node_sets(centers: Places | None, hubs: Places | None, pairs: Mapping[str, Pairs]) -> NodeSets:
    nodes = _nodes(centers, pairs)
    everyone = np.arange(len(nodes.names))
    if hubs is None:
        return NodeSets(nodes, everyone, everyone)
    candidates = _candidates(hubs, centers, nodes)
    flow = pairs.get("flow")
    if centers is None and flow is not None and flow.labels:
        sending = set(nodes.locate(flow.sheet, flow.labels).values())
        if idle := sorted(set(candidates.tolist()) - sending):
            names = listing(nodes.names[position] for position in idle)
            hubs.sheet.note(f"candidates that are not in the flow table are no centers: {names}")
            everyone = everyone[~np.isin(everyone, idle)]
    return NodeSets(nodes, everyone, candidates)


def _nodes(centers: Places | None, pairs: Mapping[str, Pairs]) -> Nodes:
    if centers is not None and centers.names is not None:
        return Nodes(centers.names, centers.aliases, centers.sheet.label)
    if centers is not None:
        centers.sheet.note("there is no column of names, so the centers are numbered from 1")
        return Nodes([str(row + 1) for row in range(len(centers.rows))], [], centers.sheet.label)
    lead = pairs.get("distance") or pairs["time"]
    lead = next(
        (
            table
            for table in pairs.values()
            if table.labels and not lead.labels and len(table.names) == len(lead.names)
        ),
        lead,
    )
    return Nodes(lead.names, [], lead.sheet.label)


def _namesakes(hubs: list[str], hub_points: Floats, centers: list[str], points: Floats) -> dict[str, int]:
    """The candidates that are centers. The airport BOONE COUNTY is not Boone County, as it lies elsewhere."""
    index, found = NameIndex(centers), {}
    for name, point in zip(hubs, hub_points, strict=True):
        center = index.find(name)
        if center is not None and (name == centers[center] or not (abs(point - points[center]) > 1e-3).any()):
            found[name] = center
    return found


def _candidates(hubs: Places, centers: Places | None, nodes: Nodes) -> Ints:
    """The position of each candidate. Those that are no centers are added to the nodes."""
    names = hubs.names
    if names is None and hubs.points is None:
        if len(hubs.rows) != len(nodes.names):
            raise hubs.sheet.error(
                f"it has {len(hubs.rows):,} rows without names for {len(nodes.names):,} places; "
                "add a column of names, headed 'name'"
            )
        hubs.sheet.note(f"the rows have no names, so they follow the order of {nodes.origin}")
        return np.arange(len(nodes.names))
    names = names or [f"hub {row + 1}" for row in range(len(hubs.rows))]
    if centers is not None and centers.points is not None and hubs.points is not None:
        found = _namesakes(names, hubs.points, nodes.names, centers.points)
    else:
        found = nodes.locate(hubs.sheet, names)
    taken: dict[int, str] = {}
    for row, name in zip(hubs.rows, names, strict=True):
        if name not in found:
            found[name] = len(nodes.names)
            nodes.names.append(name)
        if (twin := taken.setdefault(found[name], name)) != name:
            raise hubs.sheet.error(f"{name!r} and {twin!r} name the same place; delete one", row)
    return np.array([found[name] for name in names])
