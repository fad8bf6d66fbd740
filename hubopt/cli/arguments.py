"""Making a command line that people type acceptable to Hydra's grammar."""

import re

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

_MULTIRUN = ("-m", "--multirun")
_PATH_ENDINGS = ("path", ".dir", "design", "runs")
# What Hydra cannot take for a number, a flag or a list.
_PLAIN_PATH = re.compile(r"|null|(?=.*[./])[A-Za-z/][\w./-]*", re.ASCII)


def for_hydra(arguments: list[str]) -> list[str]:
    """Let -m stand anywhere, and quote what Hydra would refuse: accents, brackets and the like."""
    flags = [argument for argument in arguments if argument in _MULTIRUN]
    rest = [argument for argument in arguments if argument not in _MULTIRUN]
    return flags + [_quoted_if_needed(argument, sweeps=bool(flags)) for argument in rest]


def _quoted_if_needed(argument: str, sweeps: bool) -> str:
    key, equals, value = argument.partition("=")
    if not equals or key.startswith("-") or value.startswith(("'", '"', "{")):
        return argument
    is_path = key.endswith(_PATH_ENDINGS) or key.startswith("problem.tables.")
    if is_path and not sweeps and not _PLAIN_PATH.fullmatch(value):
        return f"{key}={_quote(value)}"
    if _parses(argument):
        return argument
    if value.startswith("[") and value.endswith("]"):
        return f"{key}=[{_quote_each(value[1:-1])}]"
    return f"{key}={_quote_each(value) if sweeps else _quote(value)}"


def _parses(argument: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([argument])
    except HydraException:
        return False
    return True


def _quote(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def _quote_each(items: str) -> str:
    return ",".join(item if _parses(f"key={item}") else _quote(item.strip()) for item in items.split(","))
