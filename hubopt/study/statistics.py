"""Paired tests, Holm's correction for making several, and Friedman's test."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubopt.model.checks import TOLERANCE, Floats

SIGNIFICANCE = 0.05
# Up to so many pairs Wilcoxon's p is exact: without equal ranks, and with them (all signs are tried).
_MOST_EXACT, _MOST_PERMUTED = 50, 13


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
    wilcoxon_method: str | None


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    from scipy import stats

    differences = _rounded_differences(first, second)
    pairs, mean, untied = len(differences), float(differences.mean()), differences[differences != 0]
    signed_ranks = np.sign(untied) * stats.rankdata(np.abs(untied))
    t = t_p = wilcoxon_p = method = None
    if pairs > 1:
        wilcoxon_p, method = _wilcoxon(signed_ranks)
        if (error := float(stats.sem(differences))) > TOLERANCE * abs(mean):
            t = mean / error
            t_p = float(2 * stats.t.sf(abs(t), pairs - 1))
    lower, higher = int((untied < 0).sum()), int((untied > 0).sum())
    return PairedTest(pairs, lower, higher, mean, t, t_p, wilcoxon_p, bool(signed_ranks.sum() < 0), method)


def _rounded_differences(first: Sequence[float], second: Sequence[float]) -> Floats:
    """Differences whose sizes agree to the precision of their values become equal, or zero.

    Otherwise 0.3 − 0.2 would outrank 0.2 − 0.1. No fixed number of decimals suits every unit.
    """
    differences = np.subtract(first, second, dtype=float)
    noise = TOLERANCE * np.maximum(np.abs(first), np.abs(second))
    sizes = np.where(np.abs(differences) <= noise, 0, np.abs(differences))
    for below, above in pairwise(np.argsort(sizes)):
        if sizes[below] and sizes[above] - sizes[below] <= max(noise[below], noise[above]):
            sizes[above] = sizes[below]
    return np.asarray(np.sign(differences) * sizes)


def _wilcoxon(signed_ranks: Floats) -> tuple[float, str]:
    """The p-value and its method, which is chosen here because SciPy's choice depends on its version."""
    from scipy import stats

    count = len(signed_ranks)
    if count < 2:
        return 1.0, "exact"
    if count <= _MOST_EXACT and len(set(np.abs(signed_ranks))) == count:
        return float(stats.wilcoxon(signed_ranks, method="exact").pvalue), "exact"
    if count <= _MOST_PERMUTED:
        test = stats.permutation_test(
            [signed_ranks], np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf
        )
        return float(test.pvalue), "permutation"
    return float(stats.wilcoxon(signed_ranks, method="approx", correction=False).pvalue), "normal"


class Friedman(NamedTuple):
    """Rank 1 is the lowest. There is no statistic where every block is one tie."""

    mean_ranks: list[float]
    chi_square: float | None
    p: float | None


def friedman(blocks: Sequence[Sequence[float]]) -> Friedman:
    """Each block has a figure for each of three or more contenders, which may be infinite."""
    from scipy import stats

    ranks = np.array([stats.rankdata(_with_ties(block)) for block in blocks])
    if (ranks == ranks[:, :1]).all():
        return Friedman(ranks.mean(axis=0).tolist(), None, None)
    test = stats.friedmanchisquare(*ranks.T)
    return Friedman(ranks.mean(axis=0).tolist(), float(test.statistic), float(test.pvalue))


def _with_ties(block: Sequence[float]) -> list[float]:
    values = list(block)
    for below, above in pairwise(np.argsort(values)):
        if math.isclose(values[below], values[above], rel_tol=TOLERANCE):
            values[above] = values[below]
    return values


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """The adjusted p-values, in the same order. A test that does not exist does not count."""
    ranked = sorted((p, position) for position, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, position) in enumerate(ranked):
        adjusted[position] = highest = min(1.0, max(highest, p * (len(ranked) - rank)))
    return adjusted
