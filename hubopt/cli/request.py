"""What a task is given."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hubopt.errors import InputError


@dataclass(frozen=True)
class Request:
    config: dict[str, Any]
    folder: Path
    in_sweep: bool
    overrides: list[str]
    search_folder: Path = Path()  # Where algorithms run: `folder` under hydra.job.chdir=true.

    def section(self, key: str) -> dict[str, Any]:
        """A copy of the keys under `key`."""
        values = self.config.get(key)
        if not isinstance(values, dict):
            raise InputError(f"{key} is a group of keys, such as {key}.…=, and cannot be {values!r}")
        return dict(values)

    def sets(self, key: str) -> bool:
        """Whether the command line gives this key a value."""
        return any(override.lstrip("+").startswith(f"{key}=") for override in self.overrides)

    def path(self, key: str) -> Path | None:
        value = self.config.get(key)
        return None if value is None else Path(str(value)).expanduser()
