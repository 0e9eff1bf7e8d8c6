"""Certain bounds on a p-value, which take next to no time for any table.

The tail holds the observed table and its ties, and none of the design's K tables in it is more
probable than the observed one's P. So ties·P <= p <= min(1, K·P).

All the arithmetic has 192 bits, and MPFR rounds each step correctly. No number passes 2^70 and no
sum has 2^17 terms, so rounding moves a logarithm by far less than `_SLACK`.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import chain

import gmpy2
from gmpy2 import mpfr, mpq

from exactm.tables.table import Counts, as_less, column_sums, columns
from exactm.writing.rationals import nearest_double

_BITS = 192
_SLACK = mpq(1, 2**80)
_FINENESS = 128


def log10_bounds(table: Counts, alternative: str = "two-sided") -> tuple[float, float]:
    """Two doubles between which the p-value's logarithm to base 10 certainly lies.

    >>> [round(bound, 3) for bound in log10_bounds(((2, 6), (7, 2)))]
    [-2.337, -0.683]
    """
    with gmpy2.context(precision=_BITS):
        if alternative == "two-sided":
            low, high = _two_sided(table)
        else:
            low, high = _one_sided(as_less(table, alternative))
        low, high = mpq(low / gmpy2.log(10)) - _SLACK, mpq(high / gmpy2.log(10)) + _SLACK
    return _outward(low, -math.inf), min(_outward(high, math.inf), 0.0)


def bounds_in_words(table: Counts, alternative: str = "two-sided") -> str:
    """A sentence for the refusal of a table that is too large.

    >>> bounds_in_words(((300, 100), (100, 300)))
    'The p-value is certainly between 6.6e-50 and 5.4e-45.'
    """
    low, high = range_texts(log10_bounds(table, alternative), 2)
    return f"The p-value is certainly between {low} and {high}."


def range_texts(log10s: tuple[float, float], digits: int) -> tuple[str, str]:
    """The ends of a range of probabilities, from their logarithms, rounded outward."""
    low = power_of_ten(log10s[0], digits, math.floor)
    high = power_of_ten(log10s[1], digits, math.ceil)
    return positional(low), positional(high)


def power_of_ten(log10: float, digits: int, rounding: Callable[[mpq], int]) -> str:
    """10^log10 in scientific notation, however small it is.

    >>> power_of_ten(-1000.5, 3, math.ceil)
    '3.17e-1001'
    """
    exponent = math.floor(log10)
    with gmpy2.context(precision=_BITS):
        figures = str(rounding(mpq(gmpy2.exp10(mpfr(log10) - exponent)) * 10 ** (digits - 1)))
    exponent += len(figures) - digits
    significand = f"{figures[0]}.{figures[1:digits]}" if digits > 1 else figures[0]
    return f"{significand}e{exponent:+03d}"


def positional(text: str) -> str:
    """A probability in scientific notation, written out from 0.0001 up.

    >>> positional("5.0e-02"), positional("1.0e+00"), positional("5.0e-20")
    ('0.050', '1', '5.0e-20')
    """
    significand, _, exponent = text.partition("e")
    if (zeros := -1 - int(exponent)) > 3:
        return text
    return "1" if zeros < 0 else f"0.{'0' * zeros}{significand.replace('.', '')}"


def log_tail_bounds(a: int, d: int, b: int, c: int, fineness: int) -> tuple[mpq, mpq]:
    """Bounds on log Pr(first cell <= a), given the margins of the table `a b; c d`.

    The terms must fall from the first. So do their ratios, and hence a run of terms lies between
    two geometric series. The bounds are apart by about 1/fineness at most, and the time taken is
    proportional to `fineness`, whatever the counts.
    """
    end = min(a, d)
    with gmpy2.context(precision=_BITS):

        def ratio(k: int) -> mpfr:
            if k >= end:
                return mpfr(0)
            return mpfr((a - k) * (d - k)) / ((b + 1 + k) * (c + 1 + k))

        deviation = sum(1 / mpfr(cell + 1) for cell in (a, b, c, d)) ** -0.5
        run = max(int(1 / (1 - ratio(0) + 1 / deviation) / fineness), 1)
        low = high = mpfr(0)
        low_term = high_term = mpfr(1)
        done, first = 0, ratio(0)
        negligible = 2**-64 if run == 1 else fineness**-2  # runs of one term lose nothing
        while (rest := high_term / (1 - first)) > negligible * low:
            done += run
            following = ratio(done)
            last = first if run == 1 else following  # at most the run's last ratio
            low_fall, high_fall = last**run, first**run
            low += low_term * (1 - low_fall) / (1 - last)
            high += high_term * (1 - high_fall) / (1 - first)
            low_term, high_term, first = low_term * low_fall, high_term * high_fall, following
        start = _log_factorials([a + b, c + d, a + c, b + d])
        start -= _log_factorials([a, b, c, d, a + b + c + d])
        return mpq(start + gmpy2.log(low)) - _SLACK, mpq(start + gmpy2.log(high + rest)) + _SLACK


def _two_sided(table: Counts) -> tuple[mpfr, mpfr]:
    sizes, free = column_sums(table), len(table) - 1
    probability = _log_factorials([free, *sizes, *map(sum, table)])
    probability -= _log_factorials([sum(sizes) + free, *chain(*table)])
    tables = _log_factorials(size + free for size in sizes)
    tables -= _log_factorials([*sizes, *[free] * len(sizes)])
    # Permuting the outcomes, or groups of one size, gives ties. The first leaves the sorted counts
    # of each group alone, so each order of those gives other tables than any order of the rows.
    ties = _log_orders(table) + _log_orders(tuple(sorted(group)) for group in columns(table))
    ties -= _log_orders(sizes)
    return probability + ties, probability + tables


def _one_sided(table: Counts) -> tuple[mpfr, mpfr]:
    """For `less`, K·P is twice a hypergeometric tail. Sum it, or its complement if that falls."""
    (s1, s2), (f1, f2) = table
    if (s1 + 1) * (f2 + 1) <= (s2 + 1) * (f1 + 1):
        low, high = log_tail_bounds(s1, f2, s2 + 1, f1 + 1, _FINENESS)
    else:
        complement = log_tail_bounds(s2, f1, s1 + 1, f2 + 1, _FINENESS)
        high, low = (gmpy2.log(-gmpy2.expm1(bound)) for bound in complement)
    has_a_mirror_image = s1 + f1 == s2 + f2 and s1 != f2  # with groups and outcomes both swapped
    ties = 2 if has_a_mirror_image else 1
    return low + gmpy2.log(mpq(2 * ties, (s1 + f1 + 1) * (s2 + f2 + 1))), high + gmpy2.log(2)


def _log_factorials(counts: Iterable[int]) -> mpfr:
    return sum(times * gmpy2.lngamma(mpfr(count + 1)) for count, times in Counter(counts).items())


def _log_orders(items: Iterable[Hashable]) -> mpfr:
    """The logarithm of the number of distinct orders of `items`."""
    repeats = Counter(items)
    return _log_factorials([repeats.total()]) - _log_factorials(repeats.values())


def _outward(value: mpq, direction: float) -> float:
    return math.nextafter(nearest_double(value), direction)
