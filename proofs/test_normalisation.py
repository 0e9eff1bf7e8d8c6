"""Over a design, P sums to 1 and P⁻ to 1/2.

Assumes whole counts >= 0. By induction on the number of trials. Give group j one more trial, and
weight each new table by (the count that grew) / (n_j + 1). The weights that one new table gets
from all its parents sum to 1. So if each parent's weighted children sum to the parent's own
probability, the total does not change.
"""

from sympy import Rational

from exactm.cross_checks.integrals import one_sided_integral
from exactm.model import closed_forms
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import row_sum_vectors, two_sided
from exactm.model.recursions import two_sided_base
from proofs.calculus import by_beta, joined, prove_by_antiderivative
from proofs.prover import changed, counts, prove_equal, table_of_counts

more = counts("more")
d = more + 2


def children(probability, table, group):
    size = sum(row[group] for row in table)
    return sum(
        (row[group] + 1) / (size + 1) * probability(changed(table, (i, group, 1)))
        for i, row in enumerate(table)
    )


def test_with_no_trials():
    prove_equal(two_sided_base(0, d), 1)
    p_minus = by_beta(one_sided_integral([[0, 0], [0, 0]]))
    prove_equal(p_minus, Rational(1, 2))
    prove_equal(closed_forms.ONE_SIDED_NORMALISER * p_minus, 1)


def test_two_sided_step_on_whole_tables():
    for shape in (2, 2), (3, 2):
        table = table_of_counts(*shape)
        prove_equal(children(two_sided, table, 0), two_sided(table))


def test_two_sided_step_for_any_d_and_m():
    """The child in row i has the share (R_i + 1) / (N + d), and these shares sum to 1.

    Only the factors of P that change are written out.
    """
    cell, rest_of_group, rest_of_row, elsewhere = counts("cell rest_of_group rest_of_row elsewhere")

    def changing_factors(cell):
        row_sums = [cell + rest_of_row, rest_of_group + elsewhere]
        divisor = multinomial(row_sums) * row_sum_vectors(sum(row_sums), d)
        return multinomial([cell, rest_of_group]) / divisor

    size, row_sum = cell + rest_of_group, cell + rest_of_row
    share = (row_sum + 1) / (row_sum + rest_of_group + elsewhere + d)
    child = (cell + 1) / (size + 1) * changing_factors(cell + 1)
    prove_equal(child, share * changing_factors(cell))


def test_one_sided_step():
    """The integrands are equal, since θ + (1-θ) = 1 and q + (1-q) = 1."""
    table = table_of_counts(2, 2)
    parent = one_sided_integral(table)
    in_theta, _, _ = joined(children(one_sided_integral, table, 0) - parent)
    prove_equal(in_theta, 0)
    in_theta, _, _ = joined(children(one_sided_integral, table, 1) - parent)
    prove_by_antiderivative(in_theta, 0, antiderivative=0)
