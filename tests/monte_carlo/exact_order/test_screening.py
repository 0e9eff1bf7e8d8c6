"""The floats that guide `estimate` keep their error bounds, and integers decide the rest."""

from math import comb

import mpmath
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import exactm
from exactm.monte_carlo import logarithms
from exactm.monte_carlo.exact_order import one_sided
from exactm.monte_carlo.exact_order.one_sided import OneSidedOrder
from exactm.monte_carlo.exact_order.two_sided import TwoSidedOrder
from exactm.planning.limits import NO_LIMITS, Limits
from tests import brute_force
from tests.comparison.naive import table

BILLION = 10**9


def order(a, b):
    return (a > b) - (a < b)


def check(judge, tables, expected):
    """`settle` is always right, and `screen` is right wherever it speaks."""
    assert [judge.settle(drawn) for drawn in tables] == expected
    for screened, right in zip(judge.screen(np.array(tables)), expected, strict=True):
        assert screened in (0, right)


def test_logarithms_keep_their_bounds():
    generator = np.random.default_rng(1)
    reals = np.concatenate(
        [generator.uniform(0.5, 3, 2000), np.exp(generator.uniform(0, 44, 2000))]
    )
    counts = np.concatenate([np.arange(300), np.exp(generator.uniform(4, 43, 2000)).astype(int)])
    with mpmath.workprec(256):
        for x, value in zip(reals.tolist(), logarithms.log(reals).tolist(), strict=True):
            assert abs(value / mpmath.log(x) - 1) <= 10 * logarithms.ROUNDING
        for n, value in zip(
            counts.tolist(), logarithms.log_factorial(counts).tolist(), strict=True
        ):
            right = mpmath.loggamma(n + 1)
            assert abs(value - right) <= 32 * logarithms.ROUNDING * right
            precise = logarithms.precise_log_ratio([n], [])
            assert (
                abs(mpmath.mpf(int(precise.numerator)) / int(precise.denominator) - right) < 2**-120
            )


@pytest.mark.parametrize("floats_decide", [True, False])
@pytest.mark.parametrize("design", [((9, 5), 2), ((3, 3), 3), ((2, 3, 4), 2)])
def test_two_sided_orders_every_pair(design, floats_decide, monkeypatch):
    if not floats_decide:
        monkeypatch.setattr(logarithms, "PRECISE_ERROR", mpq(10**9))
    answers = brute_force.design(*design)
    for observed, (probability, _, _) in answers.items():
        expected = [order(p, probability) for p, _, _ in answers.values()]
        check(TwoSidedOrder(observed, NO_LIMITS), list(answers), expected)


@pytest.mark.parametrize("sizes", [(5, 5), (6, 4), (1, 9), (0, 3)])
def test_one_sided_orders_every_pair(sizes):
    answers = brute_force.design(sizes, 2, "less")
    for observed, (probability, _, _) in answers.items():
        expected = [order(p, probability) for p, _, _ in answers.values()]
        check(OneSidedOrder(observed, NO_LIMITS), list(answers), expected)


