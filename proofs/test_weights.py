"""P is an integer weight W over a denominator that is fixed for the design, and W factors two ways.

The engines order tables by W. The d×m engine cuts a table in two by rows or by columns.
Assumes whole counts >= 0.
"""

from math import prod

from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import row_sum_vectors, two_sided
from exactm.model.lattice import column_link, paths, two_sided_denominator
from proofs.instances import whole_tables
from proofs.prover import counts, prove_equal, prove_positive, ratio


def margins(table):
    return [sum(column) for column in zip(*table, strict=True)], [sum(row) for row in table]


def test_probability_is_weight_over_denominator():
    for table in whole_tables():
        sizes, _ = margins(table)
        denominator = two_sided_denominator(sizes, len(table))
        prove_equal(two_sided(table), ratio((paths(table), denominator)))


def test_the_denominator_for_any_d():
    """So P is Fisher's W / multinomial(sizes), shared equally among the vectors of row sums."""
    n1, n2, more = counts("n1 n2 more")
    fisher = multinomial([n1, n2])
    vectors = row_sum_vectors(n1 + n2, more + 2)
    prove_equal(two_sided_denominator([n1, n2], more + 2), fisher * vectors)


def test_by_rows():
    for table in whole_tables():
        cut = len(table) // 2
        above, below = paths(table[:cut]), paths(table[cut + 1 :])
        prove_equal(paths(table), above * multinomial(table[cut]) * below)


def test_by_columns():
    for table in whole_tables():
        by_columns = prod(map(multinomial, zip(*table, strict=True)))
        prove_equal(paths(table), by_columns * ratio(column_link(*margins(table))))


def test_by_columns_for_any_d_and_m():
    """The induction step: one more trial in any cell changes both sides by the same factor.

    With no trials both are 1. The other rows, and the other columns, are pooled.
    """
    cell, in_row, in_column, elsewhere = counts("cell in_row in_column elsewhere")

    def by_columns(cell):
        link = column_link(*margins([[cell, in_row], [in_column, elsewhere]]))
        return multinomial([cell, in_column]) * ratio(link)

    by_rows = paths([[cell + 1, in_row]]) / paths([[cell, in_row]])
    prove_equal(by_columns(cell + 1) / by_columns(cell), by_rows)


def test_an_integer_cutoff_decides_the_comparison():
    """With observed·bottom = cutoff·top + rest and 0 <= rest < top, W = a·b·top/bottom exceeds
    the observed weight exactly when a·b > cutoff, and ties only at the cutoff with no rest.
    """
    cutoff, rest, gap, spare = counts("cutoff rest gap spare")
    top = rest + spare + 1
    observed = cutoff * top + rest  # times bottom, as is W below
    prove_positive((cutoff + gap + 1) * top - observed)
    prove_positive(observed - (cutoff - gap - 1) * top)
    prove_equal(observed - cutoff * top, rest)
