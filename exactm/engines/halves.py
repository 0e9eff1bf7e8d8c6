"""The weights of part of a table, listed by the part's margin, and how two lists are joined."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, repeat, starmap
from operator import itemgetter, mul, sub

Vector = tuple[int, ...]

Margin = int
"""A vector packed into one integer, so that margins add, subtract and hash at once."""

Line = dict[Margin, int]
"""The values that a row or a column can take, each with its multinomial."""

Tally = dict[int, int]
"""How many partial tables have each weight."""


def pack(vector: Sequence[int], total: int) -> Margin:
    """Digits in a base so wide that a difference with a negative entry matches no margin."""
    margin = 0
    for entry in vector:
        margin = margin * (2 * total + 1) + entry
    return margin


def unpack(margin: Margin, total: int, length: int) -> Vector:
    """The inverse of `pack`."""
    entries = [0] * length
    for i in reversed(range(length)):
        margin, entries[i] = divmod(margin, 2 * total + 1)
    return tuple(entries)


def extend(tallies: dict[Margin, Tally], line: Line, margin: Margin, floor: int = 0) -> Tally:
    """The tally at `margin` once one more line is added, without the weights below `floor`."""
    pairs: Iterable[tuple[int | None, Tally | None]]
    if len(line) <= len(tallies):  # go through the shorter, and look up the other
        pairs = zip(line.values(), map(tallies.get, map(sub, repeat(margin), line)), strict=True)
    else:
        pairs = zip(map(line.get, map(sub, repeat(margin), tallies)), tallies.values(), strict=True)
    extended: Tally = {}
    for factor, tally in pairs:
        if tally and factor:
            for weight in tally:
                if (product := weight * factor) >= floor:
                    extended[product] = extended.get(product, 0) + tally[weight]
    return extended


class Half:
    """A tally made ready for searching."""

    __slots__ = ("masses", "masses_from", "tally", "weights")

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        ascending = sorted(tally.items(), key=itemgetter(0))
        self.weights = list(map(itemgetter(0), ascending))
        # masses_from[i] is the total weight of the partial tables at weights[i] and above.
        self.masses = list(starmap(mul, ascending))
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
