"""A result fits into other code, and a refusal says what is known."""

import json
import math
from fractions import Fraction

import mpmath
import pytest

import exactm
from tests import brute_force


@pytest.mark.parametrize("table", [[[2, 6], [7, 2]], [[0, 0], [3, 4]], [[2, 0, 1], [0, 3, 1]]])
def test_as_fraction_holds_plain_integers(table):
    fraction = exactm.m_test(table).as_fraction()
    assert fraction == brute_force.answer(table)[1]
    assert (type(fraction), *map(type, fraction.as_integer_ratio())) == (Fraction, int, int)


@pytest.mark.parametrize("n", [1, 5, 600, 9000])
def test_log10_is_the_nearest_double_and_never_underflows(n):
    # The tail of the most extreme table is that table and its mirror image.
    with mpmath.workdps(60):
        expected = float(mpmath.log10(mpmath.mpf(2) / ((2 * n + 1) * math.comb(2 * n, n))))
    assert exactm.m_test([[0, n], [n, 0]]).log10 == expected


def test_log10_of_one_is_zero():
    assert repr(exactm.m_test([[0, 0], [3, 4]]).log10) == "0.0"


def test_cautions_are_an_attribute_a_json_list_and_shown_under_the_pvalue():
    result = exactm.m_test([[520, 500], [480, 500]], "less")
    (caution,) = result.cautions
    assert "point the other way" in caution
    assert json.loads(json.dumps(result.to_dict()))["cautions"] == [caution]
    assert result.report().endswith(f"this one included)\n\nCaution: {caution}")
    plain = exactm.m_test([[41, 15], [8, 11]])
    assert (plain.cautions, plain.to_dict()["cautions"]) == ((), [])


def test_a_refusal_states_the_certain_bounds_and_names_the_way_on():
    # P = 2.303e-03; there are 2 ties and 90 tables.
    expected = r"work limit.*certainly between 0\.0046 and 0\.21\..*--or-estimate"
    with pytest.raises(exactm.TooLargeError, match=expected):
        exactm.m_test([[2, 6], [7, 2]], work_limit=1e-9)


@pytest.mark.parametrize("output_format", ["text", "csv", "json"])
def test_the_digits_of_a_distribution_count_as_work(run, output_format):
    listing = "distribution", "--format", output_format, "--digits"
    assert "fewer --digits" in run(*listing, 10**6, "--sizes", "50,50", status=2).stderr
    assert "3." + "3" * 999 in run(*listing, 1000, "--sizes", "1,1").stdout.replace("0.3", "3.")
