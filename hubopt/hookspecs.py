"""What a plugin can register, and the hooks through which it does."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import pluggy

from hubopt.errors import InputError, PluginError
from hubopt.model.instance import Instance
from hubopt.model.settings import OBJECTIVES, SINGLE_OBJECTIVES, Settings

hookspec = pluggy.HookspecMarker("hubopt")
hookimpl = pluggy.HookimplMarker("hubopt")


@dataclass(frozen=True)
class AlgorithmSpec:
    """An algorithm, as `algorithm=<name>` finds it.

    `factory` is a class or function that returns a pymoo Algorithm. Its parameters, with their
    defaults, are the algorithm's config. `factors` gives three levels for each one worth tuning.
    """

    name: str
    factory: Callable[..., Any]
    _: KW_ONLY
    objectives: Sequence[str] = SINGLE_OBJECTIVES
    factors: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    speed_affects_time: bool = True
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.replace("-", "_").isidentifier():
            raise PluginError(f"{self.name!r} cannot name an algorithm: use letters, digits, - and _")
        for objective in self.objectives:
            if objective not in OBJECTIVES:
                raise PluginError(f"{self.name} declares the objective {objective!r}; known are {OBJECTIVES}")
        for key, default in self.config.items():
            if default is inspect.Parameter.empty or key == "name":
                raise PluginError(
                    f"{self.name}: parameter {key!r} needs a default, and may not be called 'name'"
                )
        for key in self.factors:
            if key not in self.config:
                raise PluginError(
                    f"{self.name} declares the factor {key!r}, which is not one of its parameters"
                )

    @property
    def config(self) -> dict[str, Any]:
        """The keys under `algorithm.`, with their defaults."""
        parameters = inspect.signature(self.factory).parameters.values()
        return {p.name: p.default for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}

    def check(self, settings: Settings) -> None:
        """Refuse a problem that this algorithm does not handle."""
        objective = settings.objective
        if objective not in self.objectives:
            handled = ", ".join(self.objectives)
            raise InputError(f"{self.name} does not handle problem.objective={objective}, only {handled}")
        if settings.speed_affects_time and not self.speed_affects_time and objective not in ("fuel", "cost"):
            raise InputError(f"{self.name} does not handle problem.speed_affects_time=true")


@dataclass(frozen=True)
class ReaderSpec:
    """A file format. `read` is called for a path that ends in one of `suffixes`, such as ".tsp"."""

    name: str
    read: Callable[[Path], Instance]
    _: KW_ONLY
    suffixes: Sequence[str]
    description: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.suffixes, str) or not all(suffix.startswith(".") for suffix in self.suffixes):
            raise PluginError(f"{self.name}: suffixes must be a list such as ['.tsp'], not {self.suffixes!r}")


@hookspec
def hubopt_algorithms() -> Iterable[AlgorithmSpec]:
    """The algorithms of this plugin."""
    return ()


@hookspec
def hubopt_readers() -> Iterable[ReaderSpec]:
    """The file formats of this plugin."""
    return ()
