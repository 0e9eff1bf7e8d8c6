"""The constant before a defining integral: the product of the columns' multinomial coefficients."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from exactm.limits import log_binomial

Rows = Sequence[Sequence[Any]]
"""A table of integers or of symbols."""


def choices(table: Rows) -> Iterator[tuple[Any, Any]]:
    """The n and k of the binomial coefficients C(n, k) whose product is that constant."""
    for column in zip(*table, strict=True):
        left = sum(column)
        for count in column[:-1]:
            yield left, count
            left -= count


def probability_bits(table: Rows) -> float:
    """Roughly the length of the integers in a table's two-sided probability.

    No probability of the table, one-sided or two-sided, is far below 2^-bits.
    """
    row_sums = [sum(row) for row in table]
    pairs = *choices([[r] for r in row_sums]), (sum(row_sums) + len(table) - 1, len(table) - 1)
    return sum(log_binomial(n, k) for n, k in pairs) / math.log(2) + 1


def binomial_seconds(n: int, k: int) -> float:
    """Roughly the time for C(n, k). GMP has a fast method only where it is not lopsided."""
    fewer = min(k, n - k)
    return 1e-6 + log_binomial(n, k) * (5e-8 if 16 * fewer > n else 1.5e-11 * fewer)


def constant_seconds(table: Rows) -> float:
    """Roughly the time for the whole constant."""
    return sum(binomial_seconds(n, k) for n, k in choices(table))
