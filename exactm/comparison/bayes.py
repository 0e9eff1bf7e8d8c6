"""What a table's probability says in Bayesian terms. Each formula takes SymPy symbols too.

If each group has its own outcome probabilities, with a uniform prior, all K tables of a design are
equally probable. So the Bayes factor for "the groups differ" is 1/(K·P), which is Gunel and
Dickey's, and for a 2×2 table the posterior probability that θ1 > θ2 is K·P⁻.
"""

from collections.abc import Sequence
from itertools import chain

import gmpy2
from gmpy2 import mpq

from exactm.model.arithmetic import Exact
from exactm.model.closed_forms import ONE_SIDED_NORMALISER, Rows, number_of_tables
from exactm.monte_carlo.logarithms import PRECISE_ERROR, precise_log_ratio
from exactm.tables.table import Counts
from exactm.writing.rationals import nearest_double

LOG_10 = mpq(gmpy2.context(precision=192).log(10))


def bayes_factor_factorials(table: Rows) -> tuple[list[Exact], list[Exact]]:
    """The Bayes factor is the product of the first list's factorials over that of the second's."""
    free, sizes = len(table) - 1, [sum(column) for column in zip(*table, strict=True)]
    above = [free] * (len(sizes) - 1) + [sum(sizes) + free, *chain(*table)]
    below = [size + free for size in sizes] + [sum(row) for row in table]
    return above, below


def log10_bayes_factor(table: Counts) -> float:
    """From logarithms of factorials, so that no count makes it slow. They are good to 1e-30.

    >>> round(10 ** log10_bayes_factor(((1, 0), (0, 1))), 9)
    1.5
    """
    logarithm = precise_log_ratio(*bayes_factor_factorials(table))
    return nearest_double(logarithm / LOG_10) if abs(logarithm) > PRECISE_ERROR else 0.0


def posterior(sizes: Sequence[Exact], probability_under_less: Exact) -> Exact:
    """The posterior probability that θ1 > θ2."""
    return number_of_tables(sizes, 2) * probability_under_less / ONE_SIDED_NORMALISER
