"""Random tables. A seed gives the same ones on every machine and in every release.

So only integers decide here, and no estimate of cost takes part.
"""

import random
from collections.abc import Sequence
from itertools import pairwise
from math import comb, prod
from typing import TypeVar

from exactm.conformance.vectors.cases import CaseInput
from exactm.tables.design import Design
from exactm.tables.table import Counts, columns

_SIDES = (2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16)  # of a wide design
_MOST_TABLES_BITS = 17

_Choice = TypeVar("_Choice")


class SeededDraws:
    """Draws designs, and tables of them."""

    def __init__(self, seed: int) -> None:
        self._source = random.Random(seed)

    def below(self, limit: int) -> int:
        """A whole number from 0 up to `limit - 1`."""
        # Python promises the same stream in every version for random() alone.
        return int(self._source.random() * 2**53) * limit >> 53

    def one_of(self, choices: Sequence[_Choice]) -> _Choice:
        """Any of them."""
        return choices[self.below(len(choices))]

    def among(self, choices: Sequence[_Choice]) -> _Choice:
        """The same, but with no draw if there is only one."""
        return self.one_of(choices) if len(choices) > 1 else choices[0]

    def shuffled(self, sizes: Sequence[int]) -> tuple[int, ...]:
        """The sizes in any order."""
        return tuple(sorted(sizes, key=lambda _: self.below(2**53)))

    def table(self, design: Design) -> Counts:
        """Each table of the design is equally likely, so the far tail is well covered."""
        return columns(tuple(self._column(size, design.outcomes) for size in design.sizes))

    def input(self, design: Design) -> CaseInput:
        """Such a table, with its alternative."""
        return self.table(design), design.alternative

    def small_design(self, like: Design) -> Design:
        """Two or three small groups, with the outcomes and the alternative of `like`."""
        groups = 2 + self.below(2)  # drawn in any case, or a seed would give other tables
        if like.alternative != "two-sided":
            groups = 2
        largest = max(3, 80 // (groups * (like.outcomes - 1) ** 2))
        sizes = tuple(1 + self.below(largest) for _ in range(groups))
        return Design(sizes, like.outcomes, like.alternative)

    def wide_design(self, like: Design, any_outcomes: bool) -> Design:
        """Up to 16 groups or outcomes, and sizes of any magnitude, but few enough tables."""
        outcomes, groups = like.outcomes, 2
        if like.alternative == "two-sided":
            outcomes = self.one_of(_SIDES) if any_outcomes else outcomes
            groups = self.one_of(_SIDES)
        while groups > 2 and outcomes**groups > 2**_MOST_TABLES_BITS:
            groups -= 1
        sizes, most = [1] * groups, 2 ** (_MOST_TABLES_BITS - self.below(12))
        for j in range(groups):
            sizes[j] = 1 + self.below(2 << self.below(_MOST_TABLES_BITS))
            while sizes[j] > 1 and prod(comb(n + outcomes - 1, n) for n in sizes) > most:
                sizes[j] //= 2
        return Design(self.shuffled(sizes), outcomes, like.alternative)

    def _column(self, size: int, outcomes: int) -> tuple[int, ...]:
        """Stars and bars: the counts are the gaps between the bars."""
        places = size + outcomes - 1
        bars: set[int] = set()
        while len(bars) < outcomes - 1:
            bars.add(self.below(places))
        return tuple(b - a - 1 for a, b in pairwise((-1, *sorted(bars), places)))