@pytest.mark.parametrize(
    ("kind", "alternative"), [(TwoSidedOrder, "two-sided"), (OneSidedOrder, "less")]
)
@given(data=st.data())
def test_neighbours_are_ordered_as_their_exact_probabilities(kind, alternative, data):
    n1, n2 = data.draw(st.sampled_from([(3000, 3000), (2500, 1999), (40, BILLION), (3, 10**15)]))
    x = data.draw(st.integers(1, n1 - 1))
    y = min(max(x * n2 // n1 + data.draw(st.integers(-200, 200)), 1), n2 - 1)
    tables = [table(x + i, y + j, n1, n2) for i in (0, -1, 1) for j in (0, -1, 1)]
    if alternative == "less":
        exact = [exactm.probability(drawn, "less") for drawn in tables]
    else:  # P over a factor that the design fixes
        exact = [comb(s1 + s2, s1) * comb(f1 + f2, f1) for (s1, s2), (f1, f2) in tables]
    check(kind(tables[0], NO_LIMITS), tables, [order(p, exact[0]) for p in exact])


def test_a_two_sided_tie_among_billions_that_no_symmetry_explains():
    # A step in x multiplies P by (x+y+1)(n1-x) / ((x+1)(N-x-y)): by 1 if y(n1+1) = (x+1)n2.
    n1, n2, x, y = BILLION - 1, 2 * BILLION, 299_999_999, 600_000_000
    judge = TwoSidedOrder(table(x, y, n1, n2), Limits(1, 1))
    check(judge, [table(x + step, y, n1, n2) for step in (-1, 1, 2)], [-1, 0, -1])


def test_symmetric_ties_among_billions_need_no_long_integers():
    n, x, y = BILLION, 400_000_000, 400_020_000
    mirrors = [table(*cell, n, n) for cell in ((n - y, n - x), (y, x), (n - x, n - y))]
    check(TwoSidedOrder(table(x, y, n, n), Limits(1, 1)), mirrors, [0, 0, 0])
    check(OneSidedOrder(table(x, y, n, n), Limits(1, 1)), mirrors, [0, 1, 1])
    # With equal groups, equal successes leave θ1 > θ2 as likely as not.
    level = [table(y, y, n, n), table(7, 7, n, n), table(y + 1, y, n, n), table(y, y + 1, n, n)]
    check(OneSidedOrder(table(x, x, n, n), Limits(1, 1)), level, [0, 0, 1, -1])


def test_integers_order_one_sided_tables_that_doubles_cannot(monkeypatch):
    exact_calls = []

    def watched(counts, alternative, limits):
        exact_calls.append(counts.counts)
        return exactm.probability(counts, alternative)

    monkeypatch.setattr(one_sided, "exact_probability", watched)
    n2, y = 10**15, 4 * 10**14
    neighbours = [table(1, y + step, 2, n2) for step in (-1, 1)]
    check(
        OneSidedOrder(table(1, y, 2, n2), Limits(1, 1)), neighbours, [1, -1]
    )  # P⁻ falls as y rises
    assert set(neighbours) <= set(exact_calls)


def test_runs_of_terms_order_one_sided_tables_as_whole_tails_do(monkeypatch):
    monkeypatch.setattr(one_sided, "_LARGE_GROUP", 0)
    n1, n2 = 3000, 3500
    for y in (1600, 1749, 1752, 1900):  # on each side of the ridge, and with neighbours across it
        tables = [table(1500 + i, y + j, n1, n2) for i in (0, -6, 6) for j in (0, -7, 7)]
        exact = [exactm.probability(drawn, "less") for drawn in tables]
        judge = OneSidedOrder(tables[0], NO_LIMITS)
        with monkeypatch.context() as patch:
            patch.setattr(one_sided, "_close_bounds", None)
            check(judge, tables, [order(p, exact[0]) for p in exact])


def test_long_series_count_against_the_work_limit():
    n, half = 10**12, 10**12 // 2
    judge = OneSidedOrder(table(half, half + 10**6, n, n), Limits(0.12, 2))
    assert [judge.settle(table(half, half + 10**6 + k, n, n)) for k in (1, -1)] == [-1, 1]
    with pytest.raises(exactm.TooLargeError, match="closest to the observed"):
        judge.settle(table(half, half + 10**6 + 2, n, n))


def test_an_unaffordable_exact_comparison_is_refused(monkeypatch):
    n, half = BILLION, BILLION // 2
    with pytest.raises(exactm.TooLargeError, match="only integers can order them"):
        OneSidedOrder(table(half, half + 1, n, n), Limits(120, 2)).settle(
            table(half + 1, half + 2, n, n)
        )
    monkeypatch.setattr(logarithms, "PRECISE_ERROR", mpq(10**30))
    with pytest.raises(exactm.TooLargeError, match="whether a drawn table ties"):
        TwoSidedOrder(table(half, half, n, n), Limits(120, 2)).settle(table(5, 5, n, n))
