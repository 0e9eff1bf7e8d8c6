"""The sum modulo a prime. Expected values come from tests/brute_force.py."""

from itertools import combinations

import mpmath
import numpy as np
import pytest
from gmpy2 import mpq

from exactm.cross_checks import modular
from exactm.cross_checks.confirmation import Disagreement, confirm
from exactm.engines.tail import Tail
from exactm.planning.limits import Limits
from tests import brute_force

# With the wider margins, near ties and then all tables are left to the integers.
slacks = pytest.mark.parametrize("slack", [modular.SLACK, 1e-3, 100])


def remainders(probability, pvalue, ties):
    def modulo(fraction):
        return fraction.numerator * pow(fraction.denominator, -1, modular.PRIME) % modular.PRIME

    return modulo(probability), modulo(pvalue), ties


def one_of_each(sizes, outcomes=2, alternative="two-sided"):
    design = brute_force.design(sizes, outcomes, alternative)
    return {answer: table for table, answer in design.items()}.items()


@slacks
@pytest.mark.parametrize(
    ("sizes", "outcomes"),
    [((0, 0), 2), ((6, 4), 2), ((3, 0, 3), 2), ((1, 2, 1, 2), 2), ((3, 2), 3), ((1, 2), 4)],
)
def test_two_sided_designs_whichever_columns_are_stored(monkeypatch, slack, sizes, outcomes):
    monkeypatch.setattr(modular, "SLACK", slack)
    for length in range(1, len(sizes)):
        for stored in combinations(range(len(sizes)), length):
            for answer, table in one_of_each(sizes, outcomes):
                assert modular.two_sided(table, stored) == remainders(*answer), (table, stored)


@slacks
@pytest.mark.parametrize("sizes", [(0, 0), (0, 4), (4, 0), (6, 6), (3, 8), (9, 2)])
def test_one_sided_designs(monkeypatch, slack, sizes):
    monkeypatch.setattr(modular, "SLACK", slack)
    for answer, table in one_of_each(sizes, 2, "less"):
        assert modular.less(table) == remainders(*answer), table


def test_the_margins_are_far_beyond_the_rounding_errors():
    n1, n2, y = 700, 900, 310
    factorials = modular.Factorials(n1 + n2 + 2)
    scores = modular._scores(y, n1, n2, factorials)
    with mpmath.workdps(600):
        for k in (2, 3, 10, 171, 1602):
            error = abs(float(factorials.logs[k]) / mpmath.log(mpmath.factorial(k)) - 1)
            assert error < modular.SLACK / 16
        whole, u = mpmath.binomial(n1 + n2 + 2, n1 + 1), 0
        for x in range(n1 + 1):
            u += mpmath.binomial(x + y, x) * mpmath.binomial(n1 + n2 + 1 - x - y, n2 - y)
            error = abs(float(scores[x]) - mpmath.log(u / (whole - u)))
            margin = modular.SLACK * (8 * factorials.logs[-1] + (n1 + 2) * (n1 + n2 + 2))
            assert error < margin / 200


def test_numpys_error_settings_change_nothing():
    table = ((1, 900), (900, 1))
    expected = modular.less(table)
    with np.errstate(all="raise"):
        assert modular.less(table) == expected


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_a_claim_is_confirmed_only_if_all_of_it_is_right(alternative):
    table = ((2, 6), (7, 2))
    probability, pvalue, ties = brute_force.answer(table, alternative)
    true = Tail(mpq(probability), mpq(pvalue), ties)
    assert confirm(table, alternative, true, Limits()) == ("modular sum",)
    assert confirm(table, alternative, true, Limits(1e-9)) == ()
    for name, false in [
        ("probability", true._replace(statistic=true.statistic / 2)),
        ("p-value", true._replace(pvalue=true.pvalue + mpq(1, 10**500))),
        ("p-value", true._replace(pvalue=true.pvalue / modular.PRIME)),
        ("ties", true._replace(ties=ties + 1)),
    ]:
        with pytest.raises(Disagreement, match=f"on the {name} of"):
            confirm(table, alternative, false, Limits())
