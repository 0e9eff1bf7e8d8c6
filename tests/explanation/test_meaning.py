"""The explanation ends with what the p-value means for its table."""

import pytest

import exactm
from tests import brute_force

URNS = [[3, 4, 1, 3], [3, 5, 2, 2], [3, 0, 6, 1]]
WRONG_WAY = [[520, 500], [480, 500]]


def words(text):
    return " ".join(text.split())


def ending(table, alternative="two-sided"):
    return words(exactm.explain(table, alternative).text()).partition("7. What it means")[2]


@pytest.mark.parametrize(
    ("table", "alternative", "phrase"),
    [
        ([[2, 6], [7, 2]], "two-sided", '2 of 9 trials in "group 1" (22.2%), against 6 of 8'),
        ([[2, 6], [7, 2]], "two-sided", "about 2.39% of the experiments"),  # p = 2614/109395
        ([[2, 6], [7, 2]], "two-sided", "rejects the null hypothesis: the groups seem to differ"),
        ([[3, 1], [1, 3]], "two-sided", "does not reject"),  # p = 19/105
        (URNS, "two-sided", '"outcome 3" occurs in 0 of 9 trials in "group 2" (0%), against 6'),
        # Only the two corners are in the tail: p = 2/(21 C(20, 10)) = 1/1,939,938.
        ([[10, 0], [0, 10]], "two-sided", "about one experiment in 1,940,000 "),
        ([[0, 600], [600, 0]], "two-sided", "about one experiment in 2.38e+362 "),
        ([[0, 0], [7, 4]], "two-sided", "every experiment would"),
        ([[0, 0], [0, 0]], "two-sided", "nothing to compare"),
        ([[2, 0], [3, 0]], "less", "nothing to compare"),
        ([[50, 50], [50, 50]], "less", "the same proportion in every group"),
        ([[50, 50], [50, 50]], "less", "Equal groups can reject it too"),
        ([[15, 41], [11, 8]], "greater", "does not reject"),
    ],
)
def test_the_ending_fits_the_table(table, alternative, phrase):
    assert phrase in ending(table, alternative)


def test_a_pvalue_of_exactly_five_percent_rejects():
    table = [[0, 2], [2, 2]]
    assert 20 * brute_force.answer(table, "less")[1] == 1
    assert "the test rejects" in ending(table, "less")


def test_a_caution_stands_under_the_pvalue_in_every_format():
    explanation = exactm.explain(WRONG_WAY, "less")
    (caution,) = explanation.result.cautions
    assert explanation.to_dict()["cautions"] == [caution]
    for text in explanation.text(), explanation.markdown(), explanation.latex():
        under_the_pvalue = words(text).partition("6. The sum")[2].partition("7. What it means")[0]
        assert f"Caution: {caution[:30]}" in under_the_pvalue
    assert "Mind the caution above" in ending(WRONG_WAY, "less")
    assert "aution" not in exactm.explain([[41, 15], [8, 11]]).text()
