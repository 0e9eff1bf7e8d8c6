"""The two ways to cut a d×m table so that its weight is W = a·b·link.

Here a and b are the weights of two halves, and the link depends on the sum of their margins alone.
One half is stored. The other, the larger, is streamed: built for one margin at a time.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, groupby, product
from math import log2
from operator import sub

from gmpy2 import mpz

from exactm.engines.halves import (
    EVERY_WEIGHT,
    Band,
    Half,
    Line,
    Lines,
    Margin,
    OneLine,
    Tally,
    Vector,
    pack,
    unpack,
)
from exactm.model.arithmetic import multinomial
from exactm.model.lattice import Ratio, column_link
from exactm.tables.design import Design

_SHORT_BITS = 240  # Python's own integers beat gmpy2's up to about this length

Classes = dict[Vector, list[Margin]]
"""Margins that a symmetry exchanges, under one of them. They all have the same tally."""

Partner = tuple[Margin, Half, int]
"""A stored half with its margin, and how many pairs like this one it stands for."""


class Split(ABC):
    """A design, with its sizes in rising order, cut in two."""

    margins: Classes
    """Those of the streamed half."""

    def __init__(self, design: Design, bits: float) -> None:
        self.design, self.base = design, design.total + 1
        self.integer: Callable[[int], int] = int if bits <= _SHORT_BITS else mpz
        self.spread = 1  # no stored half's heaviest weight is more times its lightest than this

    @abstractmethod
    def streamed(self, margin: Vector, band: Band) -> Tally:
        """The streamed half at one margin."""

    @abstractmethod
    def partners(self, margin: Vector) -> list[Partner]:
        """The stored halves that go with a streamed margin."""

    @abstractmethod
    def link(self, joint: Margin) -> Ratio:
        """W / (a·b) for halves whose margins sum to `joint`."""

    @abstractmethod
    def _canonical(self, margin: Vector) -> Vector:
        """The same vector for all margins that a symmetry of the design exchanges."""

    def _store(self, tally: Tally) -> Half:
        half = Half(tally)
        self.spread = max(self.spread, -(-half.weights[-1] // half.weights[0]))
        return half

    def _classes(self, margins: Iterable[Vector]) -> Classes:
        classes = defaultdict(list)
        for margin in margins:
            classes[self._canonical(margin)].append(pack(margin, self.base))
        return classes

    def _line(self, classes: Classes) -> Line:
        weights = {vector: self.integer(multinomial(vector)) for vector in classes}
        return {member: weights[vector] for vector in classes for member in classes[vector]}


class ByColumns(Split):
    """The first `cut` columns are stored. A margin holds row sums, and outcomes may be permuted."""

    def __init__(self, design: Design, cut: int) -> None:
        super().__init__(design, column_bits(design))
        sizes = design.sizes
        self.columns = {size: self._line(self._row_sums(size)) for size in set(sizes)}
        rest = self._lines(sizes[: cut - 1])
        self.stored: list[Partner] = []
        for margin, members in self._row_sums(sum(sizes[:cut])).items():
            half = self._store(self._extended(rest, sizes[cut - 1], margin))
            self.stored += [(member, half, 1) for member in members]
        self.all_but_last = self._lines(sizes[cut:-1])
        self.margins = self._row_sums(sum(sizes[cut:]))
        self.links: dict[Vector, Ratio] = {}

    def streamed(self, margin: Vector, band: Band) -> Tally:
        return self._extended(self.all_but_last, self.design.sizes[-1], margin, band)

    def partners(self, margin: Vector) -> list[Partner]:
        return self.stored

    def link(self, joint: Margin) -> Ratio:
        row_sums = self._canonical(unpack(joint, self.base, self.design.outcomes))
        if row_sums not in self.links:
            top, bottom = column_link(self.design.sizes, row_sums)
            self.links[row_sums] = self.integer(top), self.integer(bottom)
        return self.links[row_sums]

    def _canonical(self, margin: Vector) -> Vector:
        return tuple(sorted(margin))

    def _row_sums(self, total: int) -> Classes:
        return self._classes(_compositions(total, self.design.outcomes))

    def _lines(self, sizes: Sequence[int]) -> Lines:
        lines: Lines = OneLine(self.columns[sizes[0]] if sizes else {0: 1})
        for j in range(1, len(sizes)):
            tallies: dict[Margin, Tally] = {}
            for margin, members in self._row_sums(sum(sizes[: j + 1])).items():
                tallies.update(dict.fromkeys(members, self._extended(lines, sizes[j], margin)))
            lines = Lines(tallies)
        return lines

    def _extended(
        self, lines: Lines, size: int, margin: Vector, band: Band = EVERY_WEIGHT
    ) -> Tally:
        # List the columns of this size that fit in the margin, a cell at a time.
        base, room, starts = self.base, sum(margin), [(0, size)]
        for bound in margin[:-2]:
            room -= bound
            starts = [
                (start * base + cell, left - cell)
                for start, left in starts
                for cell in range(max(0, left - room), min(bound, left) + 1)
            ]
        fitting: list[Margin] = []
        for start, left in starts:  # each trial that moves up from the last cell adds base - 1
            lowest = start * base * base + left
            fewest, most = max(0, left - margin[-1]), min(margin[-2], left)
            fitting += range(lowest + fewest * (base - 1), lowest + most * (base - 1) + 1, base - 1)
        return lines.extended(self.columns[size], fitting, pack(margin, base), band)


class ByRows(Split):
    """Each half has d // 2 rows, and a row left over is the link. A margin holds column sums.

    Groups of equal size may be permuted, and so may the halves: the stored one is the one with
    fewer trials, and stands for both orders.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design, design.bits)
        self.full = pack(design.sizes, self.base)
        self.runs = [len(list(run)) for _, run in groupby(design.sizes)]
        self.margins = self._classes(product(*(range(size + 1) for size in design.sizes)))
        self.row = self._line(self.margins)
        self.all_but_last: Lines = OneLine(self.row)
        for _ in range(design.outcomes // 2 - 2):
            tallies: dict[Margin, Tally] = {}
            for margin, members in self.margins.items():
                tallies.update(dict.fromkeys(members, self.streamed(margin, EVERY_WEIGHT)))
            self.all_but_last = Lines(tallies)
        self.stored: dict[Margin, tuple[Half, int]] = {}
        for margin, members in self.margins.items():
            if 2 * (trials := sum(margin)) <= design.total:
                half = self._store(self.streamed(margin, EVERY_WEIGHT))
                self.stored.update(dict.fromkeys(members, (half, trials)))

    def streamed(self, margin: Vector, band: Band) -> Tally:
        packed = pack(margin, self.base)
        return self.all_but_last.extended(self.row, self._up_to(margin), packed, band)

    def partners(self, margin: Vector) -> list[Partner]:
        left, most = tuple(map(sub, self.design.sizes, margin)), sum(margin)
        others = self._up_to(left) if self.design.outcomes % 2 else [pack(left, self.base)]
        stored = ((other, *self.stored[other]) for other in others if other in self.stored)
        return [(other, half, 1 + (n < most)) for other, half, n in stored if n <= most]

    def link(self, joint: Margin) -> Ratio:
        return self.row[self.full - joint], 1

    def _canonical(self, margin: Vector) -> Vector:
        entries = iter(margin)
        return tuple(x for run in self.runs for x in sorted(next(entries) for _ in range(run)))

    def _up_to(self, bounds: Vector) -> list[Margin]:
        margins = [0]
        for bound in bounds:
            margins = [start * self.base + cell for start in margins for cell in range(bound + 1)]
        return margins


def column_bits(design: Design) -> float:
    """Roughly the length of a product of the columns' multinomials, which can far exceed W's."""
    return design.total * log2(min(design.outcomes, max(design.sizes) + 1))


def _compositions(total: int, length: int) -> Iterator[Vector]:
    for cuts in combinations_with_replacement(range(total + 1), length - 1):
        yield tuple(map(sub, (*cuts, total), (0, *cuts)))
