"""Every engine gives the brute force's probability, p-value and ties."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import gmpy2
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactm
from exactm.engines import boundary, middle, recursion, staircase
from exactm.engines.choice import plan
from tests import brute_force

# Computed independently of exactm; each entry names where its table comes from.
KNOWN = json.loads((Path(__file__).parents[1] / "known_answers.json").read_text())


def is_known(result, known):
    if "pvalue" in known:
        same = result.pvalue == Fraction(known["pvalue"])
    else:
        same = hashlib.sha256(result.fraction().encode()).hexdigest() == known["pvalue_sha256"]
    return same and result.decimal(16) == known["decimal"]


def enumerable(known):
    return plan(known["table"], known["alternative"], "recursion").cost.seconds < 2.5


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known["source"])
def test_known_answers(known):
    assert is_known(exactm.m_test(known["table"], known["alternative"]), known)


@pytest.mark.parametrize(
    "known", list(filter(enumerable, KNOWN)), ids=lambda known: known["source"]
)
def test_known_answers_by_the_papers_algorithm(known):
    result = exactm.m_test(known["table"], known["alternative"], method="recursion")
    assert is_known(result, known)
    assert result.ties == exactm.m_test(known["table"], known["alternative"]).ties


@pytest.mark.parametrize("n1", range(13))
@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_whole_2x2_designs(n1, alternative):
    for n2 in range(13):
        for table, expected in brute_force.design((n1, n2), 2, alternative).items():
            for method in ("auto", "recursion") if n1 + n2 < 12 else ("auto",):
                result = exactm.m_test(table, alternative, method=method)
                assert (result.statistic, result.pvalue, result.ties) == expected, table


@pytest.mark.parametrize(
    ("sizes", "outcomes"),
    [
        ((3, 3, 3), 2),
        ((1, 4, 2, 4), 2),
        ((2, 1, 2, 1, 1), 2),
        ((4, 4), 3),
        ((2, 1, 2), 3),
        ((3, 3), 4),
        ((1, 2, 1), 4),
        ((2, 3), 5),
        ((1, 1, 1), 5),
        ((2, 2), 6),
        ((1, 2), 7),
        ((1, 2), 9),
    ],
)
def test_whole_larger_designs_by_every_split(sizes, outcomes):
    cuts = [*range(1, len(sizes))] + [None] * (outcomes >= 4)
    for table, expected in brute_force.design(sizes, outcomes).items():
        assert recursion.two_sided(table) == expected
        for cut in cuts:
            assert middle.two_sided(table, cut, parts=3) == expected, (table, cut)


def tables(outcomes, groups, largest):
    column = st.lists(st.integers(0, largest), min_size=outcomes, max_size=outcomes).filter(any)
    columns = st.lists(column, min_size=groups, max_size=groups)
    return columns.map(lambda columns: tuple(zip(*columns, strict=True)))


unequal_groups = st.tuples(
    st.tuples(st.integers(0, 3), st.integers(0, 400)),
    st.tuples(st.integers(1, 3), st.integers(1, 400)),
)


@given(tables(2, 2, 40) | unequal_groups)
def test_2x2_engines_match_the_papers_algorithm(table):
    assert boundary.two_sided(table) == recursion.two_sided(table)
    assert staircase.less(table) == recursion.less(table)


@given(tables(2, 2, 700))
def test_boundary_matches_meeting_in_the_middle_on_long_runs(table):
    small = tuple((row[0] // 8 + 1, row[1]) for row in table)
    assert boundary.two_sided(small) == middle.two_sided(small, 1)


@given(tables(2, 3, 9) | tables(2, 5, 3) | tables(3, 2, 4) | tables(3, 3, 2) | tables(5, 2, 1))
def test_larger_tables_match_the_papers_algorithm(table):
    result = exactm.m_test(table)
    assert (result.statistic, result.pvalue, result.ties) == recursion.two_sided(table)


@given(tables(4, 2, 4) | tables(5, 2, 2) | tables(7, 2, 1) | tables(4, 3, 2))
def test_rows_and_columns_agree(table):
    assert middle.two_sided(table, None) == middle.two_sided(table, 1)


def test_tiny_groups_beside_a_huge_one():
    table = ((1, 0, 900), (0, 1, 2100))
    result = exactm.m_test(table)
    assert (result.statistic, result.pvalue, result.ties) == middle.two_sided(table, 1)


@pytest.mark.parametrize("bits", [4, 9, 12, 128])
def test_integers_decide_where_the_float_guide_cannot(monkeypatch, bits):
    """A coarse guide sends near ties, not only true ones, to the exact comparison."""
    decided, exact = [], boundary._Walk._counts

    def spy(walk, x, y):
        decided.append(gmpy2.cmp(walk.weight(x, y), walk.observed))
        return exact(walk, x, y)

    monkeypatch.setattr(boundary, "GUIDE_BITS", bits)
    monkeypatch.setattr(boundary._Walk, "_counts", spy)
    for table, expected in brute_force.design((20, 14)).items():
        assert boundary.two_sided(table) == expected
    assert set(decided) == ({0} if bits == 128 else {-1, 0, 1})


def test_faulty_floats_give_an_error_and_no_pvalue(monkeypatch):
    monkeypatch.setattr(boundary, "mpfr", lambda value: gmpy2.mpfr(value, 20))
    monkeypatch.setattr(gmpy2, "next_above", lambda value: value)
    with pytest.raises(ArithmeticError, match="missed the observed table"):
        exactm.m_test([[41, 15], [8, 11]])


def test_the_callers_float_context_changes_nothing():
    known = next(known for known in KNOWN if known["table"] == [[0, 600], [600, 0]])
    with gmpy2.context(precision=3, emax=8, emin=-8, round=gmpy2.RoundUp, trap_inexact=True):
        result = exactm.m_test(known["table"])
        assert gmpy2.get_context().precision == 3
    assert is_known(result, known)
