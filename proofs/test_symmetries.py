"""The symmetries that the engines use to shorten their sums.

Assumes whole counts >= 0. Swaps of neighbours generate every permutation. They are proved on a
3×3 table of symbols; other rows and columns would only add factors that a swap leaves alone.
"""

from exactm.model.closed_forms import two_sided
from exactm.model.lattice import one_sided_denominator, paths
from exactm.model.recursions import one_sided_base, one_sided_step
from proofs.prover import counts, prove_equal, table_of_counts

s1, f1, s2, f2, before = counts("s1 f1 s2 f2 before")


def test_outcomes_and_groups_may_be_permuted():
    table = table_of_counts(3, 3)
    for order in (1, 0, 2), (0, 2, 1):
        for formula in two_sided, paths:
            prove_equal(formula([table[i] for i in order]), formula(table))
            prove_equal(formula([[row[j] for j in order] for row in table]), formula(table))


def test_an_empty_group_changes_nothing():
    table = table_of_counts(3, 2)
    prove_equal(two_sided([[*row, 0] for row in table]), two_sided(table))


def test_p_minus_keeps_its_value_when_groups_and_outcomes_are_both_swapped():
    """By induction along the recursion: the swap keeps the base case, and turns each step of
    Proof 6 into a step of Proof 7 that adds as much, and the reverse."""
    prove_equal(one_sided_base(s1, s2), one_sided_base(s2, s1))
    size = s1 + f1 + 1
    by_proof_6 = one_sided_step(before, two_sided([[s1 + 1, s2], [f1 + 1, f2]]), size)
    by_proof_7 = one_sided_step(before, two_sided([[f2, f1 + 1], [s2, s1 + 1]]), size)
    prove_equal(by_proof_6, by_proof_7)


def test_the_one_sided_denominator_is_symmetric_in_the_groups():
    prove_equal(one_sided_denominator(s1, s2), one_sided_denominator(s2, s1))
