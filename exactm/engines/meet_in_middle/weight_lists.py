"""For each margin, the sorted list of the weights of the partial tables that have that margin."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from exactm.engines.meet_in_middle.logarithms import Array, FixedPointLogs

CHUNK = 2**17  # about so many entries are handled at once


class Ways(NamedTuple):
    """Ways to reach a margin: each joins one more line to a list of the lines before it."""

    margin: Array
    """The number of the margin that is reached."""
    rest: Array
    """The number of the margin of the lines before."""
    line: Array
    """The number of the new line."""

    def where(self, chosen: Array) -> "Ways":
        """Some of the ways."""
        return Ways(self.margin[chosen], self.rest[chosen], self.line[chosen])


class WeightLists:
    """The lists of some numbered margins, end to end, each with its heaviest entry first.

    Attributes
    ----------
    weights, logs, counts : array
        For each entry: its exact weight, its logarithm, and how many partial tables have it.
        Weights and counts are int64 only where `Halves` has shown that every one fits.
    keys : array
        For each entry, its margin and its logarithm in one number. They rise throughout.
    starts : array
        The list of margin k is the entries from starts[k] up to starts[k+1]. It may be empty.
    heaviest : array
        For each margin, the logarithm of its first entry.
    longest : int
        The length of the longest list.
    """

    def __init__(
        self, scale: FixedPointLogs, margins: int, keys: Array, weights: Array, counts: Array
    ) -> None:
        """The entries must come in the order of their keys."""
        self.scale = scale
        self.keys, self.weights, self.counts = _merged(keys, weights, counts, scale.error)
        origins = scale.keys(np.arange(margins + 1))
        self.starts = np.searchsorted(self.keys, origins - scale.span // 2)
        lengths = np.diff(self.starts)
        self.longest = int(lengths.max(initial=0))
        self.logs = np.repeat(origins[:-1], lengths) - self.keys
        self.filled = lengths > 0
        self.heaviest = -scale.unreachable(margins)  # an empty list reaches no floor
        self.heaviest[self.filled] = self.logs[self.starts[:-1][self.filled]]

    def ends(self, margins: Array, floors: Array) -> Array:
        """For each margin, where its entries with a logarithm of at least the floor end."""
        # Clipping passes no logarithm, and keeps the search inside the margin's own list.
        quarter = self.scale.span // 4
        floors = np.minimum(np.maximum(floors, -quarter), quarter)
        return np.searchsorted(self.keys, self.scale.keys(margins, floors), "right")

    @cached_property
    def common_count(self) -> int:
        """A divisor of every count, often the 2 of two lines that may be swapped."""
        return 2 if np.all(self.counts & 1 == 0) else 1

    @cached_property
    def masses(self) -> Array:
        """Each entry's weight times its count, over `common_count`, which saves most products."""
        times = self.counts // self.common_count
        weights, several = self.weights.astype(object, copy=False), times > 1
        if not several.any():
            return weights
        return np.multiply(weights, times, out=weights.copy(), where=several)

    def mass_before(self, margins: Array, ends: Array) -> Array:
        """For each margin, the sum of the `masses` of its entries before `end`."""
        return self._running_sums[ends + margins]

    @cached_property
    def _running_sums(self) -> Array:
        """Each list's running sums start with a 0, so those of margin k lie k places further on."""
        sums = np.zeros(len(self.keys) + len(self.heaviest), object)
        for k, (start, end) in enumerate(pairwise(self.starts.tolist())):
            if start < end:
                np.add.accumulate(self.masses[start:end], out=sums[start + k + 1 : end + k + 1])
        return sums


def _merged(keys: Array, weights: Array, counts: Array, error: int) -> tuple[Array, Array, Array]:
    """Neighbours of one margin and one weight become one entry. Missing a pair only costs time.

    The entry keeps the first one's logarithm, which is one of that weight, so no error grows.
    """
    close = np.flatnonzero(np.diff(keys) <= error)
    repeats = close[weights[close] == weights[close + 1]] + 1
    if len(repeats) <= len(keys) // 128:  # too few to be worth a copy of the arrays
        return keys, weights, counts
    firsts = np.delete(np.arange(len(keys)), repeats)
    return keys[firsts], weights[firsts], np.add.reduceat(counts, firsts)


