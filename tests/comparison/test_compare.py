import json
import math
import re
from decimal import Context, Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import exactm
from exactm.comparison.compare import compare
from exactm.comparison.fisher_estimate import log10_bounds
from tests import brute_force
from tests.comparison import naive

HAIR_AND_EYES = [[68, 20, 15, 5], [119, 84, 54, 29], [26, 17, 14, 14], [7, 94, 10, 16]]
MILLS = [[48, 38, 5, 1, 1], [17066, 14464, 788, 126, 37]]
HOUT = [[7, 7, 2, 3], [2, 8, 3, 7], [1, 5, 4, 9], [2, 8, 9, 14]]
NOTHING = {"work_limit": 1e-9}


def test_the_command(run):
    document = json.loads(run("compare", "2 6; 7 2", "--json").stdout)
    tests = document["tests"]
    assert Fraction(tests["m-test"]["pvalue"]) == brute_force.answer([[2, 6], [7, 2]])[1]
    assert Fraction(tests["fisher"]["pvalue"]) == naive.fisher(2, 6, 9, 8)[0]
    barnard = naive.maximum(naive.barnard_tail(2, 6, 9, 8), 9, 8)
    assert float(tests["barnard"]["decimal"]) == pytest.approx(barnard)
    assert document["posterior"]["probability"] == "1711/92378"
    assert document["seed"] is None
    text = run("compare", "2 6; 7 2").stdout
    assert all(test["meaning"] in text for test in tests.values())
    assert "4.82 times as probable if the groups differ" in text


@pytest.mark.parametrize(
    ("table", "natural_log"),  # R's BayesFactor: indepMulti, with the columns fixed
    [(HAIR_AND_EYES, 56.7822865737571), (MILLS, -14.9015006254777), (HOUT, -0.316647758773346)],
)
def test_the_bayes_factor_agrees_with_r_and_needs_no_work(table, natural_log):
    found = compare(table, **NOTHING)
    assert found.log10_bayes_factor * math.log(10) == pytest.approx(natural_log, abs=1e-9)
    assert (list(found.tests), found.posterior) == (["m-test", "fisher"], None)


def test_the_bayes_factor_is_exact_at_the_edges():
    assert compare([[3, 0], [4, 0]]).log10_bayes_factor == 0
    # With no successes, P = 1/(2n+1) and K = (n+1)².
    n = 10**15
    found = compare([[0, 0], [n, n]], **NOTHING).log10_bayes_factor
    assert found == pytest.approx(math.log10((2 * n + 1) / (n + 1) ** 2), rel=1e-15)


@pytest.mark.parametrize("table", [[[41, 15], [8, 11]], [[0, 3], [0, 1]], [[52, 50], [48, 50]]])
def test_the_posterior_is_that_of_two_beta_variables(table):
    first, second = (stats.beta(s + 1, f + 1) for s, f in zip(*table, strict=True))
    expected = integrate.fixed_quad(lambda t: first.pdf(t) * second.cdf(t), 0, 1, n=110)[0]
    assert float(compare(table).posterior.value) == pytest.approx(expected)


def decimals(found):
    document = found.to_dict()
    answers = [*document["tests"].values(), document["posterior"]]
    return [answer["decimal"] for answer in answers if answer is not None]


@pytest.mark.parametrize("digits", [1, 3, 25])
def test_each_exact_decimal_is_rounded_to_the_digits(run, digits):
    table = [[2, 6], [7, 2]]
    found = compare(table, digits=digits)
    m_test, fisher, barnard, posterior = decimals(found)
    exact = brute_force.answer(table)[1], naive.fisher(2, 6, 9, 8)[0], Fraction(1711, 92378)
    rounding = Context(prec=digits)
    assert list(map(Decimal, (m_test, fisher, posterior))) == [
        rounding.divide(value.numerator, value.denominator) for value in exact
    ]
    # Barnard's bounds fix about twelve digits, and it shows no more.
    shown = len(Decimal(barnard).as_tuple().digits)
    assert min(digits, 10) <= shown <= digits
    maximum = naive.maximum(naive.barnard_tail(2, 6, 9, 8), 9, 8)
    assert Decimal(barnard) == Context(prec=shown).divide(maximum.numerator, maximum.denominator)
    assert f"{Decimal(fisher)}  (exact)" in repr(found)
    if digits == 3:
        assert run("compare", "2 6; 7 2", "--digits", 3).stdout == f"{found}\n"


