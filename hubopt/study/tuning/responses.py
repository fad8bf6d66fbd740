"""From what trials found to the numbers that a tuning makes small."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubopt.formats.tuning_json import Outcome
from hubopt.study.fronts import shared_metrics
from hubopt.study.tuning.trials import Trial

# Keeps the S/N of a row of perfect fronts finite: 120 dB.
_LEAST_MEAN_SQUARE = 1e-12


class Scored(NamedTuple):
    """`response` is None on a problem for which no trial found a design."""

    trial: Trial
    outcome: Outcome
    response: float | None
    metrics: dict[str, float]


def score(finished: Sequence[tuple[Trial, Outcome]]) -> list[Scored]:
    """MOCV in the box of all the problem's fronts, or the value over the problem's best.

    A trial without a design gets twice the problem's worst response, and at least 1.
    """
    found: dict[int, list[int]] = defaultdict(list)
    for position, (trial, outcome) in enumerate(finished):
        if outcome.has_design:
            found[trial.problem].append(position)
    measured: dict[int, tuple[float, dict[str, float]]] = {}
    penalties = {}
    for problem, positions in found.items():
        measures = _measure([finished[position][1] for position in positions])
        measured.update(zip(positions, measures, strict=True))
        penalties[problem] = max(1.0, *(2 * response for response, _ in measures))
    return [
        Scored(trial, outcome, *measured.get(position, (penalties.get(trial.problem), {})))
        for position, (trial, outcome) in enumerate(finished)
    ]


def responses(scored: Sequence[Scored]) -> list[float]:
    return [item.response for item in scored if item.response is not None]


def signal_to_noise(scored: Sequence[Scored]) -> float:
    """Taguchi's ratio for a response that should be small, in decibels."""
    return float(-10 * np.log10(max(np.square(responses(scored)).mean(), _LEAST_MEAN_SQUARE))) + 0.0


def _measure(outcomes: Sequence[Outcome]) -> list[tuple[float, dict[str, float]]]:
    if outcomes[0].front:
        fronts = [np.array(outcome.front) for outcome in outcomes]
        return [(metrics["mocv"], metrics) for metrics in shared_metrics(fronts)]
    values = [outcome.value or 0.0 for outcome in outcomes]
    scale = min(filter(None, values), default=1.0)
    return [(value / scale, {}) for value in values]
