import subprocess
import sys
from collections import Counter

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import exactm
from exactm.inference import rough_error_rate
from exactm.inference.cautions import cautions
from tests.benchmarks import caution_rates


def said(text, alternative="two-sided", pvalue=None):
    table = exactm.Table(tuple(tuple(map(int, row.split())) for row in text.split(";")))
    pvalue = exactm.m_test(table, alternative).pvalue if pvalue is None else pvalue
    return " ".join(cautions(table, alternative, pvalue))


@pytest.mark.parametrize(
    ("table", "alternative", "words"),
    [
        ("520 500; 480 500", "less", "other way, with the first outcome in 520 of 1000 trials"),
        ("500 520; 500 480", "greater", "other way, with the first outcome in 500 of 1000 trials"),
        ("50 50; 50 50", "less", "favour neither"),
        ("100 300; 200 600", "greater", "favour neither"),
        ("0 0 0 0 5; 100 100 100 100 95", "two-sided", "only 5 of the 500 trials"),
        ("100 100 100 100 95; 0 0 0 0 5", "two-sided", "only 5 of the 500 trials"),
        ("2 12; 4998 4988", "two-sided", "only 14 of the 10000 trials"),
        ("0 6; 500 494", "two-sided", "only 6 of the 1000 trials"),
        ("0 0 0; 12 9 10; 8 11 10", "two-sided", "never occurs"),
        ("7 2 3; 3 7 3; 3 4 7", "two-sided", "`exactm power --sizes 13,13,13 --outcomes 3`"),
        ("7 2 0 3; 3 7 0 3; 3 4 0 7", "two-sided", "--sizes 13,13,13 "),
    ],
)
def test_a_misleading_pvalue_gets_its_caution(table, alternative, words):
    assert words in said(table, alternative)


@pytest.mark.parametrize(
    ("table", "alternative"),
    [
        *(("41 15; 8 11", alternative) for alternative in ("two-sided", "less", "greater")),
        ("2 6; 7 2", "two-sided"),
        ("10 10; 10 10", "two-sided"),
        ("1 2; 9 8", "two-sided"),
        ("480 500; 520 500", "less"),
        ("5 5; 5 5", "less"),
        ("5 4 4; 4 5 4; 4 4 5", "two-sided"),
        ("12 1 0; 1 11 1; 0 1 12", "two-sided"),
        ("0 0 0 0 40; 50 50 50 50 10", "two-sided"),
        ("3 0; 4 0", "two-sided"),
    ],
)
def test_an_ordinary_result_gets_none(table, alternative):
    assert not said(table, alternative)


def test_real_tables_by_their_estimated_pvalues():
    # Mills and Graubard's, where Fisher's p is 0.033; Hout's, where it is 0.096; hair and eyes.
    assert "rarest" in said("48 38 5 1 1; 17066 14464 788 126 37", pvalue=0.96)
    assert "design" in said("7 7 2 3; 2 8 3 7; 1 5 4 9; 2 8 9 14", pvalue=0.023)
    assert not said("68 20 15 5; 119 84 54 29; 26 17 14 14; 7 94 10 16", pvalue=0.0)


def test_a_pvalue_of_exactly_the_level_is_small():
    assert said("5 5; 5 5", "less", mpq(1, 20))
    assert not said("5 5; 5 5", "less", mpq(1, 20) + mpq(1, 10**30))


@pytest.mark.parametrize(
    ("sizes", "outcomes", "rate"),  # exact rates, as in tests/comparison/test_any_design.py
    [((10, 7), 2, 0.0753), ((8,) * 5, 2, 0.1043), ((7, 7, 7), 3, 0.1436)],
)
def test_the_rough_error_rate_is_near_the_exact_one(sizes, outcomes, rate):
    score = rough_error_rate.score_at(sizes, [1 / outcomes] * outcomes)
    assert score.reaches(rough_error_rate.threshold(sizes, outcomes, 0.05)) == pytest.approx(
        rate, 0.2
    )


def test_the_rules_follow_simulated_rates():
    counted = Counter(
        (caution_rates.kind(case)[1], bool(cautions(case["table"], "two-sided", case["pvalue"])))
        for case in caution_rates.cases(seed=2, designs=12)
    )
    assert counted["due", True] > 5 * counted["due", False] + 5
    assert counted["not due", False] > 10 * counted["not due", True] + 5


counts = st.sampled_from([0, 0, 1, 2, 30, 10**6, 10**15])


@given(
    st.integers(2, 4).flatmap(lambda m: st.lists(st.tuples(*[counts] * m), min_size=2, max_size=5))
)
def test_any_table_gets_at_most_one(rows):
    for pvalue in 0.0, 0.04, 1.0:
        assert len(cautions(exactm.Table(tuple(rows)), "two-sided", pvalue)) <= 1


def test_they_load_no_numpy():
    code = "import sys, exactm.inference.cautions; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_few_trials_beside_a_large_group_are_no_liberal_design():
    table = (0, 1, 34), (0, 0, 133), (0, 0, 28), (1, 0, 24), (1, 0, 39), (0, 0, 39)
    # By simulation, its size at equal shares is under 1%.
    assert cautions(exactm.Table(table), "two-sided", 0.048) == ()
