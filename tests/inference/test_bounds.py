import math
import subprocess
import sys
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactm
from exactm.inference.bounds import bounds_in_words, log10_bounds, log_tail_bounds, range_texts
from tests import brute_force

HUGE = 10**15


def log10(value):
    with mpmath.workprec(300):
        return mpmath.log10(mpmath.mpf(int(value.numerator)) / int(value.denominator))


@pytest.mark.parametrize(
    "design",
    [
        ((6, 6), 2, "two-sided"),
        ((3, 3, 3), 2, "two-sided"),
        ((2, 2, 2), 3, "two-sided"),
        ((0, 3, 2), 3, "two-sided"),
        ((0, 0), 2, "two-sided"),
        ((7, 7), 2, "less"),
        ((4, 9), 2, "greater"),
        ((0, 5), 2, "less"),
        ((0, 0), 2, "less"),
    ],
    ids=str,
)
def test_every_table_of_a_design_is_within_bounds_as_tight_as_promised(design):
    answers = brute_force.design(*design)
    for table, (probability, pvalue, ties) in answers.items():
        low, high = log10_bounds(table, design[2])
        assert log10(probability) - 1e-12 < low <= log10(ties * probability)
        ceiling = log10(min(len(answers) * probability, Fraction(1)))
        assert log10(pvalue) <= ceiling <= high < ceiling + 1e-12


def test_symmetry_gives_the_whole_pvalue_of_the_most_extreme_table():
    table = ((30, 0, 0), (0, 30, 0), (0, 0, 30))
    assert log10_bounds(table)[0] == pytest.approx(log10(6 * brute_force.probability(table)))


@given(st.lists(st.integers(0, 3000), min_size=4, max_size=4), st.sampled_from([2, 4, 128]))
def test_runs_of_terms_bound_the_hypergeometric_tail(cells, fineness):
    (s1, s2), (f1, f2) = table = cells[:2], cells[2:]
    if (s1 + 1) * (f2 + 1) > (s2 + 1) * (f1 + 1):
        (s1, s2), (f1, f2) = table = [s2, s1], [f2, f1]
    tail = exactm.probability(exactm.Table(table), "less") * (s1 + f1 + 1) * (s2 + f2 + 1) / 2
    low, high = log_tail_bounds(s1, f2, s2 + 1, f1 + 1, fineness)
    with gmpy2.context(precision=300):
        assert low < gmpy2.log(tail) < high < low + 2 / fineness


def test_the_largest_counts():
    # Equal groups with equal counts leave θ1 > θ2 as likely as not, so P is 1/K.
    low, high = log10_bounds(((HUGE, HUGE), (HUGE, HUGE)), "less")
    assert (low, high) == (pytest.approx(-2 * math.log10(2 * HUGE + 1), abs=0.01), 0)
    # Only this table and its mirror image are in the tail.
    with mpmath.workprec(300):
        exact = mpmath.log10(2 / mpmath.binomial(2 * HUGE, HUGE) / (2 * HUGE + 1))
    low, high = log10_bounds(((HUGE, 0), (0, HUGE)))
    assert exact - 1 < low <= exact <= high < exact + 31


def test_the_largest_table():
    table = tuple(tuple(HUGE - 10**9 * (i * j % 101) for j in range(100)) for i in range(100))
    low, high = log10_bounds(table)
    assert low < high < -1e9
    assert high - low == pytest.approx(100 * (99 * 17 - math.log10(math.factorial(99))), rel=0.01)


def test_the_words_round_outward():
    assert range_texts((math.log10(0.01299), math.log10(0.991)), 2) == ("0.012", "1")
    assert range_texts((-400.0001, -399.0001), 2) == ("9.9e-401", "1.0e-399")
    # P = 28/12155, it has one twin, and the design has 90 tables.
    assert "between 0.0046 and 0.21." in bounds_in_words(((2, 6), (7, 2)))


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_the_callers_context_changes_nothing(alternative):
    table = (174, 170), (213, 935)
    expected = bounds_in_words(table, alternative), log10_bounds(table, alternative)
    with gmpy2.context(precision=5, round=gmpy2.RoundUp, emax=9, trap_inexact=True):
        assert (bounds_in_words(table, alternative), log10_bounds(table, alternative)) == expected


def test_numpy_is_not_loaded():
    code = "import sys, exactm.inference.bounds; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
