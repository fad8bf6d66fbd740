"""The hubopt-instance file."""

import re
from pathlib import Path

from hubopt.errors import InputError
from hubopt.formats.document import parse_document
from hubopt.formats.text import about
from hubopt.model import checks
from hubopt.model.instance import Instance

_REQUIRED = ("centers", "hubs", "flow", "distance")
_OPTIONAL = ("name", "time", "demand", "capacity", "fuel_price", "unit_kg")
_NAME_LIST = re.compile(r'"(centers|hubs)"\s*:\s*\[([^\[\]]*)\]')
_ENTRY = re.compile(r'"(?:[^"\\]|\\.)*"|[^,\s]+')


def parse_instance(path: Path, text: str) -> Instance:
    # Counting the names first spares parsing matrices that would be refused.
    counts = {kind: len(_ENTRY.findall(names)) for kind, names in _NAME_LIST.findall(text)}
    with about(path):
        checks.check_size(counts.get("centers", 0), counts.get("hubs", 0))
    content = parse_document(path, text, "hubopt-instance", 1)
    del content["format"], content["version"]
    with about(path):
        checks.check_keys("key", content, _REQUIRED + _OPTIONAL)
        for key in _REQUIRED:
            if key not in content:
                raise InputError(f"the key {key!r} is missing")
        notes = [] if content.get("time") else ["No times were given: hours are km / reference_kmh."]
        return Instance(**{"name": path.name.split(".")[0], **content}, notes=notes)
