"""What a matrix and a long table have in common: values between labelled or numbered places."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from hubopt.formats.tables.layouts.units import Unit
from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.model.checks import Floats, Ints


class Segments(NamedTuple):
    """The pairs that are given. `values` has one column, or three or four for fuzzy times."""

    origins: Ints
    destinations: Ints
    values: Floats


class Pairs(Protocol):
    """Values are as they are written, in `unit`. One that marks a pair without a route is infinite."""

    @property
    def sheet(self) -> Sheet: ...

    @property
    def unit(self) -> Unit: ...

    @property
    def labels(self) -> Mapping[str, int]:
        """Each label with the row in which it first stands. A bare matrix has none."""

    @property
    def alternatives(self) -> Mapping[str, list[str]]:
        """What else another table may call a label's place, such as its id."""

    @property
    def names(self) -> list[str]:
        """The places in order, one spelling of each. A bare matrix counts them from 1."""

    @property
    def sides(self) -> tuple[list[str], list[str]]:
        """The labels that are origins, and those that are destinations."""

    @property
    def count(self) -> int:
        """How many values are written."""

    @property
    def points(self) -> Mapping[str, Floats]:
        """The coordinates of the labels, as far as the table gives them."""

    @property
    def geographic(self) -> bool: ...

    @property
    def lists_shipments(self) -> bool:
        """Whether a pair is absent because nothing was sent, rather than for lack of a route."""

    def arranged(self, positions: Mapping[str, int], size: int) -> Floats:
        """A square matrix with each label at its position, and NaN for pairs that are not given.

        Labels without a position are left out. Fuzzy times add a last axis.
        """

    def segments(self, positions: Mapping[str, int], size: int) -> Segments:
        """The same, for a road network too large for a matrix."""

    def cell_of(self, positions: Mapping[str, int], origin: int, destination: int) -> tuple[int, ...]:
        """The row and the column in which a pair belongs, as far as there is one."""
