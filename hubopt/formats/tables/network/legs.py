"""From a table of distances or times to the three legs of a trip."""

import numpy as np

from hubopt.errors import InputError
from hubopt.formats.missing import MEND, with_shortest_paths
from hubopt.formats.tables.layouts.pairs import Pairs
from hubopt.formats.tables.network.node_sets import NodeSets
from hubopt.formats.tables.sheets.sheet import listing
from hubopt.model.checks import Bools, Floats, frozen
from hubopt.model.instance import Legs
from hubopt.model.labels import suggestion


def legs_from(table: Pairs, role: str, sets: NodeSets) -> Legs:
    names, positions = sets.nodes.names, sets.positions(table, role)
    meaning = table.sheet.options.missing
    unknown = [label for label in table.labels if label not in positions]
    if absent := sorted(set(range(len(names))) - set(positions.values())):
        name = names[absent[0]]
        raise table.sheet.error(
            f"{name!r} is missing{suggestion(name, unknown)}; add its {role}s, spell it alike in every "
            f"table, or leave this table out with problem.tables.{role}=none",
        )
    matrix = table.arranged(positions, len(names))
    _settle_diagonal(table, role, matrix, names)
    is_hub = np.isin(np.arange(len(names)), sets.hubs)
    for group in (is_hub[:, None] & is_hub, is_hub[:, None] ^ is_hub):
        if _mirror(matrix, group):
            table.sheet.note(f"each pair is given one way only, so the way back has the same {role}")
        if (missing := _gaps(matrix) & group).any() and meaning in (None, "error"):
            raise _missing_pair(table, role, positions, names, missing)
    if meaning == "path":
        _mirror(matrix, ~is_hub[:, None] & ~is_hub)
    matrix[np.isnan(matrix)] = np.inf
    if meaning == "path":
        matrix = with_shortest_paths(matrix)
    if unknown:
        table.sheet.note(f"places that are neither centers nor candidates are not used: {listing(unknown)}")
    if np.array_equal(sets.centers, np.arange(len(names))) and np.array_equal(sets.centers, sets.hubs):
        return Legs(*(frozen(matrix),) * 3)
    ends = ((sets.centers, sets.hubs), (sets.hubs, sets.hubs), (sets.hubs, sets.centers))
    return Legs(*(frozen(matrix[np.ix_(*pair)]) for pair in ends))


def _gaps(matrix: Floats) -> Bools:
    return np.isnan(matrix if matrix.ndim == 2 else matrix[..., 0])


def _settle_diagonal(table: Pairs, role: str, matrix: Floats, names: list[str]) -> None:
    own = np.arange(len(matrix))
    matrix[own, own] = np.nan_to_num(matrix[own, own])
    inner = matrix[own, own].reshape(len(own), -1).any(axis=1)
    if inner.all() and not table.labels and _gaps(matrix).any():
        raise table.sheet.error("the matrix has gaps and no diagonal of zeros; add the zeros, or labels")
    if inner.any():
        table.sheet.note(f"the {role} from {names[inner.argmax()]!r} to itself is not 0, and counts as given")


def _mirror(matrix: Floats, group: Bools) -> bool:
    """Fill in the ways back, but only if no pair has both: otherwise a gap is more likely a slip."""
    given = group & ~_gaps(matrix)
    np.fill_diagonal(given, False)
    if not given.any() or (given & given.T).any():
        return False
    matrix.swapaxes(0, 1)[given] = matrix[given]
    return True


def _missing_pair(
    table: Pairs, role: str, positions: dict[str, int], names: list[str], missing: Bools
) -> InputError:
    origin, destination = map(int, np.unravel_index(missing.argmax(), missing.shape))
    count = int(missing.sum())
    more = f", and {count - 1:,} more" if count > 1 else ""
    # A misspelt name shows as a place that lacks nearly every pair.
    lacking = missing.sum(axis=0) + missing.sum(axis=1)
    worst = names[lacking.argmax()]
    twin = suggestion(worst, set(names) - {worst})
    mend = f"check the spelling of {worst!r}{twin}, or add" if lacking.max() > 2 else "add"
    return table.sheet.error(
        f"the {role} from {names[origin]!r} to {names[destination]!r} is missing{more}; "
        f"{mend} what is missing. {MEND}",
        *table.cell_of(positions, origin, destination),
    )
