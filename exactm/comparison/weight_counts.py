"""The tables that have given row sums, counted by weight, with no table ever listed.

A table's weight here is the product of its columns' multinomials. The weights at the row sums R
add up to multinomial(R), and a table's weight over that sum is H, its probability given both
margins. Fisher's test and the m-test both rank tables by H, so equal weights need not be told
apart. Nor need row sums that differ only in their order.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import accumulate
from operator import mul, sub

from exactm.model.arithmetic import multinomial

Vector = tuple[int, ...]

WeightCounts = dict[int, int]
"""How many tables have each weight."""


class WeightCounter:
    """Counts by weight the tables with these column sums, at any row sums that are at most `cap`.

    With `odds`, a vector for each column, a table counts as the product of odds^count over its
    cells, and not as 1. The order of the outcomes then matters.

    >>> WeightCounter(sizes=(2, 2), cap=(2, 2)).at((2, 2))  # 2 0; 0 2, its mirror, and 1 1; 1 1
    {mpz(1): 2, mpz(4): 1}
    """

    def __init__(self, sizes: Sequence[int], cap: Vector, odds: Sequence[Vector] = ()) -> None:
        self._key = tuple if odds else ordered
        self._weight = cache(multinomial)
        # Add one column at a time. Before the first, there is one empty table, of weight 1.
        self._before: dict[Vector, WeightCounts] = {(0,) * len(cap): {1: 1}}
        for j, total in enumerate(accumulate(sizes)):
            self._size = sizes[j]
            self._counts_as = cache(partial(monomial, odds[j])) if odds else None
            if j + 1 < len(sizes):  # the last column's counts are the largest, and are not kept
                margins = vectors(total, cap, in_order=not odds)
                self._before = {margin: self.at(margin) for margin in margins}

    def at(self, row_sums: Vector) -> WeightCounts:
        """Each way to fill the last column, joined to the counts of the columns before it."""
        counts: WeightCounts = {}
        for column in vectors(self._size, row_sums):
            factor = self._weight(column)
            times = self._counts_as(column) if self._counts_as else 1
            rest = self._key(map(sub, row_sums, column))
            for weight, count in self._before[rest].items():
                weight *= factor
                counts[weight] = counts.get(weight, 0) + count * times
        return counts


class CumulativeWeights:
    """The distinct weights of some tables in rising order, with their running total."""

    def __init__(self, counts: WeightCounts) -> None:
        self.weights = sorted(counts)
        self.counts = [counts[weight] for weight in self.weights]
        self._totals = list(accumulate(map(mul, self.weights, self.counts), initial=0))
        self.total = self._totals[-1]

    def total_to(self, cutoff: int) -> int:
        """The total weight of the tables that weigh at most `cutoff`."""
        return self._totals[bisect_right(self.weights, cutoff)]

    def count_to(self, cutoff: int) -> int:
        """How many tables weigh at most `cutoff`."""
        return sum(self.counts[: bisect_right(self.weights, cutoff)])

    def cutoff_within(self, most: int) -> int:
        """The greatest weight up to which the total is at most `most`, or 0 if there is none."""
        lightest = bisect_right(self._totals, most) - 1  # so many of the weights fit
        return self.weights[lightest - 1] if lightest > 0 else 0


def vectors(total: int, cap: Vector, in_order: bool = False) -> list[Vector]:
    """The vectors with this sum and no entry above `cap`'s; `in_order`, only those that fall.

    >>> vectors(3, (2, 2)), vectors(3, (2, 2), in_order=True)
    ([(1, 2), (2, 1)], [(2, 1)])
    """
    if in_order:
        cap = ordered(cap)
    room_after = sum(cap)
    starts: list[tuple[Vector, int]] = [((), total)]  # each with what is left of the total
    for i, most in enumerate(cap[:-1]):
        room_after -= most
        longer = []
        for start, left in starts:
            low, high = max(left - room_after, 0), min(left, most)
            if in_order:  # the entry is the largest of those to come, so at least their mean
                to_come = len(cap) - i
                low = max(low, (left + to_come - 1) // to_come)
                if start:
                    high = min(high, start[-1])
            for entry in range(low, high + 1):
                longer.append(((*start, entry), left - entry))
        starts = longer
    return [(*start, left) for start, left in starts]


def ordered(vector: Iterable[int]) -> Vector:
    """The entries from the largest down."""
    return tuple(sorted(vector, reverse=True))


def monomial(bases: Vector, exponents: Vector) -> int:
    """The product of base^exponent."""
    return math.prod(map(pow, bases, exponents))
