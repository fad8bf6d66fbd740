"""pymoo asks a termination only between iterations, so those that a run can keep become its limits."""

from collections.abc import Iterator
from dataclasses import asdict
from math import inf
from typing import Any

from pymoo.core.termination import TerminateIfAll

from hubopt.search.limits import Limits

_ATTRIBUTES = {"seconds": "max_time", "evaluations": "n_max_evals", "target": "fmin"}


def with_termination(limits: Limits, termination: Any) -> Limits:
    found = asdict(limits)
    for criterion in _sufficient(termination):
        for key, attribute in _ATTRIBUTES.items():
            if (limit := getattr(criterion, attribute, None)) not in (None, inf):
                earlier = max if key == "target" else min
                found[key] = limit if found[key] is None else earlier(found[key], limit)
    return Limits(**found)


def _sufficient(termination: Any) -> Iterator[Any]:
    """The criteria of which any one ends a run."""
    yield termination
    if not isinstance(termination, TerminateIfAll):
        for part in getattr(termination, "criteria", None) or getattr(termination, "terminations", ()):
            yield from _sufficient(part)
