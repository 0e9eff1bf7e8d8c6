"""Is a drawn table more probable than the observed one, under the null of `less`?

Within a design, P⁻ is proportional to the share Q of lattice paths that pass above and left of
(s1+½, s2+½); see `model.lattice`. Those paths have at most s1 steps in x among their first
s1+s2+1, so Q is a hypergeometric tail: the chance, given the margins, that the first cell of

    s1      s2 + 1
    f1 + 1  f2

is no larger than it is. It depends only on the unordered pairs {s1, f2} and {s2, f1}, and
exchanging the pairs gives 1 - Q. Of Q and 1 - Q, take the tail whose terms fall from the first.
Doubles bound it by a few terms, then by all that matter, and integers decide what is left. Where
the terms that matter are very many, geometric series in 192 bits bound runs of them first.
"""

import math
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactm.errors import TooLargeError
from exactm.inference.bounds import log_tail_bounds
from exactm.inference.significance import probability
from exactm.monte_carlo import logarithms
from exactm.monte_carlo.logarithms import PRECISE, ROUNDING, Doubles
from exactm.monte_carlo.simulation import Integers
from exactm.planning.limits import Cost, refuse_past_limits
from exactm.tables.table import Counts, Table, column_sums
from exactm.writing.rationals import nearest_double

_SCREEN_TERMS = 32
_LONGEST_RUN = 2**16
_LARGE_GROUP = 2 * 10**9
_tail_bounds = lru_cache(maxsize=64)(log_tail_bounds)


class OneSided:
    """Compares tables with the observed one: -1 if less probable, 0 if tied, 1 if more."""

    def __init__(self, observed: Counts, work_limit: float, memory_limit: float) -> None:
        self._observed, self._limits = observed, (work_limit, memory_limit)
        self._key = self.keys(np.array([observed]))
        flipped, tail = _falling_tails(self._key)
        low, high = (float(bound[0]) for bound in _close_bounds(tail))
        both = (low, high), (_log_complement(high, -1), _log_complement(low, 1))
        self._bounds = np.array(both[::-1] if flipped[0] else both)  # on log Q and log(1 - Q)
        self._flipped, self._tail = flipped[0], tail[0].tolist()
        smaller = min(column_sums(observed))
        self._finenesses = (4, 16, 64, 256, 1024) if smaller > _LARGE_GROUP else ()
        self.screen_seconds = 2e-6
        self.settle_seconds = 3e-4 + 5e-8 * math.sqrt(min(smaller, _LARGE_GROUP))
        self._long_series_seconds = 5e-8 * math.sqrt(smaller) if self._finenesses else 0.0
        self.further_seconds = 0.0
        """What the closest tables have cost so far, beyond `settle_seconds` each."""

    def screen(self, tables: Integers) -> Integers:
        """The comparisons that the first terms prove, and 0 for the others."""
        flipped, tails = _falling_tails(self.keys(tables))
        first_low, first_high = logarithms.log_ratio_bounds(*_first_terms(tails))
        low, high = _log_series_bounds(tails, _SCREEN_TERMS)
        return self._compare(flipped, first_low + low, first_high + high)

    def keys(self, tables: Integers) -> Integers:
        """The two unordered pairs: rows that are equal only for equally probable tables."""
        pairs: Integers = tables.reshape(-1, 4)[:, [[0, 3], [1, 2]]]
        return np.sort(pairs).reshape(-1, 4)

    def settle(self, table: Counts) -> int:
        """One comparison, whatever it takes."""
        key = self.keys(np.array([table]))
        if (key == self._key).all() or (_is_half(key) and _is_half(self._key)):
            return 0
        flipped, tail = _falling_tails(key)
        for fineness in self._finenesses:
            low, high = _tail_bounds(*tail[0].tolist(), fineness)
            observed_low, observed_high = _tail_bounds(*self._tail, fineness)
            if flipped[0] != self._flipped:  # the observed table's other tail is in doubles
                observed_low, observed_high = map(mpq, self._bounds[int(flipped[0])].tolist())
            if low > observed_high or high < observed_low:
                return 1 if (low > observed_high) != flipped[0] else -1
        self.further_seconds += self._long_series_seconds
        job = "comparing the draws that are closest to the observed table"
        refuse_past_limits(job, Cost(self.further_seconds), *self._limits)
        if order := self._compare(flipped, *_close_bounds(tail))[0]:
            return int(order)
        work, memory = self._limits
        try:
            drawn, observed = (
                probability(Table(counts), "less", work_limit=work, memory_limit=memory)
                for counts in (table, self._observed)
            )
        except TooLargeError as error:
            raise TooLargeError(
                "a drawn table is so close to the observed one that only integers can order them, "
                f"and {error} Another seed is unlikely to draw it."
            ) from None
        return int(gmpy2.cmp(drawn, observed))

    def _compare(self, flipped: NDArray[np.bool_], low: Doubles, high: Doubles) -> Integers:
        observed_low, observed_high = self._bounds[flipped.astype(int)].T
        order = (low > observed_high).astype(np.int64) - (high < observed_low)
        return np.asarray(np.where(flipped, -order, order))


