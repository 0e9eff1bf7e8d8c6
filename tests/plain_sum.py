"""The m-test of a 2×2 table with one small group and one huge one, in the standard library.

It shares no code and no closed form with exactm. Fix the small group's successes. Along that line
a table's weight is a polynomial in the huge group's successes, so its first few values settle the
sum of any stretch, by Newton's forward differences. The weight rises and then falls along the line,
so bisection finds the stretch that is heavier than the observed table.
"""

from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import comb


def answer(table, alternative="two-sided"):
    """The probability, the p-value and the ties."""
    (s1, s2), (f1, f2) = table
    if alternative == "greater":
        return answer([[s2, s1], [f2, f1]], "less")
    n1, n2 = s1 + f1, s2 + f2
    if n1 > n2:  # swapping both the groups and the outcomes changes neither test
        return answer([[f2, f1], [s2, s1]], alternative)

    weight = partial(_two_sided_weight if alternative == "two-sided" else _less_weight, n1, n2)
    observed = weight(s1, s2)
    everything = tail = ties = 0
    for x in range(n1 + 1):
        line = partial(weight, x)
        before = _running_sum(line, min(n1 + 2, n2 + 1))
        start, end = _heavier(line, observed, n2)
        everything += before(n2 + 1)
        tail += before(n2 + 1) - (before(end) - before(start))
        # The line is strictly monotone but for its top, which can be two tables wide.
        beside = {start - 1, end, end + 1} if start == end else {start - 1, end}
        ties += sum(line(y) == observed for y in beside if 0 <= y <= n2)
    return Fraction(observed, everything), Fraction(tail, everything), ties


def _two_sided_weight(n1, n2, x, y):
    return comb(x + y, x) * comb(n1 + n2 - x - y, n1 - x)


def _less_weight(n1, n2, x, y):
    return sum(comb(k + y, k) * comb(n1 + n2 + 1 - k - y, n1 + 1 - k) for k in range(x + 1))


def _running_sum(line, points):
    """The function that gives line(0) + … + line(end - 1)."""
    values, differences = [line(y) for y in range(points)], []
    while values:
        differences.append(values[0])
        values = [b - a for a, b in pairwise(values)]
    return lambda end: sum(each * comb(end, k + 1) for k, each in enumerate(differences))


def _heavier(line, observed, last):
    """The start and the end of the stretch above `observed`. If there is none, both are the top."""
    top = _first(lambda y: line(y + 1) <= line(y), 0, last)
    start = _first(lambda y: line(y) > observed, 0, top)
    return start, _first(lambda y: line(y) <= observed, top, last + 1)


def _first(holds, low, high):
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low
