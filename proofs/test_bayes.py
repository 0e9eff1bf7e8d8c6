"""With its own uniform shares in each group, each of a design's K tables has the probability 1/K.

So the Bayes factor for "the groups differ" is 1/(K·P), the posterior probability that θ1 > θ2 is
K·P⁻, and a test's average power is the share of the tables that it rejects.
Assumes whole counts >= 0 and the Dirichlet integral.
"""

from math import prod

from sympy import Integral, factorial

from exactm.comparison.bayes import bayes_factor_factorials, posterior
from exactm.cross_checks.integrals import definition, one_sided_integral, q, theta
from exactm.model.arithmetic import binomial, multinomial
from exactm.model.closed_forms import number_of_tables, row_sum_vectors, two_sided
from proofs.calculus import by_beta
from proofs.instances import whole_tables
from proofs.prover import counts, prove_equal, ratio, table_of_counts


def sizes_of(table):
    return [sum(column) for column in zip(*table, strict=True)]


def if_groups_differ(table):
    """The groups are independent, and each is a table of one column."""
    return prod(two_sided([[count] for count in column]) for column in zip(*table, strict=True))


def test_every_table_is_equally_probable():
    for table in whole_tables():
        prove_equal(if_groups_differ(table) * number_of_tables(sizes_of(table), len(table)), 1)


def test_every_column_is_equally_probable_for_any_d():
    """The induction step: moving a trial to another outcome changes no column's probability.

    That is multinomial · (d-1)! ∏ count! / (n+d-1)!. The other outcomes are pooled.
    """
    gains, loses, rest = counts("gains loses rest")

    def changing_factors(a, b):
        return multinomial([a, b, rest]) * factorial(a) * factorial(b)

    prove_equal(changing_factors(gains + 1, loses), changing_factors(gains, loses + 1))


def test_the_number_of_columns_for_any_d():
    """Pascal's rule: a column's last count is 0, or it comes from a column with one trial less."""
    n, more = counts("n more")
    fewer_outcomes, fewer_trials = row_sum_vectors(n + 1, more + 1), row_sum_vectors(n, more + 2)
    prove_equal(number_of_tables([n + 1], more + 2), fewer_outcomes + fewer_trials)
    prove_equal(number_of_tables([0], more + 1), 1)
    prove_equal(number_of_tables([n], 1), 1)


def test_the_bayes_factor_in_factorials():
    for table in whole_tables():
        shipped = ratio(prod(map(factorial, each)) for each in bayes_factor_factorials(table))
        prove_equal(shipped * two_sided(table), if_groups_differ(table))


def test_the_posterior():
    """Bayes' rule: the likelihood's integral over θ1 > θ2, over its integral over the square."""
    (s1, s2), (f1, f2) = table = table_of_counts(2, 2)
    first = binomial(s1 + f1, s1) * Integral(theta**s1 * (1 - theta) ** f1, (theta, 0, 1))
    second = binomial(s2 + f2, s2) * Integral(q**s2 * (1 - q) ** f2, (q, 0, 1))
    shipped = posterior(sizes_of(table), definition(table, "less"))
    prove_equal(shipped, ratio((one_sided_integral(table), by_beta(first * second))))
