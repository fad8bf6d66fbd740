"""JSON files that carry a format name and a version."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from hubopt.errors import InputError
from hubopt.formats.atomic import write_text


def parse_json(path: Path, text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content = dict(pairs)
        if len(content) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {key!r} is repeated")
        return content

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        is_cut = text.lstrip().startswith("{") and not text.rstrip().endswith("}")
        cause = "the JSON is cut short" if is_cut else "not valid JSON"
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: {cause} ({error.msg})"
        ) from None
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None


def parse_document(path: Path, text: str, kind: str, version: int) -> dict[str, Any]:
    """The content of a file of this kind, in this version of its format or an older one."""
    content = parse_json(path, text)
    found = content.get("format") if isinstance(content, dict) else None
    if found != kind:
        raise InputError(f'{path}: "format" must be {kind!r}, not {found!r}')
    found = content.get("version")
    if isinstance(found, bool) or not isinstance(found, int | float) or not found >= 1:
        raise InputError(f'{path}: "version" must be a number from 1 up, not {found!r}')
    if found > version:
        raise InputError(
            f"{path} has the newer format version {found}; this hubopt reads up to {version}. Upgrade it"
        )
    return dict(content)


def write_document(path: Path, kind: str, version: int, content: dict[str, Any]) -> None:
    document = {"format": kind, "version": version, **content}
    write_text(path, json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n")
