"""What a matrix and a long table have in common: values between labelled or numbered places."""

from collections.abc import Mapping
from typing import Protocol

from hubopt.formats.tables.sheets.sheet import Sheet
from hubopt.model.checks import Floats


class Pairs(Protocol):
    @property
    def sheet(self) -> Sheet: ...

    @property
    def labels(self) -> Mapping[str, int]:
        """Each label with the row in which it first stands. A bare matrix has none."""

    @property
    def kg(self) -> float | None:
        """The weight of one unit, where the table is headed with one."""

    @property
    def names(self) -> list[str]:
        """The places in order, one spelling of each. A bare matrix counts them from 1."""

    def arranged(self, positions: Mapping[str, int], size: int) -> Floats:
        """A square matrix with each label at its position, and NaN for pairs that are not given.

        Labels without a position are left out. Fuzzy times add a last axis.
        """

    def cell_of(self, positions: Mapping[str, int], origin: int, destination: int) -> tuple[int, ...]:
        """The row and the column in which a pair belongs, as far as there is one."""
