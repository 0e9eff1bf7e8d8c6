"""The steps and the terms, against the brute force and the paper's own walks."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactm
from exactm.model import walks
from tests import brute_force

DESIGNS = [
    ((3, 2), 2, "two-sided"),
    ((2, 0, 2), 2, "two-sided"),
    ((2, 2), 3, "two-sided"),
    ((1, 2), 4, "two-sided"),
    ((0, 0), 2, "two-sided"),
    ((3, 3), 2, "less"),
    ((2, 4), 2, "greater"),
    ((0, 2), 2, "less"),
    ((0, 2), 2, "greater"),
]
KNOWN = json.loads((Path(__file__).parents[1] / "known_answers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("sizes", "outcomes", "alternative"), DESIGNS)
def test_every_step_and_term_of_a_whole_design(sizes, outcomes, alternative):
    truth = brute_force.design(sizes, outcomes, alternative)
    scale = 1 if alternative == "two-sided" else 2
    for table, (probability, pvalue, _) in truth.items():
        explanation = exactm.explain(table, alternative, max_rows=100)
        steps, terms = explanation.steps, explanation.terms
        assert [step.number for step in steps] == list(range(len(steps)))
        assert all(scale * step.probability == truth[step.table][0] for step in steps)
        assert steps[-1].table == terms[-1].table == table

        counting = [other for other in truth if truth[other][0] <= probability]
        assert sorted(term.table for term in terms) == sorted(counting)
        total = Fraction(0)
        for number, term in enumerate(terms, start=1):
            total += truth[term.table][0]
            assert (term.number, term.total) == (number, total)
            assert term.probability == truth[term.table][0]
        assert total == pvalue == explanation.result.pvalue


@pytest.mark.parametrize(
    ("table", "alternative", "path"),
    [
        (((2, 6), (7, 2)), "two-sided", walks.two_sided_path),
        (((3, 4, 1, 3), (3, 5, 2, 2), (3, 0, 6, 1)), "two-sided", walks.two_sided_path),
        (((15, 41), (11, 8)), "less", walks.one_sided_path),
    ],
)
def test_the_route_is_the_one_that_the_recursion_walks(table, alternative, path):
    steps = exactm.explain(table, alternative, max_rows=100).steps
    assert [(step.table, step.probability, step.change) for step in steps] == list(path(table))


@given(
    st.lists(st.integers(0, 7), min_size=4, max_size=4),
    st.sampled_from(["two-sided", "less", "greater"]),
    st.integers(2, 9),
)
def test_abridging_drops_the_middle_and_changes_nothing(cells, alternative, most):
    table = [cells[:2], cells[2:]]
    whole, short = (exactm.explain(table, alternative, max_rows=n) for n in (1000, most))
    for every, some in ((whole.steps, short.steps), (whole.terms, short.terms)):
        assert len(some) == min(most, len(every))
        assert (some[0], some[-1]) == (every[0], every[-1])
        assert set(some) <= set(every)


@pytest.mark.parametrize(
    "known", [case for case in KNOWN if "pvalue" in case], ids=lambda case: case["source"]
)
def test_published_tables(known):
    explanation = exactm.explain(known["table"], known["alternative"])
    scale = 1 if known["alternative"] == "two-sided" else 2
    assert scale * explanation.steps[-1].probability == explanation.result.statistic
    assert str(explanation.result.pvalue) == known["pvalue"]
    assert explanation.terms is None or str(explanation.terms[-1].total) == known["pvalue"]
    assert len(explanation.text().splitlines()) < 155


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_a_large_table_is_abridged_and_its_tail_is_not_listed(alternative):
    explanation = exactm.explain([[4900, 5100], [5100, 4900]], alternative)
    scale = 1 if alternative == "two-sided" else 2
    assert scale * explanation.steps[-1].probability == explanation.result.statistic
    assert (len(explanation.steps), explanation.terms) == (16, None)
    text = " ".join(explanation.text().split())
    assert "100,020,001 tables, too many to list" in text
    assert "The middle of the path is left out" in text
    assert len(text) < 6000


def test_a_lone_huge_group_needs_no_huge_binomial():
    half = 10**12
    explanation = exactm.explain([[half, 0], [half, 0]])
    assert explanation.steps[-1].number == half
    assert explanation.steps[-1].probability == Fraction(1, 2 * half + 1)


def test_groups_in_rows():
    assert exactm.explain([[2, 7], [6, 2]], groups="rows").steps[-1].table == ((2, 6), (7, 2))


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ([[1, 2], [3, -4]], {}, "negative"),
        ([[1, 2, 3], [3, 4, 5]], {"alternative": "less"}, "needs a 2x2"),
        ([[1, 2], [3, 4]], {"alternative": "both"}, "must be one of"),
        ([[1, 2], [3, 4]], {"max_rows": 1}, "at least 2"),
        ([[1, 2], [3, 4]], {"max_rows": 2.5}, "max_rows is fractional"),
        ([[1, 2], [3, 4]], {"work_limit": -1}, "work limit"),
        ([[1, 78], [1406551982, 2642326796]], {}, "the exact test of"),
        ([[50_000] * 2] * 2, {"max_rows": 10**6}, "showing 100,001 steps.*--max-rows"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(exactm.InputError, match=message):
        exactm.explain(table, **options)
