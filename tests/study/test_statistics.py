import numpy as np
import pytest
from scipy import stats

from hubopt.study.statistics import holm, paired_test
from study.support import rows_of


@pytest.mark.parametrize(
    ("measure", "t", "p"),
    [("seconds", 2.8194, 0.0086), ("value", 1.7722, 0.0869), ("deviation", 2.6242, 0.0141)],
)
def test_t_tests_on_the_papers_table_3(data, measure, t, p):
    rows = [row for row in rows_of(data / "paper" / "table3.csv") if row[f"ga_{measure}"]]
    test = paired_test(*([float(row[f"{name}_{measure}"]) for row in rows] for name in ("ga", "obbo")))
    assert (test.t, test.t_p) == pytest.approx((t, p), abs=5e-5)
    assert not test.first_ranks_lower


def test_agrees_with_scipy():
    first, second = [1, 4, 2, 8, 5, 7, 3], [2, 6.5, 2, 7.5, 9, 10, 8]
    test = paired_test(first, second)
    assert (test.t, test.t_p) == pytest.approx(tuple(stats.ttest_rel(first, second)))
    assert test.wilcoxon_p == pytest.approx(4 / 64)
    assert (test.first_lower, test.second_lower, test.first_ranks_lower) == (5, 1, True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("first", "second", "wins", "wilcoxon_p"),
    [
        ([1], [2], 1, None),
        ([0, 0], [0, 0], 0, 1),
        ([0.3, 1000000000.0], [0.1 + 0.2, 1000000000.0 + 1e-06], 0, 1),
        ([1, 2, 3], [2, 3, 4], 3, 0.25),
    ],
)
def test_no_t_without_variance(first, second, wins, wilcoxon_p):
    test = paired_test(first, second)
    assert (test.t, test.t_p, test.first_lower, test.wilcoxon_p) == (None, None, wins, wilcoxon_p)


def test_holm():
    assert holm([0.04, None, 0.01, 0.03, 0.9]) == pytest.approx([0.09, None, 0.04, 0.09, 0.9])
    assert holm([0.6, 0.7]) == [1, 1]


@pytest.mark.parametrize(("pairs", "method"), [(8, "permutation"), (30, "normal")])
@pytest.mark.parametrize("unit", [0.1, 1e-7, 1 / 3, 1e11])
def test_wilcoxon_does_not_depend_on_the_unit(pairs, method, unit):
    random = np.random.default_rng(pairs)
    first = random.integers(10, 99, pairs)
    second = first + random.choice([-2, -1, 1, 2, 3], pairs)
    whole, scaled = paired_test(first, second), paired_test(first * unit, second * unit)
    assert (scaled.wilcoxon_p, scaled.wilcoxon_method) == (whole.wilcoxon_p, method)


def test_equal_ranks_are_counted_exactly():
    # Of the 16 choices of signs for the ranks 2, 2, 2, 4, eight give a sum of 6 or more either way.
    assert paired_test([0.3, 0.2, 0.7, 0.9], [0.2, 0.1, 0.8, 0.4]).wilcoxon_p == pytest.approx(8 / 16)