def test_every_decimal_is_scientific():
    estimated = compare(HOUT, work_limit=1, draws=2000, seed=1)
    for decimal in decimals(compare([[2, 6], [7, 2]])) + decimals(estimated):
        assert re.fullmatch(r"[1-9](\.\d+)?e-\d\d", decimal)
    fisher = estimated.tests["fisher"]
    assert Decimal(fisher.decimal).as_tuple() == Decimal(fisher.value.decimal()).as_tuple()


def test_bad_digits_are_refused_even_where_no_decimal_is_rounded():
    with pytest.raises(exactm.InputError, match="digits"):
        compare(HOUT, digits=0, **NOTHING)


def test_a_reason_is_the_cause_of_a_refusal_without_its_advice():
    reasons = [test.reason for test in compare([[20, 6], [7, 20]], **NOTHING).tests.values()]
    assert [reason.count("the work limit is 1e-09 seconds.") for reason in reasons] == [2, 2, 1]
    assert "--work-limit" not in "".join(reasons)


def test_a_posterior_near_one_is_not_shown_as_one():
    assert "1 - " in repr(compare([[30, 0], [0, 30]]))


def test_past_exact_reach_each_pvalue_is_a_labelled_estimate():
    found = compare(HOUT, work_limit=1, draws=20_000, seed=1)
    document = found.to_dict()
    # Exactly, these are 0.023218809 and, by R's fisher.test, 0.0957818.
    for name, exact in ("m-test", 0.023218809), ("fisher", 0.0957818):
        test = document["tests"][name]
        assert test["method"] == "Monte Carlo"
        assert "pvalue" not in test
        assert "work limit" in test["reason"]
        assert float(test["decimal"]) == pytest.approx(exact, rel=0.15)
    low, high = document["tests"]["fisher"]["interval"]
    assert low < 0.0957818 < high
    assert document["seed"] == 1
    assert repr(found).count("(Monte Carlo") == 2


def test_one_test_past_its_limit_does_not_stop_the_others():
    found = compare([[2600, 2500], [2400, 2500]])
    assert [test.method for test in found.tests.values()] == ["exact", "exact", None]
    assert found.tests["barnard"].decimal is None
    assert "Barnard's test of a 2x2 design" in repr(found)
    assert found.posterior.method == "exact"


def test_a_tiny_pvalue_of_fishers_gets_certain_bounds():
    fisher = compare(HAIR_AND_EYES, draws=2000, seed=1).to_dict()["tests"]["fisher"]
    assert fisher["decimal"] is None
    assert "too small" in fisher["reason"]
    assert fisher["log10_bounds"][1] < -19


def test_draws_that_all_miss_give_no_decimal():
    table = [[20, 8, 8, 8], [8, 20, 8, 8], [8, 8, 20, 8], [8, 8, 8, 20]]
    fisher = compare(table, draws=500, seed=1, work_limit=1).tests["fisher"]
    assert (fisher.method, fisher.decimal, fisher.value.estimate) == ("Monte Carlo", None, 0)


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=2, max_size=3))
def test_fishers_bounds_hold(rows):
    low, high = log10_bounds(tuple(rows))
    assert low <= math.log10(exactm.fisher_test(exactm.Table(tuple(rows))).pvalue) <= high


def everything(progress):
    yield compare([[12, 6], [7, 20]], progress=progress)
    yield compare(HOUT, work_limit=1, draws=2000, seed=1, progress=progress)
    for settings in {}, {"outcomes": 3}, {"method": "simulate", "draws": 1000, "seed": 1}:
        thetas = [[(0, 0.25, 0.75)] if "outcomes" in settings else ["1e-320", 1]]
        yield exactm.power((6, 5), thetas=thetas, progress=progress, **settings)


def test_a_callers_settings_change_nothing_and_its_callback_keeps_them():
    def shown(progress):
        return [(repr(result), result.to_dict()) for result in everything(progress)]

    expected, seen = shown(None), set()
    hostile = gmpy2.context(precision=5, round=gmpy2.RoundUp, emax=9, emin=-9, trap_inexact=True)
    with hostile, np.errstate(all="raise"):
        found = shown(lambda _: seen.add((gmpy2.get_context().precision, *np.geterr().values())))
    assert found == expected
    assert seen == {(5, "raise", "raise", "raise", "raise")}
