"""The settings that settle what tables leave open."""

from dataclasses import dataclass

from hubopt.errors import InputError, unknown
from hubopt.formats.missing import MEANINGS
from hubopt.model import checks

ROLES = ("centers", "hubs", "distance", "time", "flow")
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Options:
    detour: float | None = None
    capacities: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: str | None = None

    def __post_init__(self) -> None:
        if self.detour is not None:
            checks.number("detour", self.detour, positive=True)
        if self.capacities is not None:
            checks.flag("capacities", self.capacities)
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise unknown("decimal", self.decimal, DECIMAL_MARKS)
        if self.missing not in (None, *MEANINGS):
            raise unknown("missing", self.missing, MEANINGS)
        if self.encoding is not None:
            try:
                "a".encode(str(self.encoding))
            except (LookupError, ValueError):
                raise InputError(f"unknown encoding {self.encoding!r}; try utf-8, cp1252 or cp1250") from None
