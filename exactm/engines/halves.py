"""The weights of part of a table, listed by the part's margin, and how two lists are joined."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import mul

Vector = tuple[int, ...]

Margin = int
"""A vector packed into one integer, so that margins add, subtract and hash at once."""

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


def extend(
    tallies: dict[Margin, Tally], line: Iterable[tuple[Margin, int]], margin: Margin, floor: int = 0
) -> Tally:
    """The tally at `margin` once one more line is added, without the weights below `floor`."""
    extended: Tally = {}
    count_of, tally_at = extended.get, tallies.get
    for vector, factor in line:
        if tally := tally_at(margin - vector):
            for weight, count in tally.items():
                weight *= factor
                if weight >= floor:
                    extended[weight] = count_of(weight, 0) + count
    return extended


class Half:
    """A tally made ready for searching."""

    __slots__ = ("descending", "masses_from", "tally", "weights")

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        self.weights = sorted(tally)
        heaviest_first = self.weights[::-1]
        masses = list(map(mul, heaviest_first, map(tally.__getitem__, heaviest_first)))
        self.descending = list(zip(heaviest_first, masses, strict=True))
        # masses_from[i] is the total weight of the partial tables at weights[i] and above.
        self.masses_from = list(accumulate(masses, initial=0))[::-1]


def mass_above(one: Half, other: Half, cutoff: int) -> int:
    """The sum of a·b over the pairs of partial tables whose weights have a·b > cutoff."""
    if len(one.weights) > len(other.weights):
        one, other = other, one
    weights, masses_from = other.weights, other.masses_from
    if one.weights[0] * weights[0] > cutoff:
        return one.masses_from[0] * masses_from[0]
    total = start = 0
    for weight, mass in one.descending:
        start = bisect_right(weights, cutoff // weight, start)
        if not (partners := masses_from[start]):
            break  # and lighter weights find no partner either
        total += mass * partners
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
