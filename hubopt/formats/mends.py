"""Settings as they end a message: in a form that a shell and Hydra both take as it stands."""

import re
import shlex
from collections.abc import Sequence

_PLAIN = re.compile(
    r"(?!(?:null|true|false|inf|nan|[\d_.]+e[\d_]+|0\d+|\d[\d.]*_[\d_.]*)$)\w[\w.:/\-]*", re.I
)
_ENDS_WITH_SETTING = re.compile(r"""problem\.[\w.]+=(?:\S+|.*['"])$""")


def setting(key: str, value: str | Sequence[str]) -> str:
    values = [value] if isinstance(value, str) else list(value)
    if len(values) == 1 and is_plain(values[0]):
        return f"problem.{key}={values[0]}"
    items = [item if is_plain(item) and item.isascii() else _quoted(item) for item in values]
    return shlex.quote(f"problem.{key}=" + (items[0] if len(items) == 1 else f"[{','.join(items)}]"))


def is_plain(value: str) -> bool:
    """Whether it needs no quotation marks, and stays the same text."""
    return _PLAIN.fullmatch(value) is not None


def ends_with_setting(message: str) -> bool:
    return _ENDS_WITH_SETTING.search(message) is not None


def excluding(names: Sequence[str], already: Sequence[str]) -> str:
    """An underscore matches a space in a name, and needs no quotation marks."""
    joined = [name.replace(" ", "_") for name in (*already, *names)]
    return setting(
        "exclude", [j if is_plain(j) else n for j, n in zip(joined, (*already, *names), strict=True)]
    )


def _quoted(value: str) -> str:
    return '"' + value.replace('"', '\\"').replace("${", "\\${") + '"'
