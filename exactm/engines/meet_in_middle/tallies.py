"""The weights of part of a table, listed by the part's margin.

Each weight is an exact integer, kept beside its logarithm in fixed point. The logarithms sort and
search the lists, and decide a comparison only where they differ by more than their error.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import gmpy2
import numpy as np

from exactm.tables.design import Design

Integers = Any
"""An array: of int64 for indices and logarithms, and of objects for weights. Never of floats."""

FINEST_UNIT = 2**40  # the most units to a logarithm of 1
CHUNK = 2**17  # entries handled at once
_GUARD_BITS = 32


class Guide:
    """Logarithms of multinomials, as whole numbers of a small unit, so that they add exactly."""

    def __init__(self, design: Design, margins: int) -> None:
        # Each log k! is off by less than one unit, and no comparison has this many of them.
        self.error = 2 * (design.outcomes + 2) * (len(design.sizes) + 2)
        # No logarithm reaches span/4, so a margin's number and a logarithm share one int64.
        self.span = 2**62 // (margins + 16)
        unit = min(self.span // (8 * design.total * design.total.bit_length()), FINEST_UNIT)
        if self.span < 8 * self.error:
            raise MemoryError("the design has too many margins to list")
        with gmpy2.context(precision=128):
            logs = [int(gmpy2.log(k) * (unit << _GUARD_BITS)) for k in range(1, design.total + 1)]
        sums = accumulate(logs, initial=1 << _GUARD_BITS - 1)
        self._factorials = np.array([each >> _GUARD_BITS for each in sums], np.int64)

    def multinomials(self, vectors: Integers) -> Integers:
        """The logarithm of the multinomial of each column of `vectors`."""
        return self._factorials[vectors.sum(0)] - self._factorials[vectors].sum(0)


class Tallies:
    """For each of some numbered margins, the weights of its partial tables, heaviest first."""

    def __init__(
        self, guide: Guide, margins: int, keys: Integers, weights: Integers, counts: Integers
    ) -> None:
        """The keys are margin·span - logarithm, in rising order. Equal neighbours are merged."""
        near = np.flatnonzero(np.diff(keys) <= guide.error)
        if len(repeats := near[weights[near] == weights[near + 1]] + 1):
            firsts = np.delete(np.arange(len(keys)), repeats)
            keys, weights, counts = keys[firsts], weights[firsts], np.add.reduceat(counts, firsts)
        self.guide, self.keys, self.weights, self.counts = guide, keys, weights, counts
        origins = np.arange(margins + 1) * guide.span
        self.starts = np.searchsorted(keys, origins - guide.span // 2)
        lengths = np.diff(self.starts)
        self.longest = int(lengths.max())
        self.logs = np.repeat(origins[:-1], lengths) - keys
        self.tops = np.full(margins, -guide.span)  # an empty list reaches no floor
        self.tops[lengths > 0] = self.logs[self.starts[:-1][lengths > 0]]

    def ends(self, margins: Integers, floors: Integers) -> Integers:
        """For each margin, where its entries with a logarithm of at least the floor end."""
        span = self.guide.span
        keys = margins * span - np.minimum(np.maximum(floors, -span // 4), span // 4)
        return np.searchsorted(self.keys, keys, "right")

    @cached_property
    def masses(self) -> Integers:
        """The total weight of each entry's partial tables."""
        return np.multiply(self.weights, self.counts, self.weights.copy(), where=self.counts > 1)

    @cached_property
    def masses_before(self) -> Integers:
        """At end + margin: the mass of that margin's entries before `end`."""
        sums = np.zeros(len(self.keys) + len(self.tops), object)
        for margin, (start, end) in enumerate(pairwise(self.starts.tolist()), start=1):
            if start < end:
                np.add.accumulate(self.masses[start:end], out=sums[start + margin : end + margin])
        return sums

    def extended(
        self, line: "Tallies", floors: Integers, margins: Integers, own: Integers, last: Integers
    ) -> "Tallies":
        """These lines and one more, without the weights that are certainly below the floors.

        Each way to a margin is one of `margins`, one of our `own`, and one of the `last` line's.
        """
        needs = floors[margins] - line.tops[last]
        ways = self.tops[own] >= needs
        if self is line:  # the two may be swapped
            ways &= own <= last
        margins, own, last, needs = (each[ways] for each in (margins, own, last, needs))
        copies = 1 + ((own < last) & (self is line))
        if self.longest > 1:  # a symmetry can lead to the same long list many times
            order = np.lexsort((last, own, margins))
            alike = np.array([margins, own, last])[:, order]
            firsts = np.flatnonzero(np.diff(alike, prepend=-1).any(0))
            (margins, own, last), needs = alike[:, firsts], needs[order[firsts]]
            copies = np.diff(firsts, append=len(order))
        factors = line.starts[last]
        origins = margins * self.guide.span - line.logs[factors]
        chunks = []
        for way, entry in chunked(self.starts[own], self.ends(own, needs)):
            order = np.argsort(keys := origins[way] - self.logs[entry])
            way, entry = way[order], entry[order]
            weights = self.weights[entry] * line.weights[factors[way]]
            counts = self.counts[entry] * copies[way]
            chunks.append(Tallies(self.guide, len(floors), keys[order], weights, counts))
        return united(chunks)


def united(chunks: list[Tallies]) -> Tallies:
    """Tallies of the same margins, as one."""
    if len(chunks) == 1:
        return chunks[0]
    keys = np.concatenate([chunk.keys for chunk in chunks])
    order = np.argsort(keys, kind="stable")
    weights = np.concatenate([chunk.weights for chunk in chunks])[order]
    counts = np.concatenate([chunk.counts for chunk in chunks])[order]
    return Tallies(chunks[0].guide, len(chunks[0].tops), keys[order], weights, counts)


def ranges(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Each member of each range(start, end), after the number of its range.

    >>> ranges(np.array([5, 0, 2]), np.array([7, 0, 3]))
    (array([0, 0, 2]), array([5, 6, 2]))
    """
    lengths = ends - starts
    numbers = np.repeat(np.arange(len(lengths)), lengths)
    return numbers, np.arange(len(numbers)) + (ends - np.cumsum(lengths))[numbers]


def chunked(starts: Integers, ends: Integers) -> Iterator[tuple[Integers, Integers]]:
    """`ranges`, in one piece or more, each of whole ranges and about `CHUNK` members."""
    cuts = np.flatnonzero(np.diff(np.cumsum(ends - starts) // CHUNK)) + 1
    for first, last in pairwise([0, *cuts.tolist(), len(starts)]):
        numbers, members = ranges(starts[first:last], ends[first:last])
        yield numbers + first, members
