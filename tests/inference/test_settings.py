"""No setting of the caller's changes a digit, and no callback runs inside our context."""

import decimal
from contextlib import contextmanager
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest

import exactm
from exactm.model import arithmetic
from exactm.tables.probabilities import as_probability

JOBS = [
    ([[174, 170], [213, 235]], "two-sided"),
    ([[174, 170], [213, 235]], "less"),
    ([[0, 600], [600, 0]], "two-sided"),
    ([[20, 10], [11, 22], [14, 12]], "two-sided"),
    ([[20, 10, 12], [11, 22, 14], [14, 12, 20]], "two-sided"),
    ([[9, 2], [3, 8], [5, 5], [1, 7]], "two-sided"),
]


@contextmanager
def coarse_and_strict_settings():
    traps = dict.fromkeys(("trap_inexact", "trap_underflow", "trap_overflow"), True)
    with (
        gmpy2.context(precision=3, emax=8, emin=-8, round=gmpy2.RoundUp, **traps),
        decimal.localcontext(prec=1, traps=list(decimal.getcontext().traps)),
        mpmath.workdps(1),
        np.errstate(all="raise"),
        np.printoptions(legacy="1.13"),
    ):
        yield


def everything_shown(table, alternative, **options):
    result = exactm.m_test(table, alternative, **options)
    return result.to_dict(30), result.log10, repr(result), exactm.probability(table, alternative)


@pytest.mark.parametrize("job", JOBS)
def test_settings_change_nothing(job):
    with coarse_and_strict_settings():
        found = everything_shown(*job)
    assert found == everything_shown(*job)


def test_settings_do_not_change_a_refusal():
    def refusal():
        with pytest.raises(exactm.TooLargeError) as refused:
            exactm.m_test([[68, 20, 15, 5], [119, 84, 54, 29], [26, 17, 14, 14], [7, 94, 10, 16]])
        return str(refused.value)

    with coarse_and_strict_settings():
        found = refusal()
    assert found == refusal()


@pytest.mark.parametrize("job", JOBS)
def test_progress_sees_and_changes_only_the_callers_settings(job):
    seen = []

    def progress(share):
        seen.append((gmpy2.get_context().precision, np.geterr()["under"]))
        gmpy2.get_context().precision = 10

    with gmpy2.context(precision=77), np.errstate(under="print"):
        found = everything_shown(*job, progress=progress)
        assert gmpy2.get_context().precision == 10
    assert seen == [(77, "print")] + [(10, "print")] * (len(seen) - 1)
    assert found == everything_shown(*job)


def test_settings_do_not_change_a_level():
    levels = np.float64(0.012345678901234), mpmath.mpf("0.012345678901234")
    with coarse_and_strict_settings():
        found = {as_probability(level, "alpha") for level in levels}
    assert found == {Fraction("0.012345678901234")}


def test_a_level_may_be_a_fraction_of_gmpy2s_integers():
    pvalue = exactm.m_test([[2, 6], [7, 2]]).pvalue
    assert as_probability(Fraction(pvalue), "alpha") == Fraction(2614, 109395)
    assert exactm.power((3, 3), alpha=Fraction(pvalue)).alpha == pvalue


@pytest.mark.parametrize("limit", [gmpy2.mpq(1, 10**9), Fraction(gmpy2.mpq(1, 10**9))])
def test_a_limit_may_be_a_fraction(limit):
    with pytest.raises(exactm.TooLargeError, match="the work limit is 1e-09 seconds"):
        exactm.m_test([[20, 10, 12], [11, 22, 14]], work_limit=limit)


def test_no_binomial_needs_a_k_that_windows_cannot_take(monkeypatch):
    def comb_on_windows(n, k):
        if k >= 2**32:
            raise OverflowError
        return gmpy2.comb(n, k)

    monkeypatch.setattr(arithmetic, "comb", comb_on_windows)
    n = 2**40
    assert arithmetic.binomial(n, n - 1) == n
    assert exactm.probability([[0, 0], [n, n]]) == Fraction(1, 2 * n + 1)


@pytest.mark.parametrize(
    ("table", "vectors"),
    [
        ([[0, 0], [10**7, 10**7]], 2 * 10**7 + 1),
        ([[0, 0, 0], [10**9, 5, 7], [0, 0, 0]], (10**9 + 14) * (10**9 + 13) // 2),
    ],
)
def test_a_table_with_one_outcome_is_never_too_large(table, vectors):
    result = exactm.m_test(table)
    assert (result.statistic, result.pvalue, result.ties) == (Fraction(1, vectors), 1, len(table))
