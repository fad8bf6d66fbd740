"""The question that is asked of an instance: the keys under `problem.`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from hubopt.errors import InputError, unknown
from hubopt.model import checks
from hubopt.model.fuel import FuelModel
from hubopt.model.instance import Instance
from hubopt.model.labels import NameIndex

SINGLE_OBJECTIVES = ("weighted", "time", "fuel", "cost")
OBJECTIVES = (*SINGLE_OBJECTIVES, "pareto")
WEIGHTS = ("flow", "served", "all")


@dataclass(frozen=True)
class Settings:
    p: int = 3
    objective: str = "weighted"
    weights: str = "flow"
    credibility: float = 0.8
    discount: float = 0.75
    time_price: float = 1
    fuel_price: float = 1.5
    unit_kg: float = 1000
    speed_affects_time: bool = False
    reference_kmh: float = 70
    spread: tuple[float, ...] | None = None
    collection: float = 1
    distribution: float = 1
    distance_scale: float = 1
    open: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    fuel: FuelModel = FuelModel()  # noqa: RUF009 (frozen)


def settle(instance: Instance, given: Mapping[str, Any]) -> Settings:
    """Check what was given, and fill what was not from the instance, else from the defaults."""
    checks.check_keys("problem setting", given, (item.name for item in fields(Settings)))
    values: dict[str, Any] = dict(vars(Settings()))
    for source in ({"fuel_price": instance.fuel_price, "unit_kg": instance.unit_kg}, given):
        values.update((key, value) for key, value in source.items() if value is not None)

    values["p"] = checks.whole("p", values["p"], 1)
    for key, known in (("objective", OBJECTIVES), ("weights", WEIGHTS)):
        if values[key] not in known:
            raise unknown(key, values[key], known)
    values["credibility"] = checks.number("credibility", values["credibility"], positive=True, maximum=1)
    for key in ("discount", "time_price", "fuel_price", "collection", "distribution"):
        values[key] = checks.number(key, values[key])
    for key in ("unit_kg", "reference_kmh", "distance_scale"):
        values[key] = checks.number(key, values[key], positive=True)
    values["speed_affects_time"] = checks.flag("speed_affects_time", values["speed_affects_time"])
    if values["spread"] is not None:
        values["spread"] = _spread(values["spread"], instance)
    for key in ("open", "closed"):
        values[key] = _hub_names(key, values[key], instance)
    if both := [name for name in values["open"] if name in values["closed"]]:
        raise InputError(f"hub {both[0]!r} is in both open and closed")
    if not isinstance(values["fuel"], FuelModel):
        values["fuel"] = FuelModel.from_mapping(values["fuel"])
    return Settings(**values)


def _spread(given: Any, instance: Instance) -> tuple[float, ...]:
    factors = [checks.number("spread", factor) for factor in _listed(given)]
    if len(factors) != 4 or factors != sorted(factors):
        raise InputError(
            f"spread needs four multipliers in rising order, such as [0.9,1,1.1,1.5], not {given}"
        )
    if instance.time and all(leg.ndim == 3 for leg in instance.time):
        raise InputError("spread makes crisp times fuzzy, but this instance's times are fuzzy already")
    return tuple(factors)


def _hub_names(key: str, given: Any, instance: Instance) -> tuple[str, ...]:
    index, positions = NameIndex(instance.hubs), set()
    for name in map(str, _listed(given)):
        if (position := index.find(name)) is None:
            raise _no_candidate(key, name, instance)
        positions.add(position)
    return tuple(instance.hubs[position] for position in sorted(positions))


def _no_candidate(key: str, name: str, instance: Instance) -> InputError:
    if NameIndex(instance.centers).find(name) is not None:
        return InputError(f"{name!r} in {key} is a center, but no candidate hub; add it to the candidates")
    for hub in instance.hubs:
        if hub.startswith(f"{name},"):
            return InputError(f"{name!r} in {key} ends at a comma; quote the name, as in {key}=[{hub!r}]")
    return unknown(f"candidate hub in {key}:", name, instance.hubs)


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
