"""Settings as they are typed on the command line."""

import json
from collections.abc import Mapping
from typing import Any

# Dotted keys in order, each with its value as it is typed.
Keys = tuple[tuple[str, str], ...]


def typed(value: Any) -> str:
    """Equal numbers give equal text: 70.0 is 70."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(typed, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value, default=repr)


def spelt(values: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={typed(value)}" for key, value in values.items())


def dotted(values: Mapping[str, Any], prefix: str = "") -> Keys:
    keys: list[tuple[str, str]] = []
    for key, value in values.items():
        name = f"{prefix}{key}"
        keys += dotted(value, f"{name}.") if isinstance(value, dict) else [(name, typed(value))]
    return tuple(sorted(keys))
