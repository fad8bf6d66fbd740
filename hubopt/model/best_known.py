"""The best value that anyone is known to have found for a problem."""

from decimal import Decimal
from typing import NamedTuple, Self

from hubopt.model.checks import TOLERANCE

# A short number such as 100 is more likely exact than rounded.
_COARSEST_ROUNDING = 5e-4


class BestKnown(NamedTuple):
    """`proved` says that it is optimal. Values within `precision`, its rounding, count as equal to it."""

    value: float
    proved: bool
    source: str
    precision: float = 0.0

    @classmethod
    def printed(cls, text: str, proved: bool, source: str) -> Self:
        value, half_a_digit = float(text), 10.0 ** int(Decimal(text).as_tuple().exponent) / 2
        return cls(value, proved, source, min(half_a_digit + TOLERANCE * value, _COARSEST_ROUNDING * value))

    def equals(self, value: float) -> bool:
        return abs(value - self.value) <= max(self.precision, TOLERANCE * self.value)

    def gap(self, value: float) -> float | None:
        """By what share a value lies above it: 0 if they are equal, and None above a best of 0."""
        if self.equals(value):
            return 0.0
        return (value - self.value) / self.value if self.value else None

    def is_beaten_by(self, value: float) -> bool:
        return value < self.value and not self.equals(value)

    def upset(self, value: float) -> str:
        """What to tell of a value that beats it."""
        finding = (
            "That is listed as optimal, so one of them is wrong" if self.proved else "It is a new record"
        )
        return f"{value:,.12g} BEATS THE BEST KNOWN VALUE, {self.value:,.12g} ({self.source}). {finding}"
