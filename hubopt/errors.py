"""The errors that hubopt raises on purpose. Each message names its cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class HubOptError(Exception):
    """Base of every error that the command line shows without a traceback."""


class InputError(HubOptError, ValueError):
    """A file, an array or a setting is not usable."""


class UnsupportedError(InputError):
    """An algorithm cannot honour a setting."""


class PluginError(HubOptError):
    """A plugin is declared wrongly, or made a claim that is false."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the likeliest mend."""
    names = list(known)
    by_folded = {option.casefold(): option for option in names}
    close = get_close_matches(str(name).casefold(), by_folded, n=1)
    hint = f" Did you mean {by_folded[close[0]]!r}?" if close else ""
    listing = ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
    return InputError(f"unknown {kind} {name!r}.{hint} Known: {listing or 'none'}")
