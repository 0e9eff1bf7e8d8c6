"""Logarithms with proved error bounds.

NumPy promises no accuracy for its logarithm, so the doubles here come from +, -, × and / alone,
each of which is off by a factor of at most 1 ± ROUNDING. MPFR rounds its functions correctly.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import factorial

import gmpy2
import numpy as np
from gmpy2 import mpq

from exactm.monte_carlo.simulation import Doubles, Integers
from exactm.writing.rationals import natural_log

ROUNDING = 2.0**-53
PRECISE = gmpy2.context(precision=192)
PRECISE_ERROR = mpq(1, 2**100)

_LOG_2 = natural_log(mpq(2))
_HALF_LOG_2_PI = natural_log(2 * mpq(PRECISE.const_pi())) / 2
_SMALL = np.array([natural_log(mpq(factorial(n))) for n in range(64)])


def log(x: Doubles) -> Doubles:
    """The logarithm of positive doubles, with a relative error of at most 10 roundings."""
    # x = m·2^e with m near 1, and log m = 2(z + z³/3 + …) with z = (m-1)/(m+1), |z| < 0.172.
    # z has 2 roundings, the series under 2 with its remainder, and their product 1; e·log 2 has
    # 2. Where the parts cancel, the sum is at least |log m| and half of |e·log 2|: 5 + 4 + 1.
    m, e = np.frexp(x)
    below_root_half = m < 0.7071
    m, e = np.where(below_root_half, 2 * m, m), np.where(below_root_half, e - 1, e)
    z = (m - 1) / (m + 1)
    square, series = z * z, np.zeros_like(z)
    for odd in range(21, 0, -2):
        series = series * square + 1 / odd
    return np.asarray(e * _LOG_2 + 2 * z * series)


def log_factorial(counts: Integers) -> Doubles:
    """log n!, with a relative error of at most 32 roundings."""
    # From 64 on, Stirling's series is off by less than its next term, 1/(1680 n^7): under 0.01
    # roundings. Its first term has at most 14 and is under 1.31 log n!, and the others add 4.
    n = np.maximum(counts, len(_SMALL)).astype(np.float64)
    correction = (1 / 12 - (1 / 360 - 1 / (1260 * n * n)) / (n * n)) / n
    stirling = (n + 0.5) * log(n) - n + (_HALF_LOG_2_PI + correction)
    return np.where(counts < len(_SMALL), _SMALL.take(counts, mode="clip"), stirling)


def log_ratio_bounds(above: Integers, below: Integers) -> tuple[Doubles, Doubles]:
    """For each row, bounds on log(∏ above! / ∏ below!)."""
    top, bottom = log_factorial(above).sum(axis=1), log_factorial(below).sum(axis=1)
    # Each sum adds a rounding a term. Twice the bound covers the roundings of these two lines,
    # and of one more addition by the caller.
    error = 2 * (32 + above.shape[1] + below.shape[1]) * ROUNDING * (top + bottom)
    return top - bottom - error, top - bottom + error


def precise_log_ratio(above: Iterable[int], below: Iterable[int]) -> mpq:
    """log(∏ above! / ∏ below!), to within PRECISE_ERROR."""
    # There are fewer than 2^16 terms, each below 2^69 and so off by less than 2^(69-192).
    return sum(map(_precise, above), mpq(0)) - sum(map(_precise, below))


@lru_cache(maxsize=2**16)
def _precise(count: int) -> mpq:
    return mpq(PRECISE.lngamma(count + 1))
