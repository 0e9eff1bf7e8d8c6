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

from exactm.engines.halves import Half, Line, Margin, Tally, Vector, extend, pack, unpack
from exactm.model.arithmetic import multinomial
from exactm.model.lattice import Ratio, column_link
from exactm.tables.design import Design

_SHORT_BITS = 240  # Python's own integers beat gmpy2's up to about this length

Partner = tuple[Margin, Half, int]
"""A stored half with its margin, and how many pairs like this one it stands for."""


class Split(ABC):
    """A design, with its sizes in rising order, cut in two."""

    def __init__(self, design: Design, bits: float) -> None:
        self.design, self.total = design, design.total
        self.integer: Callable[[int], int] = int if bits <= _SHORT_BITS else mpz

    @abstractmethod
    def streamed_margins(self) -> list[tuple[Vector, int]]:
        """One margin of the streamed half from each class of symmetric ones, and the class size."""

    @abstractmethod
    def streamed(self, margin: Vector, floor: int) -> Tally:
        """The streamed half at one margin. Weights below `floor` may be left out."""

    @abstractmethod
    def partners(self, margin: Vector) -> Iterable[Partner]:
        """The stored halves that go with a streamed margin."""

    @abstractmethod
    def link(self, joint: Margin) -> Ratio:
        """W / (a·b) for halves whose margins sum to `joint`."""

    @abstractmethod
    def canonical(self, margin: Vector) -> Vector:
        """The same vector for all margins that a symmetry of the design exchanges."""

    def classes(self, margins: Iterable[Vector]) -> dict[Vector, list[Margin]]:
        """Margins grouped by symmetry. Those of one class share one tally."""
        grouped = defaultdict(list)
        for margin in margins:
            grouped[self.canonical(margin)].append(pack(margin, self.total))
        return grouped


class ByColumns(Split):
    """The first `cut` columns are stored. A margin holds row sums, and outcomes may be permuted."""

    def __init__(self, design: Design, cut: int) -> None:
        super().__init__(design, column_bits(design))
        self.cut = cut
        self.lines = {size: self._line(size) for size in set(design.sizes)}
        stored = _halves(self._tallies(design.sizes[:cut]))
        self.stored = [(margin, half, 1) for margin, half in stored.items()]
        self.all_but_last = self._tallies(design.sizes[cut:-1])
        self.links: dict[Vector, Ratio] = {}

    def streamed_margins(self) -> list[tuple[Vector, int]]:
        classes = self.classes(self._vectors(sum(self.design.sizes[self.cut :])))
        return [(margin, len(members)) for margin, members in classes.items()]

    def streamed(self, margin: Vector, floor: int) -> Tally:
        last = self.lines[self.design.sizes[-1]]
        return extend(self.all_but_last, last, pack(margin, self.total), floor)

    def partners(self, margin: Vector) -> Iterable[Partner]:
        return self.stored

    def link(self, joint: Margin) -> Ratio:
        row_sums = self.canonical(unpack(joint, self.total, self.design.outcomes))
        if row_sums not in self.links:
            top, bottom = column_link(self.design.sizes, row_sums)
            self.links[row_sums] = self.integer(top), self.integer(bottom)
        return self.links[row_sums]

    def canonical(self, margin: Vector) -> Vector:
        return tuple(sorted(margin))

    def _vectors(self, total: int) -> Iterator[Vector]:
        for cuts in combinations_with_replacement(range(total + 1), self.design.outcomes - 1):
            yield tuple(map(sub, (*cuts, total), (0, *cuts)))

    def _line(self, size: int) -> Line:
        classes = self.classes(self._vectors(size))
        weights = {column: self.integer(multinomial(column)) for column in classes}
        # In rising order, neighbours have like weights, which makes sorting their products quicker.
        return dict(sorted((member, weights[c]) for c in classes for member in classes[c]))

    def _tallies(self, sizes: Sequence[int]) -> dict[Margin, Tally]:
        if not sizes:
            return {0: {1: 1}}
        tallies = {vector: {weight: 1} for vector, weight in self.lines[sizes[0]].items()}
        placed = sizes[0]
        for size in sizes[1:]:
            placed += size
            extended = {}
            for members in self.classes(self._vectors(placed)).values():
                extended.update(
                    dict.fromkeys(members, extend(tallies, self.lines[size], members[0]))
                )
            tallies = extended
        return tallies


class ByRows(Split):
    """Each half has d // 2 rows, and a row left over is the link. A margin holds column sums.

    Groups of equal size may be permuted, and so may the halves: the stored one is the one with
    fewer trials, and stands for both orders.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design, design.bits)
        self.full = pack(design.sizes, self.total)
        self.runs = [len(list(run)) for _, run in groupby(design.sizes)]
        self.margins = self.classes(product(*(range(size + 1) for size in design.sizes)))
        self.trials: dict[Margin, int] = {}
        self.row: Line = {}
        for margin, members in self.margins.items():
            self.trials.update(dict.fromkeys(members, sum(margin)))
            self.row.update(dict.fromkeys(members, self.integer(multinomial(margin))))
        self.all_but_last = {vector: {weight: 1} for vector, weight in self.row.items()}
        for _ in range(design.outcomes // 2 - 2):
            self.all_but_last = self._extended(self.total)
        self.stored = _halves(self._extended(self.total // 2))

    def streamed_margins(self) -> list[tuple[Vector, int]]:
        return [(margin, len(members)) for margin, members in self.margins.items()]

    def streamed(self, margin: Vector, floor: int) -> Tally:
        line = {vector: self.row[vector] for vector in self._up_to(margin)}
        return extend(self.all_but_last, line, pack(margin, self.total), floor)

    def partners(self, margin: Vector) -> Iterable[Partner]:
        left, most = tuple(map(sub, self.design.sizes, margin)), sum(margin)
        others = self._up_to(left) if self.design.outcomes % 2 else [pack(left, self.total)]
        return [
            (other, self.stored[other], 1 if trials == most else 2)
            for other in others
            if (trials := self.trials[other]) <= most
        ]

    def link(self, joint: Margin) -> Ratio:
        return self.row[self.full - joint], 1

    def canonical(self, margin: Vector) -> Vector:
        entries = iter(margin)
        return tuple(x for run in self.runs for x in sorted(next(entries) for _ in range(run)))

    def _up_to(self, bounds: Vector) -> list[Margin]:
        margins, base = [0], pack((1, 0), self.total)
        for bound in bounds:
            margins = [high * base + low for high in margins for low in range(bound + 1)]
        return margins

    def _extended(self, most_trials: int) -> dict[Margin, Tally]:
        tallies: dict[Margin, Tally] = {}
        for margin, members in self.margins.items():
            if sum(margin) <= most_trials:
                tallies.update(dict.fromkeys(members, self.streamed(margin, 0)))
        return tallies


def column_bits(design: Design) -> float:
    """Roughly the length of a product of the columns' multinomials, which can far exceed W's."""
    return design.total * log2(min(design.outcomes, max(design.sizes) + 1))


def _halves(tallies: dict[Margin, Tally]) -> dict[Margin, Half]:
    distinct = {id(tally): tally for tally in tallies.values()}
    halves = {key: Half(tally) for key, tally in distinct.items()}
    return {margin: halves[id(tally)] for margin, tally in tallies.items()}
