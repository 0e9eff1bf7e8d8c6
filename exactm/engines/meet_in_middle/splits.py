"""A d×m table cut in two, so that its weight is W = a·b·link.

Here a and b are the weights of two halves, and the link depends on the sum of their margins alone.
One half is stored. The other, the larger, is streamed: built for a few margins at a time.

Merging two rows or two columns never makes a table less probable given its margins. So a part's
weight has a floor, below which it is in no table as heavy as the observed one, and is not listed.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpz

from exactm.engines.meet_in_middle.tallies import CHUNK, Guide, Integers, Tallies
from exactm.model.arithmetic import multinomial
from exactm.model.walks import count_tables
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
        self.count = np.int64 if count_tables(design) < 2**62 else object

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
