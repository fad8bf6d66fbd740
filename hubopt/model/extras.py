"""A researcher's own constraints and costs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hubopt.errors import HubOptError, InputError
from hubopt.model.checks import MAX_VALUE, Floats, Ints

_OWN_TERMS = ("time", "fuel", "driving", "opening", "hubs", "collection", "transfer", "distribution")


@dataclass(frozen=True)
class Extra:
    """`function` takes rows of hub positions, and gives one number a row that is never negative.

    `config` holds whatever tells two of one name apart. Results record it.
    """

    name: str
    function: Callable[[Ints], Any]
    config: Mapping[str, Any] = field(default_factory=dict, kw_only=True, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or not callable(self.function):
            raise InputError(f"a {type(self).__name__} takes a name and then a function, not {self!r}")

    def __call__(self, designs: Ints) -> Floats:
        if not len(designs):
            return np.empty(0)
        subject = f"the {type(self).__name__.lower()} {self.name!r}"
        try:
            given = self.function(designs.copy())
        except (HubOptError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"{subject} failed: {type(error).__name__}: {error}") from error
        try:
            amounts = np.asarray(given)
        except ValueError:
            amounts = np.array(None)
        if amounts.dtype.kind not in "biuf":
            raise InputError(f"{subject} must return numbers, not {repr(given)[:60]}")
        if amounts.shape != designs.shape[:1]:
            raise InputError(
                f"{subject} returned the wrong shape, {amounts.shape}; "
                f"it must give one number for each row of designs, here {designs.shape[:1]}"
            )
        amounts = amounts.astype(np.float64)
        if isinstance(self, Constraint):
            amounts = np.minimum(amounts, MAX_VALUE)
        if not (valid := (amounts >= 0) & (amounts <= MAX_VALUE)).all():
            amount, design = amounts[valid.argmin()], np.array2string(designs[valid.argmin()], threshold=20)
            fault = (
                "NaN"
                if np.isnan(amount)
                else f"a {'negative' if amount < 0 else 'too large'} number, {amount:g},"
            )
            raise InputError(f"{subject} returned {fault} for the design {design}")
        return amounts


class Constraint(Extra):
    """A design is feasible only where `function` gives 0. Give more for a design that is further off."""


class Cost(Extra):
    """What `function` gives is added to a design's value; under `pareto`, to the second objective."""


def checked_extras(given: Any) -> tuple[Extra, ...]:
    extras = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    names = list(_OWN_TERMS)
    for extra in extras:
        if not isinstance(extra, Constraint | Cost):
            raise InputError(f"extras takes a list of hubopt.Constraint and hubopt.Cost, not {extra!r}")
        if extra.name in names:
            raise InputError(f"the name {extra.name!r} in extras is taken by another term; choose another")
        names.append(extra.name)
    return extras
