from fractions import Fraction
from math import comb

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import exactm
from exactm.comparison import nuisance
from exactm.comparison.nuisance import Maximum, NullChance
from tests.comparison import naive

counts = st.integers(0, 40)
two_by_two = st.tuples(st.tuples(counts, counts), st.tuples(counts, counts))


@pytest.mark.parametrize("sizes", [(10, 7), (6, 6), (1, 12), (0, 3), (0, 0)])
def test_fisher_equals_its_definition(sizes):
    for cell in naive.cells(*sizes):
        result = exactm.fisher_test(naive.table(*cell, *sizes))
        assert (result.pvalue, result.ties) == naive.fisher(*cell, *sizes)


@given(two_by_two)
def test_fisher_agrees_with_scipy(table):
    assert float(exactm.fisher_test(table).pvalue) == pytest.approx(stats.fisher_exact(table)[1])


@pytest.mark.parametrize(("sizes", "outcomes"), [((3, 4, 3), 3), ((2, 3, 0, 2, 4), 2), ((4, 3), 4)])
def test_fisher_of_any_shape_equals_its_definition(sizes, outcomes):
    for table, answer in naive.fisher_design(sizes, outcomes).items():
        result = exactm.fisher_test(exactm.Table(table))
        assert (result.statistic, result.pvalue, result.ties) == answer


@pytest.mark.parametrize(
    ("table", "pvalue"),  # fisher.test in R 4.2.2
    [
        ([[7, 2, 3], [3, 7, 3], [3, 4, 7]], 0.144366189905),
        ([[8, 46], [28, 73], [72, 69], [126, 86]], 1.02057938656e-11),
        ([[48, 38, 5, 1, 1], [17066, 14464, 788, 126, 37]], 0.033364652925),
        ([[0, 0, 0, 0, 5], [100, 100, 100, 100, 95]], 0.00147481071414),
        ([[184, 6], [721, 19], [712, 28], [29, 1]], 0.541040260557),
        ([[3, 1, 0, 2], [0, 4, 1, 1], [2, 0, 5, 0], [1, 2, 0, 3]], 0.00548493039529),
        ([[2, 0, 1, 3, 0, 1], [0, 3, 1, 0, 2, 2], [1, 1, 4, 0, 0, 1]], 0.0586045345967),
    ],
)
def test_fisher_agrees_with_r(table, pvalue):
    assert float(exactm.fisher_test(table).pvalue) == pytest.approx(pvalue, rel=1e-8, abs=0)


@pytest.mark.parametrize("side", [4, 100])
def test_a_large_table_of_fishers_is_refused(side):
    with pytest.raises(exactm.TooLargeError, match="exactm compare"):
        exactm.fisher_test(exactm.Table(((100,) * side,) * side))


def test_fisher_sums_along_the_smallest_margin():
    n1, n2 = 1406551983, 2642326874
    weights = [comb(n1, x) * comb(n2, 79 - x) for x in range(80)]
    expected = Fraction(sum(w for w in weights if w <= weights[1]), comb(n1 + n2, 79))
    assert exactm.fisher_test([[1, 78], [n1 - 1, n2 - 78]]).pvalue == expected
    assert exactm.fisher_test([[n1 - 1, 1], [n2 - 78, 78]]).pvalue == expected


@pytest.mark.parametrize("sizes", [(10, 7), (4, 6), (5, 5), (1, 9)])
def test_barnards_bounds_hold_the_maximum_found_from_the_derivative(sizes):
    for cell in naive.cells(*sizes):
        result, tail = (
            exactm.barnard_test(naive.table(*cell, *sizes)),
            naive.barnard_tail(*cell, *sizes),
        )
        lower, upper, theta = map(Fraction, map(str, vars(result.pvalue).values()))
        assert lower - Fraction(1, 10**35) <= naive.maximum(tail, *sizes) <= upper
        assert upper - lower <= lower / 10**12
        assert naive.chance(tail, *sizes, theta, theta) == lower
        assert result.z_squared == naive.z_squared(*cell, *sizes)
        assert result.ties == sum(naive.z_squared(*c, *sizes) == result.z_squared for c in tail)


