"""The two-sided closed form equals its defining integral: equation (2), and its d×m form.

Assumes whole counts >= 0 and the Beta integral. Any d goes by induction. Any m goes by symbolic
totals: the integral sees only the row sums, and each group only adds its multinomial as a factor.
"""

from sympy import Integral, Symbol

from exactm.cross_checks.integrals import definition, simplex_integral
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import probability, row_sum_vectors, simplex_average
from proofs.calculus import beta, by_beta
from proofs.prover import counts, prove_equal, table_of_counts

a, b, earlier, more = counts("a b earlier more")


def test_whole_tables_of_symbols():
    for shape in (2, 2), (2, 4), (3, 2), (4, 3):
        table = table_of_counts(*shape)
        prove_equal(probability(table), by_beta(definition(table)))


def test_any_number_of_groups():
    for d in range(2, 6):
        row_sums = counts(f"R1:{d + 1}")
        prove_equal(simplex_average(row_sums), by_beta(simplex_integral(row_sums)))


def test_the_innermost_integral_merges_the_last_two_outcomes():
    """They share what the others leave, and become one outcome seen a+b+1 times."""
    x, left = Symbol("x"), Symbol("left")
    innermost = Integral(x**a * (left - x) ** b, (x, 0, left))
    prove_equal(by_beta(innermost), beta(a, b) * left ** (a + b + 1))


def test_the_closed_form_merges_them_alike():
    """The induction step from d-1 to d. The factor d-1 turns (d-2)! into (d-1)!.

    The first d-2 row sums total `earlier`. Their own multinomial divides both sides.
    """
    d = more + 3

    def average(row_sums, outcomes):
        return 1 / (multinomial(row_sums) * row_sum_vectors(sum(row_sums), outcomes))

    prove_equal(simplex_average([earlier, a, b]), average([earlier, a, b], 3))
    merged = average([earlier, a + b + 1], d - 1)
    prove_equal(average([earlier, a, b], d), (d - 1) * beta(a, b) * merged)
