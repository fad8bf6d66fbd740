"""The design that `design=` and `point=` name."""

from pathlib import Path
from typing import Any

from hubopt.cli.request import Request
from hubopt.cli.saving import last_saved
from hubopt.errors import InputError
from hubopt.formats.allocation_csv import read_allocation
from hubopt.formats.result_json import RESULT_FILE, read_design
from hubopt.model import checks


def given_result(request: Request) -> Path | None:
    """The result.json that `design=` names, directly or by its folder."""
    path = request.path("design")
    path = last_saved(path / RESULT_FILE) if path and path.is_dir() else path
    return path if path and path.suffix.lower() == ".json" and path.is_file() else None


def given_design(
    request: Request, stored: dict[str, Any] | None = None
) -> tuple[dict[str, str] | None, float | None]:
    """Its allocation, and its deadline if it is a point of a front. `stored` is `given_result`, read."""
    path, point = request.path("design"), request.config["point"]
    point = None if point is None else checks.whole("point", point, 1)
    if path and path.is_dir():
        # A run that was killed has left its best design, but no result.
        path = last_saved(path / (RESULT_FILE if point else "allocation.csv"))
    if path and path.suffix.lower() == ".json":
        return read_design(path, point, stored)
    if point:
        raise InputError("point needs design= to name the result.json of a pareto run")
    return read_allocation(path, encoding=request.section("problem").get("encoding")) if path else None, None