def _is_half(key: Integers) -> bool:
    """Whether the pairs are equal, so that Q = 1 - Q."""
    return bool((key[:, :2] == key[:, 2:]).all())


def _falling_tails(keys: Integers) -> tuple[NDArray[np.bool_], Integers]:
    """Whether the tail is 1 - Q, and its cells a, d, b, c, of which a and d fall to its end."""
    a, d, b, c = keys.T + 1.0
    flipped = a * d > b * c
    return flipped, np.where(flipped[:, None], keys[:, [2, 3, 0, 1]], keys) + np.array([0, 0, 1, 1])


def _first_terms(tails: Integers) -> tuple[Integers, Integers]:
    """The factorials above and below the line in each tail's first term."""
    a, d, b, c = tails.T
    return np.stack([a + b, c + d, a + c, b + d], 1), np.stack([a, b, c, d, a + b + c + d], 1)


def _log_series_bounds(tails: Integers, most_terms: float) -> tuple[Doubles, Doubles]:
    """Bounds on the logarithm of each tail over its first term."""
    a, d, b, c = tails.T.astype(np.float64)[:, :, None]  # below 2^53, so exact
    term, total = np.ones(len(tails)), np.ones(len(tails))
    done, run = 0, _SCREEN_TERMS
    while True:
        k = np.arange(done, done + run, dtype=np.float64)
        ratios = np.maximum(a - k, 0) * np.maximum(d - k, 0) / ((b + 1 + k) * (c + 1 + k))
        terms = term[:, None] * ratios.cumprod(axis=1)
        term, total, last = terms[:, -1], total + terms.sum(axis=1), ratios[:, -1]
        # The ratios fall, so a geometric series bounds the rest. After a run they are below
        # 1 - 100 roundings, even for the largest counts.
        rest = term * last / (1 - last - 4 * ROUNDING)
        done, run = done + run, min(4 * run, _LONGEST_RUN)
        if done >= most_terms or (rest <= ROUNDING * total).all():
            break
    # A term adds 4 roundings to the product and at most 2 to the sum. The logarithm, which is
    # below 40, adds 10 of its own size. Underflow loses far less than one rounding.
    error = (8 * done + 512) * ROUNDING
    return logarithms.log(total) - error, logarithms.log(total + rest) + error


def _close_bounds(tail: Integers) -> tuple[Doubles, Doubles]:
    """Bounds on the logarithm of one tail, from all the terms that matter."""
    above, below = (counts[0].tolist() for counts in _first_terms(tail))
    first = nearest_double(logarithms.precise_log_ratio(above, below))
    low, high = _log_series_bounds(tail, math.inf)
    error = 8 * ROUNDING * (abs(first) + 1)
    return first - error + low, first + error + high


def _log_complement(logarithm: float, direction: int) -> float:
    """log(1 - exp(logarithm)), rounded up if `direction` is 1 and down if it is -1."""
    value = float(PRECISE.log(PRECISE.minus(PRECISE.expm1(min(logarithm, 0)))))
    return value + direction * 8 * ROUNDING * (abs(value) + 1)
