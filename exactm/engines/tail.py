"""What every engine returns."""

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactm.model.lattice import two_sided_denominator
from exactm.tables.design import Design


class Tail(NamedTuple):
    """The tables that are no more probable than the observed one."""

    statistic: mpq
    """The observed table's probability."""
    pvalue: mpq
    ties: int
    """How many tables have exactly the observed probability, the observed one included."""


def what_heavier_tables_leave(
    design: Design, observed: int, sums: Iterable[tuple[int, int]]
) -> Tail:
    """The tail, from each part's weight of the tables heavier than `observed`, and its ties."""
    heavier, ties = map(sum, zip(*sums, strict=True))
    if not ties:
        raise ArithmeticError("the sum missed the observed table")
    denominator = two_sided_denominator(design.sizes, design.outcomes)
    return Tail(mpq(observed, denominator), 1 - mpq(heavier, denominator), ties)
