"""The places of a network, and where each table's labels stand among them."""

from collections.abc import Collection

from hubopt.formats.tables.layouts.matrix_layout import are_counted
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.model.labels import NameIndex, loose


class Nodes:
    """Centers first, then candidates that are no centers."""

    def __init__(self, names: list[str], aliases: list[list[str]], origin: str) -> None:
        self.names, self.origin = list(names), origin
        self._aliases, self._listed = aliases, len(names)
        self._first_id: int | None = None

    def locate(self, sheet: Sheet, labels: Collection[str]) -> dict[str, int]:
        """The position of each known label: by name, by a column such as ids, or by counting."""
        readings = [_found(labels, names) for names in (self.names, *self._aliases)]
        best = max(readings, key=len)
        if best is not readings[0]:
            sheet.note(f"the labels are matched to the ids of {self.origin}")
            best = readings[0] | best
        elif respelled := [label for label, position in best.items() if label != self.names[position]]:
            sheet.note(
                f"{respelled[0]!r} is taken as {self.names[best[respelled[0]]]!r}"
                + (f", and {len(respelled) - 1:,} more likewise" if respelled[1:] else "")
            )
        if len(best) < len(labels) and all(loose(label).isdecimal() for label in labels):
            return (
                self._counted(sheet, {label: int(loose(label)[:18]) for label in labels}, bool(best)) or best
            )
        return best

    def _counted(self, sheet: Sheet, ids: dict[str, int], some_match: bool) -> dict[str, int] | None:
        low, high, size = min(ids.values()), max(ids.values()), len(self.names)
        # Places that have ids of their own are renumbered only when just the start of the count differs.
        if some_match and not (are_counted(self.names) and (low == 0 or len(ids) == size)):
            return None
        if high > size or (low == 0 and high == size):
            return None
        first = 0 if low == 0 else 1 if high in (size, self._listed) else self._first_id
        if first is None:
            raise sheet.error(
                f"its ids run from {low} to {high}, so they may count the {size} places of {self.origin} "
                "from 0 or from 1; use names, or add a column headed 'id' there"
            )
        self._first_id = first
        sheet.note(f"the ids count the places of {self.origin} from {first}, so {first} is {self.names[0]!r}")
        return {label: number - first for label, number in ids.items()}


def _found(labels: Collection[str], names: list[str]) -> dict[str, int]:
    index = NameIndex(names)
    return {label: position for label in labels if (position := index.find(label)) is not None}
