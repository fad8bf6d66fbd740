"""Paired tests, and Holm's correction for making several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubopt.model.checks import TOLERANCE

SIGNIFICANCE = 0.05


class PairedTest(NamedTuple):
    """Two-sided. A statistic is None where it does not exist: with one pair, or a t without variance."""

    pairs: int
    first_lower: int
    second_lower: int
    mean_difference: float
    t: float | None
    t_p: float | None
    wilcoxon_p: float | None
    first_ranks_lower: bool


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    from scipy import stats

    differences = np.subtract(first, second, dtype=float)
    # Sums in another order differ in their last digits, which would count as wins.
    differences[np.abs(differences) <= TOLERANCE * np.maximum(np.abs(first), np.abs(second))] = 0
    pairs, mean, untied = len(differences), float(differences.mean()), differences[differences != 0]
    t = t_p = wilcoxon_p = None
    if pairs > 1:
        wilcoxon_p = float(stats.wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0
        if (error := float(stats.sem(differences))) > TOLERANCE * abs(mean):
            t = mean / error
            t_p = float(2 * stats.t.sf(abs(t), pairs - 1))
    signed_ranks = float(np.sign(untied) @ stats.rankdata(np.abs(untied)))
    return PairedTest(
        pairs, int((untied < 0).sum()), int((untied > 0).sum()), mean, t, t_p, wilcoxon_p, signed_ranks < 0
    )


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """The adjusted p-values, in the same order. A test that does not exist does not count."""
    ranked = sorted((p, position) for position, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, position) in enumerate(ranked):
        adjusted[position] = highest = min(1.0, max(highest, p * (len(ranked) - rank)))
    return adjusted
