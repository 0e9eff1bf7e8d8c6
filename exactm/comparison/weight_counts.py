"""The tables that have given row sums, counted by weight, with no table ever listed.

A table's weight here is the product of its columns' multinomials. The weights at the row sums R
add up to multinomial(R), and a table's share of that sum is H, its probability given both margins.
Fisher's test and the m-test both rank tables by H, so equal weights need not be told apart.
Nor need row sums that differ only in their order.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from operator import mul, sub

from exactm.model.arithmetic import multinomial

Vector = tuple[int, ...]

Tally = dict[int, int]
"""How many tables have each weight."""


class Tallies:
    """The tally of some columns at any row sums that are at most `cap`.

    With `odds`, a vector for each column, a table counts as the product of odds^count over its
    cells, and not as 1. The order of the outcomes then matters.
    """

    def __init__(self, sizes: Sequence[int], cap: Vector, odds: Sequence[Vector] = ()) -> None:
        self._key = tuple if odds else ordered
        self._weight = cache(multinomial)
        self._before: dict[Vector, Tally] = {(0,) * len(cap): {1: 1}}
        for j, total in enumerate(accumulate(sizes)):
            self._size = sizes[j]
            self._count = cache(lambda column, j=j: monomial(odds[j], column) if odds else 1)
            if j + 1 < len(sizes):  # the last column's tallies are the largest, and are not kept
                margins = vectors(total, cap, in_order=not odds)
                self._before = {margin: self.at(margin) for margin in margins}

    def at(self, row_sums: Vector) -> Tally:
        """Each way to fill the last column, joined to the tally of the columns before it."""
        tally: Tally = {}
        for column in vectors(self._size, row_sums):
            factor, times = self._weight(column), self._count(column)
            for weight, count in self._before[self._key(map(sub, row_sums, column))].items():
                weight *= factor
                tally[weight] = tally.get(weight, 0) + count * times
        return tally


class Ladder:
    """A tally by rising weight. `masses[k]` is the total weight of the first k steps."""

    def __init__(self, tally: Tally) -> None:
        self.weights = sorted(tally)
        self.counts = list(map(tally.__getitem__, self.weights))
        self.masses = list(accumulate(map(mul, self.weights, self.counts), initial=0))

    def mass_to(self, cutoff: int) -> int:
        """The total weight of the tables that weigh at most `cutoff`."""
        return self.masses[bisect_right(self.weights, cutoff)]

    def count_to(self, cutoff: int) -> int:
        """How many tables weigh at most `cutoff`."""
        return sum(self.counts[: bisect_right(self.weights, cutoff)])


def vectors(total: int, cap: Vector, in_order: bool = False) -> list[Vector]:
    """The vectors with this sum and no entry above `cap`'s; `in_order`, only those that fall.

    >>> vectors(3, (2, 2)), vectors(3, (2, 2), in_order=True)
    ([(1, 2), (2, 1)], [(2, 1)])
    """
    cap = ordered(cap) if in_order else cap
    room = sum(cap)
    heads: list[tuple[Vector, int]] = [((), total)]
    for i, most in enumerate(cap[:-1]):
        room -= most
        heads = [
            ((*head, entry), left - entry)
            for head, left in heads
            for entry in range(
                max(left - room, -(-left // (len(cap) - i)) if in_order else 0),
                min(left, most, head[-1] if in_order and head else most) + 1,
            )
        ]
    return [(*head, left) for head, left in heads]


def ordered(vector: Iterable[int]) -> Vector:
    """The entries from the largest down."""
    return tuple(sorted(vector, reverse=True))


def monomial(bases: Vector, exponents: Vector) -> int:
    """The product of base^exponent."""
    return math.prod(map(pow, bases, exponents))
