"""The recursions and closed forms, over whole designs, against the brute force."""

import tracemalloc
from fractions import Fraction
from itertools import permutations

import pytest

import exactm
from exactm.model import closed_forms, walks
from exactm.tables.design import ALTERNATIVES, Design
from tests import brute_force

TWO_BY_TWO = [(0, 0), (0, 3), (4, 0), (1, 1), (5, 5), (6, 4), (3, 8), (10, 7)]
LARGER = [((3, 2, 4), 2), ((2, 2, 0, 1, 2), 2), ((3, 4), 3), ((2, 2, 3), 3), ((2, 3), 5)]
DESIGNS = [Design(sizes, 2, side) for sizes in TWO_BY_TWO for side in ALTERNATIVES]
DESIGNS += [Design(sizes, outcomes) for sizes, outcomes in LARGER]
every_design = pytest.mark.parametrize("design", DESIGNS, ids=repr)


def expected(design):
    return brute_force.design(design.sizes, design.outcomes, design.alternative)


@every_design
def test_every_route_gives_the_same_probability(design):
    for table, (probability, _, _) in expected(design).items():
        assert walks.probability(table, design.alternative) == probability
        assert closed_forms.probability(table, design.alternative) == probability
        assert exactm.probability(table, design.alternative) == probability


@every_design
def test_distribution_lists_each_table_once_and_sums_to_one(design):
    entries = exactm.distribution(design.sizes, design.outcomes, design.alternative)
    assert [entry.table for entry in entries] == sorted(expected(design))
    assert {e.table: (e.probability, e.pvalue, e.ties) for e in entries} == expected(design)
    assert sum(entry.probability for entry in entries) == 1


def answer(table, alternative="two-sided", **options):
    result = exactm.m_test(table, alternative, **options)
    return result.statistic, result.pvalue, result.ties


@pytest.mark.parametrize(("sizes", "outcomes"), [((5, 3), 2), ((1, 2, 2), 2), ((2, 3), 3)])
def test_two_sided_ignores_the_order_of_outcomes_and_groups(sizes, outcomes):
    for table in brute_force.tables(sizes, outcomes):
        for rows in permutations(table):
            for columns in permutations(zip(*rows, strict=True)):
                assert answer(columns, groups="rows") == brute_force.answer(table)


@pytest.mark.parametrize("method", ["auto", "recursion"])
def test_one_sided_symmetries(method):
    for table in brute_force.tables((5, 3)):
        (a, b), (c, d) = table
        less = answer(table, "less", method=method)
        assert less == answer([[b, a], [d, c]], "greater", method=method)
        assert less == answer([[c, d], [a, b]], "greater", method=method)
        assert less == answer([[d, c], [b, a]], "less", method=method)
        # The two nulls share out the unit square, over which a table has 1/((n1+1)(n2+1)).
        assert (less[0] + exactm.probability(table, "greater")) / 2 == Fraction(1, 6 * 4)


def test_an_unseen_outcome_counts_and_an_empty_group_does_not():
    table, unseen = [[2, 3], [3, 0]], [[2, 3], [3, 0], [0, 0]]
    assert answer(unseen) == brute_force.answer(unseen) != answer(table)
    assert answer([[2, 0, 3], [3, 0, 0]]) == answer(table)


def test_the_recursion_meets_no_recursion_limit():
    deep, wide = [[2500, 1], [2500, 0]], [[1] + [0] * 1500, [1] * 2 + [0] * 1499]
    for table, alternative in ((deep, "two-sided"), (deep, "less"), (wide, "two-sided")):
        assert answer(table, alternative, method="recursion") == answer(table, alternative)


def test_the_recursion_holds_no_list_of_tables():
    tracemalloc.start()
    exactm.m_test([[5, 9, 12], [20, 16, 13]], method="recursion")  # 17,576 tables
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000


def test_the_one_sided_walk_stops_early(monkeypatch):
    steps, step = [], walks.one_sided_step
    monkeypatch.setattr(walks, "one_sided_step", lambda *args: steps.append(args) or step(*args))
    exactm.m_test([[2, 98], [98, 2]], "less", method="recursion")
    assert 0 < len(steps) < 50  # of 10,201 tables
