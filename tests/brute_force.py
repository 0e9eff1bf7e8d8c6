"""The m-test from its definitions, naively, in the standard library. It shares no code with exactm.

The two-sided probability is Dirichlet's integral. The one-sided one expands its double integral
into monomials and integrates them one by one.
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial


def tables(sizes, outcomes=2):
    def columns(size):
        return [c for c in product(range(size + 1), repeat=outcomes) if sum(c) == size]

    return [tuple(zip(*choice, strict=True)) for choice in product(*map(columns, sizes))]


def probability(table, alternative="two-sided"):
    if alternative == "greater":
        return probability([row[::-1] for row in table], "less")
    if alternative == "less":
        return 2 * _theta1_above_theta2(table)
    value = Fraction(factorial(len(table) - 1), factorial(sum(map(sum, table)) + len(table) - 1))
    for row in table:
        value *= factorial(sum(row))
    for column in zip(*table, strict=True):
        value *= factorial(sum(column))
        for count in column:
            value /= factorial(count)
    return value


def _theta1_above_theta2(table):
    (s1, s2), (f1, f2) = table
    integral = sum(
        Fraction((-1) ** (i + j) * comb(f1, i) * comb(f2, j), (s2 + j + 1) * (s1 + i + s2 + j + 2))
        for i in range(f1 + 1)
        for j in range(f2 + 1)
    )
    return comb(s1 + f1, s1) * comb(s2 + f2, s2) * integral


@cache
def design(sizes, outcomes=2, alternative="two-sided"):
    """For each table: its probability, its p-value and its ties."""
    probabilities = {table: probability(table, alternative) for table in tables(sizes, outcomes)}
    counts = Counter(probabilities.values())
    pvalues, total = {}, 0
    for value in sorted(counts):
        total = pvalues[value] = total + value * counts[value]
    return {table: (p, pvalues[p], counts[p]) for table, p in probabilities.items()}


def answer(table, alternative="two-sided"):
    """The probability, the p-value and the ties of one table."""
    sizes = tuple(map(sum, zip(*table, strict=True)))
    return design(sizes, len(table), alternative)[tuple(map(tuple, table))]