@pytest.mark.parametrize("table", [[[0, 4], [4, 2]], [[4, 2], [0, 4]], [[4, 0], [2, 4]]])
def test_barnard_keeps_the_tie_that_scipy_loses(table):
    # SciPy 1.17 gives 0.05078 for the first table, and 0.03827 with its rows swapped.
    assert exactm.barnard_test(table).pvalue.decimal(4) == "0.05078"


def test_barnard_agrees_with_scipy_except_where_it_loses_ties():
    agreed = 0
    for cell in naive.cells(4, 6):
        table = naive.table(*cell, 4, 6)
        ours, theirs = float(exactm.barnard_test(table).pvalue), stats.barnard_exact(table).pvalue
        assert theirs <= ours * (1 + 1e-9)
        agreed += theirs == pytest.approx(ours)
    assert agreed > 20
    # The vaccine trial of SciPy's documentation. With the rows the other way, it loses a tie.
    ours = exactm.barnard_test([[7, 12], [8, 3]]).pvalue
    assert float(ours) == pytest.approx(stats.barnard_exact([[8, 3], [7, 12]]).pvalue)


def test_barnard_with_nothing_to_compare_is_one():
    for table in [[0, 3], [0, 4]], [[0, 0], [5, 4]], [[0, 0], [0, 0]]:
        pvalue = exactm.barnard_test(table).pvalue
        assert pvalue.lower == pvalue.upper == 1


def test_barnard_below_the_smallest_double():
    # Only the two opposite corners count: 2 θ^600 (1-θ)^600, largest at one half.
    pvalue = exactm.barnard_test([[0, 600], [600, 0]]).pvalue
    assert pvalue.lower == mpq(2, 2**1200) <= pvalue.upper
    assert pvalue.decimal(4) == "1.162e-361"


@pytest.mark.parametrize(("shift", "exceeds"), [(0, False), (1, False), (-1, True)])
def test_a_maximum_that_touches_the_level_at_an_irrational_theta(shift, exceeds):
    # θ(1-θ)^4 + θ^4(1-θ) = u(1-3u) with u = θ(1-θ), which is 1/12 at u = 1/6.
    chance = NullChance((1, 4), [(1, 0), (0, 4)])
    assert chance.exceeds(mpq(1, 12) + mpq(shift, 10**80)) is exceeds


def test_rounded_coefficients_still_enclose_the_maximum(monkeypatch):
    # So coarse that a bound rounded the wrong way would show.
    monkeypatch.setattr(nuisance, "_LONG_BITS", 52)
    monkeypatch.setattr(nuisance, "_KEPT_BITS", 48)
    for cell in naive.cells(4, 6):
        tail = naive.barnard_tail(*cell, 4, 6)
        chance, true = NullChance((4, 6), tail), naive.maximum(tail, 4, 6)
        for _ in range(80):
            chance._halve()
            assert chance._lower - Fraction(1, 10**35) <= true <= chance._upper


def test_a_maximum_shows_only_the_digits_that_its_bounds_fix():
    assert Maximum(mpq("0.12344"), mpq("0.12346"), mpq(1, 2)).decimal(5) == "0.123"
    assert Maximum(mpq("0.249999"), mpq("0.250001"), mpq(1, 2)).decimal(1) == "0.25"


def test_barnard_needs_a_two_by_two_table():
    with pytest.raises(exactm.InputError, match="needs a 2x2 table, and this is 2x3"):
        exactm.barnard_test([[1, 2, 3], [4, 5, 6]])


@pytest.mark.parametrize("name", ["fisher_test", "barnard_test"])
def test_refusals_and_orientation(name):
    test = getattr(exactm, name)
    with pytest.raises(exactm.TooLargeError, match="work limit"):
        test([[10**9, 10**9], [10**9, 10**9]])
    assert test([[2, 7], [6, 1]], groups="rows").pvalue == test([[2, 6], [7, 1]]).pvalue


@pytest.mark.parametrize("name", ["fisher_test", "barnard_test", "estimate"])
def test_labels_stay_text(name):
    table = exactm.Table(((2, 6), (7, 2)), ("<b>x</b>", "no"), ("A\x1b[31m", "B\nC"))
    result = getattr(exactm, name)(table)
    assert "\x1b" not in repr(result)
    assert "B\nC" not in repr(result)
    assert "<b>x" not in result._repr_html_()
    assert "&lt;b&gt;x" in result._repr_html_()
