"""What every engine returns, and how the engines for larger tables arrive at it."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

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


class Heavier(NamedTuple):
    """What some part of a design holds outside the tail, and on its edge."""

    weight: int
    """The sum of W over the tables that are heavier than the observed one."""
    ties: int
    """How many tables weigh exactly what the observed one does."""


SumOfPart = Callable[[int, int], Heavier]
"""Given k and n, it sums the k-th of n parts. The parts cover a design, and do not overlap."""

Divide = Callable[[Callable[[Any], SumOfPart], Any], Iterable[Heavier]]
"""Given `prepare` and `job`, it picks n and gives the result of `prepare(job)` for every part."""


def in_one_part(prepare: Callable[[Any], SumOfPart], job: Any) -> list[Heavier]:
    """The plainest `Divide`. Others report progress, or send the parts to several processes."""
    return [prepare(job)(0, 1)]


def what_heavier_tables_leave(design: Design, observed: int, parts: Iterable[Heavier]) -> Tail:
    """The tail of a table of weight `observed`. All probabilities add up to 1."""
    heavier = ties = 0
    for part in parts:
        heavier += part.weight
        ties += part.ties
    if not ties:
        raise ArithmeticError("the sum missed the observed table")
    denominator = two_sided_denominator(design.sizes, design.outcomes)
    if heavier + ties * observed > denominator:
        raise ArithmeticError("the sum counted some tables twice")
    return Tail(mpq(observed, denominator), 1 - mpq(heavier, denominator), ties)
