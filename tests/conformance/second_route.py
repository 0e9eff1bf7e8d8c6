"""Answers for designs that are too large for `brute_force`, still by visiting every table.

The probabilities of a design share a denominator, so this adds integers. It shares no code with
exactm, and test_suites.py first holds it to `brute_force`.
"""

from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, product
from math import comb, prod
from operator import mul, sub

from gmpy2 import mpz

binomial = cache(comb)


def answer(table, alternative):
    """The probability, the p-value and the ties of one table."""
    if alternative == "greater":
        return answer([row[::-1] for row in table], "less")
    sizes = tuple(map(sum, zip(*table, strict=True)))
    weights, total = all_weights(sizes, len(table), alternative)
    if alternative == "less":
        observed = weights[table[0][1] * (sizes[0] + 1) + table[0][0]]
    else:
        observed = mpz(prod(map(multinomial, table)))
    tail = [weight for weight in weights if weight <= observed]
    return Fraction(int(observed), total), Fraction(int(sum(tail)), total), tail.count(observed)


@lru_cache(maxsize=1)
def all_weights(sizes, outcomes, alternative):
    weights = (
        two_by_two(*sizes, alternative)
        if outcomes * len(sizes) == 4
        else any_shape(sizes, outcomes)
    )
    return weights, int(sum(weights))


def two_by_two(n1, n2, alternative):
    """A line for each y, along x. One-sided: the chance that one Beta variable exceeds another."""
    pascal = [[mpz(1)] * (n1 + 2)]  # pascal[y][x] is C(x + y, x)
    for _ in range(n2):
        pascal.append(list(accumulate(pascal[-1])))
    weights = []
    for line, opposite in zip(pascal, reversed(pascal), strict=True):
        if alternative == "less":
            weights += accumulate(map(mul, line, opposite[:0:-1]))
        else:
            weights += map(mul, line, opposite[-2::-1])
    return weights


def any_shape(sizes, outcomes):
    """The product of the rows' multinomials, for each way to choose the rows."""
    rows = list(product(*(range(size + 1) for size in sizes)))
    first = list(map(multinomial, rows))
    if outcomes == 2:  # the rows in reverse order are what each leaves over
        return list(map(mul, first, reversed(first)))
    return [
        weight * rest
        for row, weight in zip(rows, first, strict=True)
        for rest in any_shape(tuple(map(sub, sizes, row)), outcomes - 1)
    ]


def multinomial(row):
    return prod(map(binomial, accumulate(row), row))
