"""Expected values come from tests/brute_force.py, or by hand."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactm
from tests import brute_force


def tables(outcomes, groups):
    row = st.lists(st.integers(0, 5), min_size=groups, max_size=groups)
    return st.lists(row, min_size=outcomes, max_size=outcomes).map(
        lambda rows: exactm.Table(tuple(map(tuple, rows)))
    )


@given(st.tuples(st.integers(2, 5), st.integers(2, 3)).flatmap(lambda shape: tables(*shape)))
def test_two_sided(table):
    assert exactm.integrate_exactly(table) == brute_force.probability(table.counts)


@pytest.mark.parametrize("alternative", ["less", "greater"])
def test_one_sided_over_a_design(alternative):
    for table in brute_force.tables((3, 2)):
        expected = brute_force.probability(table, alternative)
        assert exactm.integrate_exactly(table, alternative) == expected


@pytest.mark.parametrize(
    ("table", "alternative"),
    [([[1, 0], [2, 1], [0, 3]], "two-sided"), ([[1, 3], [2, 1]], "greater")],
)
def test_sympy_alone_evaluates_the_expression(table, alternative):
    integral = exactm.defining_integral(table, alternative)
    assert integral.has(sympy.Integral)
    assert integral.doit() == brute_force.probability(table, alternative)


def test_groups_in_rows():
    expected = brute_force.probability([[1, 4], [2, 0], [3, 1]])
    assert exactm.integrate_exactly([[1, 2, 3], [4, 0, 1]], groups="rows") == expected
    assert exactm.defining_integral([[1, 2, 3], [4, 0, 1]], groups="rows").doit() == expected


def test_a_huge_table_is_written_but_not_integrated():
    table = [[10**15, 10**15], [10**15, 10**15]]
    assert f"theta**{2 * 10**15}" in str(exactm.defining_integral(table))
    with pytest.raises(exactm.TooLargeError, match="work limit"):
        exactm.integrate_exactly(table)


@pytest.mark.parametrize("name", ["defining_integral", "integrate_exactly", "quadrature", "check"])
@pytest.mark.parametrize(
    ("table", "alternative", "cause"),
    [
        ([[1, -1], [1, 1]], "two-sided", "negative"),
        ([[1, 2, 3], [1, 1, 1]], "less", "2x2"),
        ([[1, 2], [1, 1]], "both", "alternative"),
    ],
)
def test_bad_input(name, table, alternative, cause):
    with pytest.raises(exactm.InputError, match=cause):
        getattr(exactm, name)(table, alternative)
