"""Expected values are exact: from tests/brute_force.py, or for large tables the closed form."""

import subprocess
import sys
from fractions import Fraction
from math import comb

import mpmath
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactm
from exactm.cross_checks import gauss
from exactm.cross_checks.integrands import OneSidedIntegrand, Powers
from exactm.cross_checks.quadrature import as_fraction
from exactm.writing.rationals import scientific
from tests import brute_force


def assert_within_its_bound(found, exact):
    assert abs(as_fraction(found.value) - exact) <= as_fraction(found.error)
    assert as_fraction(found.error) < mpq(exact) / 10 ** (found.digits + 3)


@pytest.mark.parametrize(
    ("sizes", "outcomes", "alternative"),
    [
        ((2, 1, 2), 2, "two-sided"),
        ((1, 2), 4, "two-sided"),
        ((3, 2), 2, "less"),
        ((3, 2), 2, "greater"),
    ],
)
def test_whole_designs(sizes, outcomes, alternative):
    for table in brute_force.tables(sizes, outcomes):
        found = exactm.quadrature(exactm.Table(table), alternative)
        assert_within_its_bound(found, brute_force.probability(table, alternative))


@pytest.mark.parametrize(
    ("table", "alternative", "digits"),
    [
        ([[0, 600], [600, 0]], "two-sided", 50),
        ([[0, 600], [600, 0]], "less", 50),
        ([[0, 600], [600, 0]], "greater", 50),
        ([[499_000, 501_000], [501_000, 499_000]], "two-sided", 50),
        ([[1, 0], [10**15, 5]], "two-sided", 50),
        ([[10**15, 1], [0, 5]], "two-sided", 50),
        ([[1, 2], [100_000, 100_000]], "less", 50),
        ([[3, 50_000], [4, 50_000]], "greater", 20),
        ([[900, 3], [0, 1], [40, 7000], [0, 0], [12, 12]], "two-sided", 50),
        ([[999, 1001], [1001, 999]], "two-sided", 150),
        ([[999, 1001], [1001, 999]], "two-sided", 1),
    ],
)
def test_peaks_and_tiny_values(table, alternative, digits):
    found = exactm.quadrature(table, alternative, digits=digits)
    exact = exactm.probability(table, alternative)
    assert_within_its_bound(found, exact)
    assert found.decimal() == scientific(exact, digits)


@pytest.mark.parametrize(
    "table", [[[3, 4, 1, 3], [3, 5, 2, 2], [3, 0, 6, 1]], [[0, 0], [0, 50], [44, 0]]]
)
def test_nested_over_the_triangle(table):
    assert_within_its_bound(exactm.quadrature(table, nested=True), brute_force.probability(table))


def test_no_digit_is_claimed_at_a_value_halfway_between_decimals():
    shortened = 0
    for sizes in (0, 3), (12, 3), (3, 4), (1, 2):
        for table in brute_force.tables(sizes)[:6]:
            exact = mpq(brute_force.probability(table))
            for digits in (1, 2, 3):
                found = exactm.quadrature(exactm.Table(table), digits=digits)
                assert found.decimal() == scientific(exact, found.digits)
                shortened += found.digits != digits
    assert 0 < shortened < 25


# With few points and a loose tolerance the true error is large, so the bound is really tested.
coarse = gauss.Integrator(bits=192, tolerance_bits=12, most_points=6)
exponents = st.one_of(st.integers(0, 20), st.integers(0, 3000))


@given(exponents, exponents)
def test_the_bound_of_a_single_integral_holds(a, b):
    value, error = coarse.integrate(Powers(a, b, coarse), coarse.context.zero, coarse.context.one)
    exact = Fraction(1, (a + b + 1) * comb(a + b, a))
    assert abs(as_fraction(value) - exact) <= as_fraction(error) + exact / 10**40


@settings(max_examples=15)
@given(st.tuples(*[st.integers(0, 40)] * 4))
def test_the_bound_of_a_double_integral_holds(cells):
    s1, f1, s2, f2 = cells
    f = OneSidedIntegrand(Powers(s1, f1, coarse), Powers(s2, f2, coarse), coarse)
    value, error = coarse.integrate(f, coarse.context.zero, coarse.context.one)
    constant = 2 * comb(s1 + f1, s1) * comb(s2 + f2, s2)
    exact = brute_force.probability([[s1, s2], [f1, f2]], "less") / constant
    bound = as_fraction(error + value * f.relative_error)
    assert abs(as_fraction(value) - exact) <= bound + exact / 10**40


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_it_says_when_it_falls_short(monkeypatch, alternative):
    monkeypatch.setattr(gauss, "MOST_SPLITS", 1)
    with pytest.raises(exactm.TooLargeError, match="could not reach 50 digits"):
        exactm.quadrature([[5000, 5000], [5000, 5000]], alternative)


def test_the_callers_precision_is_neither_used_nor_changed():
    with mpmath.workdps(5):
        found = exactm.quadrature([[2, 6], [7, 2]], digits=71)
        assert mpmath.mp.dps == 5
        assert found.decimal() == scientific(brute_force.probability([[2, 6], [7, 2]]), 71)
    assert isinstance(found.value, mpmath.mpf)


def test_it_calls_no_closed_form_and_no_recursion():
    """In a new process, where nothing is cached, record every function that runs."""
    script = """
import sys
from exactm import quadrature
called = set()
sys.setprofile(lambda frame, *_: called.add((frame.f_globals["__name__"], frame.f_code.co_name)))
quadrature([[40, 30], [20, 50], [3, 1]], digits=10)
quadrature([[4, 3], [2, 5]], "less", digits=10)
sys.setprofile(None)
print(*(f"{module}.{name}" for module, name in called))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "calc_nodes" in done.stdout, done.stderr
    # Making an mpmath context defines its special functions, but calls none.
    called = [name for name in done.stdout.split() if not name.endswith("__init__")]
    forbidden = "exactm.model", "exactm.engines", "gamma", "beta", "factorial"
    assert not [name for name in called if any(word in name for word in forbidden)]


@pytest.mark.parametrize("digits", [0, -1, 501, 2.5, True, "50", None])
def test_bad_digits(digits):
    with pytest.raises(exactm.InputError, match="digits must be"):
        exactm.quadrature([[1, 2], [3, 4]], digits=digits)


def test_refusals():
    with pytest.raises(exactm.InputError, match="three outcomes"):
        exactm.quadrature([[1, 2], [3, 4]], nested=True)
    with pytest.raises(exactm.TooLargeError, match="work limit"):
        exactm.quadrature([[0, 10**15], [10**15, 0]])
    with pytest.raises(exactm.TooLargeError, match="work limit"):
        exactm.quadrature([[10**6, 1], [2, 3], [4, 5]], nested=True)
