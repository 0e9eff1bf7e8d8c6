"""The constant before a defining integral: the product of the columns' multinomial coefficients."""

from collections.abc import Iterator, Sequence
from typing import Any

Rows = Sequence[Sequence[Any]]
"""A table of integers or of symbols."""


def choices(table: Rows) -> Iterator[tuple[Any, Any]]:
    """The n and k of the binomial coefficients C(n, k) whose product is that constant."""
    for column in zip(*table, strict=True):
        left = sum(column)
        for count in column[:-1]:
            yield left, count
            left -= count
