"""Implementations of the m-test for the verifier to judge: a right one, and one for each fault.

They stand on `brute_force` or on doubles, and share no code with exactm.
"""

import math
import sys
from fractions import Fraction
from functools import cache
from itertools import product

from tests import brute_force


def right(table, alternative):
    return brute_force.answer(table, alternative)[1]


def in_doubles(table, alternative, tolerance=1e-10, by_odds=True):
    """Right wherever distinct ranks differ by more than the tolerance.

    A table's rank is its probability, or with `by_odds` the u/v of a one-sided test.
    """
    if alternative == "greater":
        return in_doubles([row[::-1] for row in table], "less", tolerance, by_odds)
    groups = tuple(zip(*table, strict=True))
    pairs = _in_doubles(tuple(map(sum, groups)), len(table), alternative)
    ranked = {g: (odds if by_odds else p, p) for g, (p, odds) in pairs.items()}
    cutoff = ranked[groups][0] * (1 + tolerance)
    return math.fsum(p for rank, p in ranked.values() if rank <= cutoff)


@cache
def _in_doubles(sizes, d, alternative):
    def two_sided(groups):
        above = [d - 1, *sizes, *map(sum, zip(*groups, strict=True))]
        below = [sum(sizes) + d - 1, *(count for group in groups for count in group)]
        p = math.exp(sum(map(_log_factorial, above)) - sum(map(_log_factorial, below)))
        return p, p

    def less(groups):
        (x, _), (y, f2), n1, n2 = *groups, *sizes
        u = sum(math.comb(i + y, i) * math.comb(n1 + 1 - i + f2, f2) for i in range(x + 1))
        whole = math.comb(n1 + n2 + 2, n1 + 1)
        return 2 * u / ((n1 + 1) * (n2 + 1) * whole), u / (whole - u)

    columns = [[c for c in product(range(n + 1), repeat=d) if sum(c) == n] for n in sizes]
    return {g: (less if alternative == "less" else two_sided)(g) for g in product(*columns)}


def _log_factorial(n):
    return math.lgamma(n + 1)


def strictly_less(table, alternative):
    probability, pvalue, ties = brute_force.answer(table, alternative)
    return float(pvalue - ties * probability)


def compares_doubles_bare(table, alternative):
    return in_doubles(table, alternative, tolerance=0)


def wide_tolerance(table, alternative):
    return in_doubles(table, alternative, tolerance=0.02, by_odds=False)


def counts_itself_twice(table, alternative):
    probability, pvalue, _ = brute_force.answer(table, alternative)
    return pvalue + probability


def transposed(table, alternative):
    return right(list(zip(*table, strict=True)), alternative)


def direction_reversed(table, alternative):
    return right(table, {"less": "greater", "greater": "less"}.get(alternative, alternative))


def not_normalised(table, alternative):
    return right(table, alternative) / (1 if alternative == "two-sided" else 2)


def printed_base_case(table, alternative):
    d, n = len(table), sum(map(sum, table))
    printed = Fraction(math.factorial(d - 1), n + 1)
    return float(right(table, alternative) * printed * math.comb(n + d - 1, d - 1))


def printed_and_capped(table, alternative):
    return min(1, printed_base_case(table, alternative))


def mid_p(table, alternative):
    probability, pvalue, ties = brute_force.answer(table, alternative)
    return pvalue - ties * probability / 2


def conditional(table, alternative):
    """Given the row sums, the two-sided probabilities are hypergeometric."""
    design = brute_force.design(tuple(map(sum, zip(*table, strict=True))), len(table))
    same = {t: p for t, (p, *_) in design.items() if list(map(sum, t)) == list(map(sum, table))}
    rank = {"two-sided": same.get, "less": lambda t: t[0][0], "greater": lambda t: -t[0][0]}
    observed = rank[alternative](tuple(map(tuple, table)))
    return sum(p for t, p in same.items() if rank[alternative](t) <= observed) / sum(same.values())


def drops_unseen_outcomes(table, alternative):
    seen = [row for row in table if any(row)]
    return right(seen if len(seen) > 1 else table, alternative)


def missing_factorial(table, alternative):
    return right(table, alternative) / math.factorial(len(table) - 1)


def flushes_to_zero(table, alternative):
    """For the corner tables of the suite `underflow`, whose p-values have closed forms."""
    (zero, n), _ = table
    if zero or alternative != "two-sided":
        raise NotImplementedError
    pvalue = 2 / ((2 * n + 1) * math.comb(2 * n, n))
    return pvalue if pvalue >= sys.float_info.min else 0.0
