"""A table's probability under the null, in closed form."""

from collections.abc import Sequence
from math import prod

from exactm.model.arithmetic import Exact, binomial, multinomial, quotient, sum_up_to
from exactm.model.lattice import one_sided_denominator, paths_stepping_up

Rows = Sequence[Sequence[Exact]]

ONE_SIDED_NORMALISER = 2
"""P⁻ integrates over half of the unit square, so it sums to 1/2."""


def probability(table: Rows, alternative: str = "two-sided") -> Exact:
    """The probability that the test `alternative` gives to `table`.

    >>> probability([[1, 0], [0, 1]]), probability([[1, 0], [0, 1]], "less")
    (mpq(1,6), mpq(5,12))
    """
    if alternative == "two-sided":
        return two_sided(table)
    (s1, s2), (f1, f2) = table
    if alternative == "greater":
        s1, f1, s2, f2 = s2, f2, s1, f1
    return ONE_SIDED_NORMALISER * one_sided(s1, f1, s2, f2)


def two_sided(table: Rows) -> Exact:
    """P(T) = (d-1)! ∏ multinomial(column j) ∏ R_i! / (N+d-1)!, with R_i the row sums."""
    arrangements = prod(multinomial(column) for column in zip(*table, strict=True))
    return arrangements * simplex_average([sum(row) for row in table])


def simplex_average(row_sums: Sequence[Exact]) -> Exact:
    """The average of ∏ θ_i^R_i over the simplex: (d-1)! ∏ R_i! / (N+d-1)!."""
    return quotient(1, multinomial(row_sums) * row_sum_vectors(sum(row_sums), len(row_sums)))


def row_sum_vectors(total: Exact, outcomes: Exact) -> Exact:
    """How many vectors of row sums there are. The null makes them equally likely."""
    return binomial(total + outcomes - 1, outcomes - 1)


def number_of_tables(sizes: Sequence[Exact], outcomes: Exact) -> Exact:
    """K, the number of tables in a design. A group can be any vector that sums to its size."""
    return prod(row_sum_vectors(size, outcomes) for size in sizes)


def one_sided(s1: Exact, f1: Exact, s2: Exact, f2: Exact) -> Exact:
    """P⁻, the paper's equation (4), as a finite sum."""
    n1, n2 = s1 + f1, s2 + f2
    paths = sum_up_to(s1, lambda i: paths_stepping_up(i, s2, n1, n2))
    return quotient(paths, one_sided_denominator(n1, n2))
