"""Putting pandas frames, Series and mappings into one order of names, without importing pandas."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hubopt.errors import InputError
from hubopt.model import checks
from hubopt.model.labels import NameIndex, suggestion


def axis_labels(axis: Any) -> list[str] | None:
    """The labels of a pandas axis, or None where pandas only counted from 0."""
    if getattr(axis, "start", None) == 0 and getattr(axis, "step", None) == 1:
        return None
    return [str(label) for label in axis]


def names_in(*tables: Any) -> list[str] | None:
    """The labels of the first table that has any."""
    for table in tables:
        if labels := next(filter(None, _labels(table)), None):
            return sorted(labels, key=int) if _are_positions(labels) else labels
    return None


def in_order(kind: str, table: Any, names: tuple[str, ...]) -> Any:
    """The values of a labelled table in the order of `names`. Anything else is returned as it is."""
    axes = _labels(table)
    labelled = next(filter(None, axes), None)
    if labelled is None:
        return table
    # A frame with labels on one side only has the same order on the other.
    orders = [_order(kind, labels or labelled, names) for labels in axes]
    if isinstance(table, Mapping):
        return [list(table.values())[position] for position in orders[0]]
    values = checks.as_floats(kind, table)
    checks.check_shape(kind, values.shape, (len(names),) * len(axes))
    return checks.frozen(values[np.ix_(*orders)])


def _labels(table: Any) -> list[list[str] | None]:
    if isinstance(table, Mapping):
        return [[str(key) for key in table]]
    return [axis_labels(axis) for axis in getattr(table, "axes", ())]


def _are_positions(labels: list[str]) -> bool:
    return set(labels) == set(map(str, range(len(labels))))


def _order(kind: str, labels: list[str], names: tuple[str, ...]) -> list[int]:
    index, found = NameIndex(names), dict[int, int]()
    for position, label in enumerate(labels):
        node = index.find(label)
        if node is None:
            raise InputError(
                f"{kind} has the label {label!r}, which names no center{suggestion(label, names)}. "
                "Labels are matched by name; pass an array to match by position"
            )
        if found.setdefault(node, position) != position:
            raise InputError(f"the label {label!r} is repeated in {kind}; give each its own name")
    for node, name in enumerate(names):
        if node not in found:
            raise InputError(f"{kind} has no entry for {name!r}")
    return [found[node] for node in range(len(names))]