def extended(rest: WeightLists, lines: WeightLists, ways: Ways, floors: Array) -> WeightLists:
    """The lists of some lines and one more, without the weights below their margins' floors.

    A line is its own margin, so each list of `lines` has one entry at most.
    """
    needs = floors[ways.margin] - lines.heaviest[ways.line]
    ways, copies = _distinct(ways.where(np.flatnonzero(rest.heaviest[ways.rest] >= needs)))

    # Each way takes the start of a list of the rest, down to the weight that it needs.
    line_logs, line_entries = lines.heaviest[ways.line], lines.starts[ways.line]
    ends = rest.ends(ways.rest, floors[ways.margin] - line_logs)
    line_keys = rest.scale.keys(ways.margin, line_logs)
    pieces = []
    for way, entry in ranges_in_chunks(rest.starts[ways.rest], ends):
        keys = line_keys[way] - rest.logs[entry]
        order = np.argsort(keys)
        way, entry = way[order], entry[order]
        weights = rest.weights[entry] * lines.weights[line_entries[way]]
        counts = rest.counts[entry] * copies[way]
        pieces.append(WeightLists(rest.scale, len(floors), keys[order], weights, counts))
    return _united(pieces)


def two_lines(lines: WeightLists, ways: Ways, copies: Array, floors: Array) -> WeightLists:
    """The same where the rest is one line of the same kind, so that a way is one entry."""
    logs = lines.heaviest[ways.rest] + lines.heaviest[ways.line]
    heavy_enough = np.flatnonzero(logs >= floors[ways.margin])
    ways = ways.where(heavy_enough)
    keys = lines.scale.keys(ways.margin, logs[heavy_enough])
    weights = lines.weights[lines.starts[ways.rest]] * lines.weights[lines.starts[ways.line]]
    counts = copies[heavy_enough].astype(lines.counts.dtype)
    order = np.argsort(keys)
    return WeightLists(lines.scale, len(floors), keys[order], weights[order], counts[order])


def _distinct(ways: Ways) -> tuple[Ways, Array]:
    """Symmetric margins share a number, so a way may stand many times. Each once, and how often."""
    ways = ways.where(np.lexsort(ways[::-1]))
    differs_from_previous = np.diff(np.array(ways), prepend=-1).any(0)
    firsts = np.flatnonzero(differs_from_previous)
    return ways.where(firsts), np.diff(firsts, append=len(ways.margin))


def _united(pieces: list[WeightLists]) -> WeightLists:
    """Lists of the same margins, as one."""
    if len(pieces) == 1:
        return pieces[0]
    keys = np.concatenate([piece.keys for piece in pieces])
    weights = np.concatenate([piece.weights for piece in pieces])
    counts = np.concatenate([piece.counts for piece in pieces])
    order = np.argsort(keys, kind="stable")
    scale, margins = pieces[0].scale, len(pieces[0].heaviest)
    return WeightLists(scale, margins, keys[order], weights[order], counts[order])


def ranges(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Each member of each range(start, end), and before it the number of its range.

    This is how two nested loops are written with arrays.

    >>> [each.tolist() for each in ranges(np.array([5, 0, 2]), np.array([7, 0, 3]))]
    [[0, 0, 2], [5, 6, 2]]
    """
    lengths = ends - starts
    numbers = np.repeat(np.arange(len(lengths)), lengths)
    shifts = ends - np.cumsum(lengths)  # from a member's place in the result to its value
    return numbers, np.arange(len(numbers)) + shifts[numbers]


def ranges_in_chunks(starts: Array, ends: Array) -> Iterator[tuple[Array, Array]]:
    """`ranges`, in one piece or more, each of whole ranges and about `CHUNK` members."""
    chunk_of_range = np.cumsum(ends - starts, dtype=np.int64) // CHUNK
    breaks = np.flatnonzero(np.diff(chunk_of_range)) + 1
    for first, last in pairwise([0, *breaks.tolist(), len(starts)]):
        numbers, members = ranges(starts[first:last], ends[first:last])
        yield numbers + first, members
