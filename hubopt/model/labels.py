"""Matching the names that people type for one place."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_WHOLE_NUMBER = re.compile(r"0*(\d+?)(?:\.0+)?")
_JOINERS = re.compile(r"(?<=\w)[-_](?=\w)")
_ACCENTS = re.compile("[\u0300-\u036f]")


def loose(name: str) -> str:
    """A name without what typing changes: case, accents, hyphens, spacing, and zeros around an id."""
    if number := _WHOLE_NUMBER.fullmatch(name):
        return number[1]
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", name)).casefold()
    plain = _JOINERS.sub(" ", plain)
    return " ".join(plain.replace("\u0131", "i").replace("\u2019", "'").split())


class NameIndex:
    """The position of a name: as it is written, else as the only loose match."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = {name: position for position, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for name, position in self._exact.items():
            key = loose(name)
            self._loose[key] = None if key in self._loose else position

    def find(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._loose.get(loose(name))


def suggestion(name: str, known: Iterable[str]) -> str:
    """Words to add to a message about a name that was not found."""
    by_key = {loose(option): option for option in known}
    close = get_close_matches(loose(name), by_key, n=1)
    return f" (is it {by_key[close[0]]!r}?)" if close else ""
