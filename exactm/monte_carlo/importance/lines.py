"""The last free cell of a weighted draw, placed at the edge of the tail.

With large counts, a table from the urn is far outside the tail or far inside it, and weighs next
to nothing. But along the line of its last free cell the probability is log-concave. So find where
the line enters the tail, and draw a distance from there that is geometric, as the probability
nearly is. Doubles find the edge, with a margin on the safe side; they never decide a draw.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from exactm.monte_carlo.densities import log_hypergeometric, log_less_chance
from exactm.monte_carlo.importance.urn import Draws
from exactm.monte_carlo.logarithms import ROUNDING, precise_log_ratio
from exactm.monte_carlo.simulation import Doubles, Integers
from exactm.tables.table import Counts, column_sums
from exactm.writing.rationals import nearest_double

Curve = Callable[[Integers], Doubles]
"""For each draw, a log-probability that falls with the distance along its line."""

_ROUGH, _FINE = 2, 32


class CompletedDraws(NamedTuple):
    """Whole tables for some of the draws."""

    which: Integers
    tables: Integers
    log_probability: Doubles
    """Less `log_scale`."""
    log_chance: Doubles
    """Of this place on the line."""


class TwoSidedLines:
    """The probability is exp(log_scale)·H. It falls both ways from a mode on each line."""

    def __init__(self, observed: Counts) -> None:
        total, free = sum(column_sums(observed)), len(observed) - 1
        self.log_scale = nearest_double(precise_log_ratio([total, free], [total + free]))
        level = float(log_hypergeometric(np.array(observed)[:, :, None])[0])
        self.error = _rounding(observed, level)
        self.level = level + 2 * self.error  # no table of the tail comes out above it

    def complete(self, drawn: Draws, generator: np.random.Generator) -> Iterator[CompletedDraws]:
        """One table from each end of a line that reaches the tail."""
        yield self._downward(drawn, generator, with_mode=True)
        rows_exchanged = Draws(drawn.tables, drawn.second, drawn.first)
        yield self._downward(rows_exchanged, generator, with_mode=False)

    def _downward(
        self, drawn: Draws, generator: np.random.Generator, with_mode: bool
    ) -> CompletedDraws:
        """The end at which row `first` has fewer counts than at the mode."""
        each = np.arange(len(drawn.first))
        rows = drawn.tables[drawn.first, :, each], drawn.tables[drawn.second, :, each]
        # The two rows have a and b counts in the earlier groups, and divide `size` in the last.
        a, b = (row[:, :-1].sum(axis=1) for row in rows)
        size = rows[0][:, -1] + rows[1][:, -1]
        # Both ends must round the mode alike, or a table would be in both or in neither.
        proportion = (a if with_mode else b) / np.maximum(a + b, 1.0)
        mode = np.minimum(((size + 1) * proportion).astype(np.int64), size)
        length = mode + 1 if with_mode else size - mode
        at_end = log_hypergeometric(_filled(drawn, np.zeros_like(size), size))
        reaches_tail = (length > 0) & (at_end <= self.level)
        which = np.flatnonzero(reaches_tail)
        a, b, size, length = a[which], b[which], size[which], length[which]

        def varying(k: Integers) -> Doubles:
            """The part of log H that changes along the line, k steps from its top."""
            x = length - 1 - k
            return log_hypergeometric(np.array([[a, x], [b, size - x]]))

        drawn = drawn.select(which)
        fixed = log_hypergeometric(_filled(drawn, length - 1, size)) - varying(
            np.zeros_like(length)
        )
        k, log_chance = _past_the_edge(varying, self.level - fixed, length, generator)
        tables = _filled(drawn, length - 1 - k, size)
        return CompletedDraws(which, tables, fixed + varying(k), log_chance)


class OneSidedLines:
    """For `less`, the probability is exp(log_scale)·Q. It falls as the second group succeeds."""

    def __init__(self, observed: Counts) -> None:
        n1, self._size = column_sums(observed)
        self.log_scale = math.log(2 / ((n1 + 1) * (self._size + 1)))
        level = float(log_less_chance(np.array(observed)[:, :, None], _FINE)[0])
        self.error = _rounding(observed, level) + 0.1 / _FINE**2
        self.level = level + 2 * self.error + 0.1 / _ROUGH**2

    def complete(self, drawn: Draws, generator: np.random.Generator) -> Iterator[CompletedDraws]:
        """One table from each line."""

        def filled(y: Integers) -> Integers:
            return np.stack([drawn.tables[:, 0], np.array([y, self._size - y])], axis=1)

        length = np.full(len(drawn.first), self._size + 1)
        y, log_chance = _past_the_edge(
            lambda y: log_less_chance(filled(y), _ROUGH), self.level, length, generator
        )
        tables = filled(y)
        yield CompletedDraws(np.arange(len(y)), tables, log_less_chance(tables, _FINE), log_chance)


def _rounding(observed: Counts, level: float) -> float:
    """A generous allowance for the error of a log-probability near `level`."""
    cells, total = len(observed) * len(observed[0]), sum(column_sums(observed))
    return 1e-8 * cells + 8 * ROUNDING * (abs(level) + math.sqrt(total * abs(level)))


def _filled(drawn: Draws, count: Integers, size: Integers) -> Integers:
    """Whole tables, whose last group has `count` in row `first` and the rest in row `second`."""
    tables, each = drawn.tables.copy(), np.arange(len(count))
    tables[drawn.first, -1, each], tables[drawn.second, -1, each] = count, size - count
    return tables


def _past_the_edge(
    curve: Curve, level: Doubles | float, length: Integers, generator: np.random.Generator
) -> tuple[Integers, Doubles]:
    """A place from where the curve reaches `level` to the line's end, and its log-probability."""
    edge = _first_below(curve, level, length - 1)
    top, room = curve(edge), length - 1 - edge

    def step(doublings: Integers) -> Integers:
        return np.asarray(np.minimum(1 << doublings, room))

    # Take the slope of a chord that drops by 1 or more. Beyond it the curve falls faster than the
    # geometric distribution, so no weight is large.
    most_doublings = np.frexp(room)[1].astype(np.int64)
    chord = step(_first_below(lambda j: curve(edge + step(j)), top - 1, most_doublings))
    rate = np.clip((top - curve(edge + chord)) / np.maximum(chord, 1), 0.01 / (room + 1), 5)
    # Draw k from the geometric distribution cut off at `room`, by inverting its running sum.
    mass = -np.expm1(-rate * (room + 1))
    k = np.minimum((-np.log1p(-mass * generator.random(len(edge))) / rate).astype(np.int64), room)
    return edge + k, np.log(-np.expm1(-rate) / mass) - rate * k


def _first_below(curve: Curve, level: Doubles | float, last: Integers) -> Integers:
    """The first place where the curve is at most `level`, or else `last`, by bisection."""
    low, high = np.zeros_like(last), last
    while (low < high).any():
        middle = (low + high) // 2
        below = curve(middle) <= level
        low = np.where(below, low, np.minimum(middle + 1, high))
        high = np.where(below, middle, high)
    return low
