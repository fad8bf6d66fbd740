"""From the keys under `problem.` to a HubProblem."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from hubopt.errors import InputError, unknown
from hubopt.model import checks
from hubopt.model.generator import PAPER_SIZES, generate
from hubopt.model.instance import Instance
from hubopt.model.settings import Settings
from hubopt.reading import read
from hubopt.search.problem import HubProblem

_SOURCES = ("generated", "paper", "benchmark", "file")


def build_problem(config: Mapping[str, Any]) -> HubProblem:
    instance, settings = build_instance(config)
    return HubProblem(instance, **settings)


def build_instance(config: Mapping[str, Any]) -> tuple[Instance, dict[str, Any]]:
    """The instance, and the settings to put it under."""
    keys = [item.name for item in fields(Settings)]
    settings = {key: value for key, value in config.items() if key in keys}
    options = {key: value for key, value in config.items() if key not in keys}
    source = options.pop("source", None)
    if source not in _SOURCES:
        raise unknown("problem.source", source, _SOURCES)
    if source in ("benchmark", "file"):
        checks.check_keys("problem key", options, [*read.__kwdefaults__, "path"])  # type: ignore[misc]
        path = options.pop("path", None)
        return read(None if path is None else str(path), **options), settings
    if source == "paper":
        number = checks.whole("problem.number", options.pop("number"), 1)
        if number > len(PAPER_SIZES):
            raise InputError(f"problem.number is {number}, but the paper has {len(PAPER_SIZES)} problems")
        options["centers"], options["hubs"], p = PAPER_SIZES[number - 1]
        settings["p"] = p if settings["p"] is None else settings["p"]
    checks.check_keys("problem key", options, ("centers", "hubs", "seed"))
    return generate(**options, reference_kmh=settings["reference_kmh"] or Settings.reference_kmh), settings
