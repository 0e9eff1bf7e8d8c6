"""The two ways to cut a d×m table so that its weight is W = a·b·link.

Here a and b are the weights of two halves, and the link depends on the sum of their margins alone.
One half is stored. The other, the larger, is streamed: built for a few margins at a time.

Merging two rows or two columns never makes a table less probable given its margins. So a part's
weight has a floor, below which it is in no table as heavy as the observed one, and is not listed.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import groupby
from math import prod
from typing import NamedTuple

import numpy as np
from gmpy2 import mpz

from exactm.engines.middle_cost import column_bits
from exactm.engines.tallies import CHUNK, Guide, Integers, Tallies, ranges
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import row_sum_vectors
from exactm.model.lattice import column_link
from exactm.tables.design import Design
from exactm.tables.table import Counts

_SHORT_BITS = 600  # Python's own integers beat gmpy2's up to about this length


class Classes:
    """Margins that a symmetry exchanges have the same tally, so each class of them has a number."""

    def __init__(self, margins: Integers, canonical: Integers) -> None:
        """`margins` has a margin in each column, and `canonical` the index of its like."""
        chosen, self.number, self.sizes = np.unique(canonical, False, True, True)
        self.all, self.margins = margins, margins[:, chosen]


class Level(NamedTuple):
    """Some lines of a table."""

    classes: Classes
    tallies: Tallies


def most_ways(rest: Level, last: Level) -> int:
    """How many last lines can fit one margin. Each leaves another margin to the rest."""
    return min(len(rest.classes.number), len(last.classes.number))


class Pairs(NamedTuple):
    """Margins of the two halves that make tables together."""

    streamed: Integers
    stored: Integers
    link: Integers
    copies: Integers
    """How many pairs like this one it stands for."""


class Links(NamedTuple):
    """W / (a·b), for each class of joint margins."""

    logs: Integers
    tops: Integers
    bottoms: Integers


class Split(ABC):
    """A design, with its sizes in rising order, cut in two."""

    links: Links
    margins: Classes
    """Those of the streamed half."""
    rest: Level
    last: Level
    """The streamed half is the last line and the rest."""

    def __init__(self, design: Design, table: Counts, bits: float, margins: int) -> None:
        self.design, self.guide = design, Guide(design, margins)
        self.sizes = np.array(design.sizes)[:, None]
        self.observed = int(self.guide.multinomials(np.array(table).T).sum())
        self.integer: Callable[[int], int] = int if bits <= _SHORT_BITS else mpz
        self.count = np.int64 if design.log_tables < 42 else object  # e^42 < 2^61

    @abstractmethod
    def needed(self) -> tuple[Integers, int]:
        """The classes of streamed margins to join, and the most pairs that one of them has."""

    @abstractmethod
    def pairs(self, classes: Integers) -> tuple[Tallies, Pairs]:
        """The stored halves that go with some classes of streamed margins."""

    @abstractmethod
    def _floors(self, margins: Integers) -> Integers:
        """Logarithms below which a weight certainly makes every table lighter than the observed."""

    @abstractmethod
    def _ways(self, margins: Integers, last: Classes) -> tuple[Integers, Integers, Integers]:
        """For each last line that fits a margin: its column, the rest's index, and the line's."""

    def streamed(self, margins: Integers, floors: Integers) -> Tallies:
        """The streamed half at some margins."""
        return self._extended(self.rest, self.last, margins, floors)

    def _line(self, classes: Classes) -> Level:
        logs = self.guide.multinomials(classes.margins)
        kept = np.flatnonzero(logs >= self._floors(classes.margins))
        weights = self._exact([multinomial(each) for each in classes.margins[:, kept].T.tolist()])
        keys, counts = kept * self.guide.span - logs[kept], np.ones(len(kept), self.count)
        return Level(classes, Tallies(self.guide, len(logs), keys, weights, counts))

    def _level(self, rest: Level, last: Level, classes: Classes, needed: Integers = True) -> Level:
        margins, step = classes.margins, max(CHUNK // most_ways(rest, last), 1)
        floors = np.where(needed, self._floors(margins), self.guide.span)
        keys, weights, counts = [], [], []
        for first in range(0, len(floors), step):
            some = slice(first, first + step)
            tallies = self._extended(rest, last, margins[:, some], floors[some])
            keys.append(tallies.keys + first * self.guide.span)
            weights.append(tallies.weights)
            counts.append(tallies.counts)
        whole = map(np.concatenate, (keys, weights, counts))
        return Level(classes, Tallies(self.guide, len(floors), *whole))

    def _extended(self, rest: Level, last: Level, margins: Integers, floors: Integers) -> Tallies:
        margin, others, line = self._ways(margins, last.classes)
        own, line = rest.classes.number[others], last.classes.number[line]
        return rest.tallies.extended(last.tallies, floors, margin, own, line)

    def _exact(self, numbers: Sequence[int]) -> Integers:
        return np.fromiter(map(self.integer, numbers), object, len(numbers))


class ByColumns(Split):
    """The first `cut` columns are stored. A margin holds row sums, and outcomes may be permuted.

    With s_k the sum of a margin's first k entries, its index is Σ C(s_k + k - 1, k) over k < d.
    """

    def __init__(self, design: Design, table: Counts, cut: int) -> None:
        sizes, vectors = design.sizes, int(row_sum_vectors(design.total, design.outcomes))
        super().__init__(design, table, column_bits(design), vectors)
        self.terms = [np.arange(design.total + 1)]
        for _ in range(design.outcomes - 2):
            self.terms.append(np.cumsum(self.terms[-1]))
        self.fisher = int(self.guide.multinomials(self.sizes)[0])
        self.columns = {size: self._line(self._classes(size)) for size in {0, *sizes}}
        self.stored, self.rest = self._columns(sizes[:cut]), self._columns(sizes[cut:-1])
        self.last, self.margins = self.columns[sizes[-1]], self._classes(sum(sizes[cut:]))
        joint = self._classes(design.total)
        tops, bottoms = zip(*(column_link(sizes, R) for R in joint.margins.T.tolist()), strict=True)
        logs = self.fisher - self.guide.multinomials(joint.margins)
        self.links, self.link = Links(logs, self._exact(tops), self._exact(bottoms)), joint.number

    def needed(self) -> tuple[Integers, int]:
        return np.arange(len(self.margins.sizes)), len(self.stored.classes.number)

    def pairs(self, classes: Integers) -> tuple[Tallies, Pairs]:
        stored, tallies = self.stored
        joint = self._index(self.margins.margins[:, classes, None] + stored.all[:, None]).ravel()
        streamed = np.repeat(np.arange(len(classes)), len(stored.number))
        numbers, copies = np.tile(stored.number, len(classes)), self.margins.sizes[classes]
        return tallies, Pairs(streamed, numbers, self.link[joint], copies[streamed])

    def _floors(self, margins: Integers) -> Integers:
        return self.observed - self.fisher + self.guide.multinomials(margins) - self.guide.error

    def _ways(self, margins: Integers, last: Classes) -> tuple[Integers, Integers, Integers]:
        size, sums = last.margins[:, 0].sum(), np.cumsum(margins, 0)
        margin = np.arange(margins.shape[1])
        placed = rest = line = np.zeros_like(margin)
        for k, terms in enumerate(self.terms):  # choose the line's s_k, one k at a time
            fewest = np.maximum(placed, size - (sums[-1] - sums[k])[margin])
            way, placed = ranges(fewest, np.minimum(placed + margins[k][margin], size) + 1)
            margin = margin[way]
            rest, line = rest[way] + terms[sums[k][margin] - placed], line[way] + terms[placed]
        return margin, rest, line

    def _columns(self, sizes: Sequence[int]) -> Level:
        level, total = self.columns[sum(sizes[:1])], sum(sizes[:1])
        for size in sizes[1:]:
            total += size
            level = self._level(level, self.columns[size], self._classes(total))
        return level

    def _classes(self, total: int) -> Classes:
        index = np.arange(int(row_sum_vectors(total, self.design.outcomes)))
        sums = [np.full_like(index, total)]
        for terms in reversed(self.terms):
            sums.append(np.searchsorted(terms, index, "right") - 1)
            index -= terms[sums[-1]]
        margins = np.diff(sums[::-1], axis=0, prepend=0)
        return Classes(margins, self._index(np.sort(margins, 0)))

    def _index(self, margins: Integers) -> Integers:
        sums = np.cumsum(margins[:-1], 0)
        return sum(terms[s] for terms, s in zip(self.terms, sums, strict=True))


class ByRows(Split):
    """Each half has d // 2 rows, and a row left over is the link. A margin holds column sums.

    Groups of equal size may be permuted, and so may the halves: the stored one is the one with
    fewer trials, and stands for both orders. With no row left over it has one partner only, so it
    is streamed too. A margin's entries are the digits of its index.
    """

    def __init__(self, design: Design, table: Counts) -> None:
        radices = [size + 1 for size in design.sizes]
        super().__init__(design, table, design.bits, prod(radices))
        self.places = np.array([prod(radices[j + 1 :]) for j in range(len(radices))])
        margins = np.array(np.unravel_index(np.arange(prod(radices)), radices))
        runs = (list(run) for _, run in groupby(range(len(radices)), radices.__getitem__))
        canonical = np.concatenate([np.sort(margins[run], 0) for run in runs])
        self.margins = Classes(margins, self.places @ canonical)
        self.trials = self.margins.margins.sum(0)
        self.rest = self.last = self._line(self.margins)
        for _ in range(design.outcomes // 2 - 2):
            self.rest = self._level(self.rest, self.last, self.margins)
        if design.outcomes % 2:
            fewer = 2 * self.trials <= design.total
            self.stored = self._level(self.rest, self.last, self.margins, fewer).tallies
        row = self.last.tallies
        self.links = Links(row.logs, row.weights, np.ones(len(row.logs), object))

    def needed(self) -> tuple[Integers, int]:
        kept = np.diff(self.last.tallies.starts) > 0
        if self.design.outcomes % 2:
            return np.flatnonzero(kept), len(self.margins.number)
        return np.flatnonzero(kept & (2 * self.trials >= self.design.total)), 1

    def pairs(self, classes: Integers) -> tuple[Tallies, Pairs]:
        left, row = self.sizes - self.margins.margins[:, classes], self.last.tallies
        if self.design.outcomes % 2:
            tallies, number = self.stored, self.margins.number
            streamed, others, line = self._ways(left, self.margins)
            stored, link = number[others], number[line]
            trials = self.trials[stored]
        else:  # the link is an empty row
            tallies = self.streamed(left, self._floors(left))
            streamed = stored = np.arange(len(classes))
            link, trials = np.zeros_like(stored), left.sum(0)
        fewer = self.trials[classes][streamed] - trials
        copies = self.margins.sizes[classes][streamed] * (1 + (fewer > 0))
        kept = (fewer >= 0) & (row.starts[link] < row.starts[link + 1])
        return tallies, Pairs(
            *(each[kept] for each in (streamed, stored, row.starts[link], copies))
        )

    def _floors(self, margins: Integers) -> Integers:
        return self.observed - self.guide.multinomials(self.sizes - margins) - self.guide.error

    def _ways(self, margins: Integers, last: Classes) -> tuple[Integers, Integers, Integers]:
        margin = np.arange(margins.shape[1])
        line = np.zeros_like(margin)
        for bounds, place in zip(margins, self.places, strict=True):
            way, cell = ranges(np.zeros_like(margin), bounds[margin] + 1)
            margin, line = margin[way], line[way] + place * cell
        return margin, (self.places @ margins)[margin] - line, line
