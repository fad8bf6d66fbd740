"""The question that is asked of an instance: the keys under `problem.`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Literal

from hubopt.errors import InputError, unknown
from hubopt.model import checks
from hubopt.model.extras import Extra, checked_extras
from hubopt.model.fuel import FuelModel, Vehicle
from hubopt.model.instance import Instance
from hubopt.model.labels import NameIndex

SINGLE_OBJECTIVES = ("weighted", "time", "fuel", "cost", "hubs")
OBJECTIVES = ("weighted", "time", "fuel", "cost", "pareto", "hubs")
_CHOICES = {
    "objective": OBJECTIVES,
    "weights": ("flow", "served", "all"),
    "trucks": ("pair", "shared"),
    "front": ("litres", "money"),
}


@dataclass(frozen=True)
class Settings:
    p: int | Literal["any"] = 3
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
    trucks: str = "pair"
    p_max: int | None = None
    opening_cost: float | Literal["instance"] = 0
    handling_hours: float = 0
    deadline: float | None = None
    front: str = "litres"
    extras: tuple[Extra, ...] = ()


def stored_settings(settings: Settings) -> dict[str, Any]:
    """As files hold them, in which an extra is its name and config."""
    extras = {extra.name: {"kind": type(extra).__name__.lower(), **extra.config} for extra in settings.extras}
    return asdict(replace(settings, extras=())) | {"extras": extras}


def with_defaults(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A setting that a file is too old to have was at its default."""
    settings = stored_settings(Settings()) | dict(stored)
    added = {item.name: item.default for item in fields(Vehicle) if isinstance(item.default, float | None)}
    vehicles = {name: added | figures for name, figures in settings["fuel"]["vehicles"].items()}
    return settings | {"fuel": settings["fuel"] | {"vehicles": vehicles}}


def fingerprint_under(instance: Instance, settings: Settings) -> str:
    """Opening costs that a run does not use leave it comparable with runs that never read them."""
    return (
        instance.fingerprint
        if settings.opening_cost == "instance"
        else instance.fingerprint_without_opening_cost
    )


def defaults_of(instance: Instance, objective: object = None) -> dict[str, Any]:
    """The settings that an instance brings for an objective, or else for its own."""
    if objective is None:
        objective = next(iter(instance.defaults), Settings.objective)
    own = instance.defaults.get(str(objective), {})
    checks.check_keys("setting in defaults:", own, (item.name for item in fields(Settings)))
    return {**own, "objective": objective}


def settle(instance: Instance, given: Mapping[str, Any]) -> Settings:
    """Check what was given, and fill what was not from the instance, else from the defaults."""
    checks.check_keys("problem setting", given, (item.name for item in fields(Settings)))
    values: dict[str, Any] = dict(vars(Settings()))
    prices = {"fuel_price": instance.fuel_price, "unit_kg": instance.unit_kg}
    for source in (prices, defaults_of(instance, given.get("objective")), given):
        values.update((key, value) for key, value in source.items() if value is not None)

    values["p"] = _or_word("any", lambda: checks.whole("p", values["p"], 1), values["p"])
    cost = values["opening_cost"]
    values["opening_cost"] = _or_word("instance", lambda: checks.number("opening_cost", cost), cost)
    if values["p_max"] is not None:
        values["p_max"] = checks.whole("p_max", values["p_max"], 1)
    if values["deadline"] is not None:
        values["deadline"] = checks.number("deadline", values["deadline"])
    values["extras"] = checked_extras(values["extras"])
    for key, known in _CHOICES.items():
        if values[key] not in known:
            raise unknown(key, values[key], known)
    values["credibility"] = checks.number("credibility", values["credibility"], positive=True, maximum=1)
    for key in ("discount", "time_price", "fuel_price", "collection", "distribution", "handling_hours"):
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
    settings = Settings(**values)
    _check_together(settings)
    return settings


def _or_word(word: str, number: Callable[[], float], given: Any) -> float | str:
    if isinstance(given, str) and given == word:
        return word
    try:
        return number()
    except InputError as error:
        raise InputError(str(error).replace(", not ", f", or {word}, not ", 1)) from None


def _check_together(settings: Settings) -> None:
    if settings.p_max is not None and settings.p != "any" and settings.p > settings.p_max:
        raise InputError(f"p is {settings.p}, which is over p_max, {settings.p_max}; p_max goes with p=any")
    if settings.p_max is not None and settings.p_max < len(settings.open):
        raise InputError(f"p_max is {settings.p_max}, but {len(settings.open)} hubs must be open")
    measured = any(vehicle.is_measured for vehicle in settings.fuel.vehicles.values())
    obstacles = {
        "trucks=shared": settings.trucks == "shared",
        "handling_hours": settings.handling_hours > 0,
        "a vehicle that is given by its litres_per_100km, which hold at any speed": measured,
    }
    for obstacle, present in obstacles.items():
        if present and settings.speed_affects_time:
            raise InputError(f"speed_affects_time=true does not go with {obstacle}")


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
