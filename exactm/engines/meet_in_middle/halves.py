"""What both kinds of cut share. A half is built one line at a time: a column, or a row.

Merging lines never lowers a weight, since multinomial(u)·multinomial(v) ≤ multinomial(u + v). So
the heaviest table that holds some given lines is at most as heavy as those lines beside one merged
line that holds everything else. That gives each margin a *floor*: a weight below it is in no table
as heavy as the observed one, and need not be listed. proofs/test_floors.py proves this.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from gmpy2 import mpz

from exactm.engines.meet_in_middle import weight_lists
from exactm.engines.meet_in_middle.logarithms import Array, FixedPointLogs
from exactm.engines.meet_in_middle.weight_lists import Ways, WeightLists
from exactm.model.arithmetic import multinomial
from exactm.tables.design import Design
from exactm.tables.table import Counts

INT64_END = 2**63
_SHORT_BITS = 600  # Python's own integers beat gmpy2's up to about this length


class Margins:
    """All margins of some lines, in classes. Those that a symmetry exchanges have the same list.

    Each cut gives every margin an *index*, from 0 up. Each class has a *number*.

    Attributes
    ----------
    every : array
        The margins by index, one in each column.
    class_of : array
        For each index, the number of its class.
    leaders, copies : array
        For each class, the margin that stands for it, and how many margins it has.
    """

    def __init__(self, every: Array, index_of_leader: Array) -> None:
        indices, self.class_of, self.copies = np.unique(
            index_of_leader, return_inverse=True, return_counts=True
        )
        self.every, self.leaders = every, every[:, indices]


class Lines(NamedTuple):
    """One line of a table or more, with a list for each class of their margins."""

    margins: Margins
    lists: WeightLists


class Pairs(NamedTuple):
    """Margins of the two halves that make tables together."""

    streamed: Array
    stored: Array
    link: Array
    """These three hold numbers: of a streamed list, of a stored list, and of a link."""
    copies: Array
    """How many pairs like this one it stands for."""

    def where(self, chosen: Array) -> "Pairs":
        """Some of the pairs."""
        return Pairs(*(field[chosen] for field in self))


class Links(NamedTuple):
    """Each link W / (a·b), as a fraction and as a logarithm."""

    logs: Array
    numerators: Array
    denominators: Array


class Halves(ABC):
    """A design, with its group sizes in rising order, cut in two."""

    links: Links
    streamed_margins: Margins
    rest: Lines
    last: Lines
    """The streamed half's last line, and its other lines. Each batch puts the two together."""

    def __init__(
        self, design: Design, table: Counts, margins: int, heaviest: int, fillings: int
    ) -> None:
        """A half has at most so many `margins` and `fillings`, and weighs at most `heaviest`."""
        self.design, self.scale = design, FixedPointLogs(design, margins)
        self.sizes = np.array(design.sizes)[:, None]
        self.log_observed = int(self.scale.multinomials(np.array(table).T).sum())
        # A list holds only weights of halves or of their parts, and counts of their fillings.
        self._weight_type = np.int64 if heaviest < INT64_END else object
        self._count_type = np.int64 if fillings < INT64_END else object
        self._integer = int if heaviest.bit_length() <= _SHORT_BITS else mpz

    @abstractmethod
    def streamed_classes(self) -> Array:
        """The classes of streamed margins that the sum runs over."""

    @abstractmethod
    def most_pairs(self) -> int:
        """How many pairs one streamed margin can be in."""

    @abstractmethod
    def pairs(self, classes: Array) -> tuple[WeightLists, Pairs]:
        """The stored lists, and each pair that one of `classes` is in, by its place among them."""

    @abstractmethod
    def _floors(self, margins: Array) -> Array:
        """The logarithm of each margin's floor, lowered by the error to be on the safe side."""

    @abstractmethod
    def _ways(self, margins: Array, last: Margins, one_order: bool = False) -> Ways:
        """Each way to take a last line out of one of `margins`, with both parts given by index.

        With `one_order`, ways in which the line has the higher index may be left out.
        """

    def streamed(self, margins: Array, floors: Array) -> WeightLists:
        """The streamed half's lists at some margins, down to these floors."""
        return self._lists(self.rest, self.last, margins, floors)

    def _one_line(self, margins: Margins) -> Lines:
        """A single line is its own margin, and weighs its multinomial."""
        logs = self.scale.multinomials(margins.leaders)
        kept = np.flatnonzero(logs >= self._floors(margins.leaders))
        weights = self._exact(map(multinomial, margins.leaders[:, kept].T.tolist()))
        weights = weights.astype(self._weight_type)
        keys, counts = self.scale.keys(kept, logs[kept]), np.ones(len(kept), self._count_type)
        return Lines(margins, WeightLists(self.scale, len(logs), keys, weights, counts))

    def _one_more_line(self, rest: Lines, last: Lines, margins: Margins, wanted: Array) -> Lines:
        """The lists of `rest` and `last` together. Only the `wanted` classes get any entries."""
        floors = self._floors(margins.leaders)
        batch = max(weight_lists.CHUNK // most_ways(rest, last), 1)
        keys, weights, counts = [], [], []
        for classes in np.array_split(wanted, len(wanted) // batch + 1):
            lists = self._lists(rest, last, margins.leaders[:, classes], floors[classes])
            keys.append(self.scale.keys(np.repeat(classes, np.diff(lists.starts)), lists.logs))
            weights.append(lists.weights)
            counts.append(lists.counts)
        entries = np.concatenate(keys), np.concatenate(weights), np.concatenate(counts)
        return Lines(margins, WeightLists(self.scale, len(floors), *entries))

    def _lists(self, rest: Lines, last: Lines, margins: Array, floors: Array) -> WeightLists:
        if rest is not last:
            ways = _by_class(self._ways(margins, last.margins), rest, last)
            return weight_lists.extended(rest.lists, last.lists, ways, floors)
        # Two lines of one kind may be swapped. List one order, which stands for both unless the
        # two lines are the same.
        ways = self._ways(margins, last.margins, one_order=True)
        ways = ways.where(np.flatnonzero(ways.line <= ways.rest))
        copies = np.where(ways.line < ways.rest, 2, 1)
        return weight_lists.two_lines(last.lists, _by_class(ways, rest, last), copies, floors)

    def _exact(self, numbers: Iterable[int]) -> Array:
        return np.fromiter(map(self._integer, numbers), object)


def _by_class(ways: Ways, rest: Lines, last: Lines) -> Ways:
    return Ways(ways.margin, rest.margins.class_of[ways.rest], last.margins.class_of[ways.line])


def most_ways(rest: Lines, last: Lines) -> int:
    """The most ways to one margin that use no empty list. Either part settles the other."""
    return max(min(_listed(rest), _listed(last)), 1)


def _listed(lines: Lines) -> int:
    return int(lines.margins.copies[lines.lists.filled].sum())
