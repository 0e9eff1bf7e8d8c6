"""The weights of part of a table, listed by the part's margin, and how two lists are joined."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, repeat
from operator import mul, sub

Vector = tuple[int, ...]

Margin = int
"""A vector packed as the digits of one integer, so that margins add, subtract and hash at once."""

Line = dict[Margin, int]
"""The values that a row or a column can take, each with its multinomial."""

Tally = dict[int, int]
"""How many partial tables have each weight."""

Band = tuple[int, int | None]
"""Weights below this floor may be left out, and those above this ceiling merged into their sum."""

EVERY_WEIGHT: Band = 0, None


def pack(vector: Sequence[int], base: int) -> Margin:
    """The base must exceed every entry."""
    margin = 0
    for entry in vector:
        margin = margin * base + entry
    return margin


def unpack(margin: Margin, base: int, length: int) -> Vector:
    """The inverse of `pack`."""
    entries = [0] * length
    for i in reversed(range(length)):
        margin, entries[i] = divmod(margin, base)
    return tuple(entries)


class Lines:
    """Some rows or columns, ready for a last one to be added at any margin."""

    def __init__(self, tallies: dict[Margin, Tally]) -> None:
        self.tallies = tallies

    def extended(self, line: Line, vectors: list[Margin], margin: Margin, band: Band) -> Tally:
        """The tally at `margin`, with the last line at each of `vectors`."""
        floor, _ = band
        tally: Tally = {}
        for vector in vectors:
            factor = line[vector]
            for weight, count in self.tallies[margin - vector].items():
                if (product := weight * factor) >= floor:
                    tally[product] = tally.get(product, 0) + count
        return tally


class OneLine(Lines):
    """The commonest case, with one weight at each margin, which needs no inner loop."""

    def __init__(self, line: Line) -> None:
        self.line = line

    def extended(self, line: Line, vectors: list[Margin], margin: Margin, band: Band) -> Tally:
        floor, ceiling = band
        weights = map(self.line.__getitem__, map(sub, repeat(margin), vectors))
        tally: Tally = {}
        merged = 0
        for product in map(mul, weights, map(line.__getitem__, vectors)):
            if product >= floor:
                if ceiling and product > ceiling:
                    merged += product
                else:
                    tally[product] = tally.get(product, 0) + 1
        if merged:
            tally[merged] = 1
        return tally


class Half:
    """A tally made ready for searching."""

    __slots__ = ("masses", "masses_from", "tally", "weights")

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        self.weights = sorted(tally)
        self.masses = list(map(mul, self.weights, map(tally.__getitem__, self.weights)))
        # masses_from[i] is the total weight of the partial tables at weights[i] and above.
        self.masses_from = list(accumulate(reversed(self.masses), initial=0))[::-1]


def mass_above(one: Half, other: Half, cutoff: int) -> int:
    """The sum of a·b over the pairs of partial tables whose weights have a·b > cutoff."""
    if len(one.weights) > len(other.weights):
        one, other = other, one
    weights, masses_from = other.weights, other.masses_from
    total = start = 0
    i = len(one.weights)
    while i:
        i -= 1
        start = bisect_right(weights, cutoff // one.weights[i], start)
        if not (partners := masses_from[start]):
            break  # and lighter weights find no partner either
        total += one.masses[i] * partners
    return total


def pairs_at(one: Half, other: Half, product: int) -> int:
    """How many pairs of partial tables have weights with a·b = product."""
    if len(one.weights) > len(other.weights):
        one, other = other, one
    return sum(
        count * other.tally.get(product // weight, 0)
        for weight, count in one.tally.items()
        if not product % weight
    )
