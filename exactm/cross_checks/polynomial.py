"""A 2×2 table with one small group and one that is too large for the modular sum.

It shares no code with the engines, and takes from them only what a weight is. Fix the small group's
successes x. Along that line, a table's weight is a polynomial in the huge group's successes y. So
its first few values settle the sum of any stretch, by Newton's forward differences. The weight
falls on both sides of one top, which may be an end of the line, so bisection finds the stretch that
is heavier than the observed table.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from gmpy2 import comb, mpq, mpz

from exactm.progress import Progress, ignore_progress

WeightAlong = Callable[[int], mpz]
"""The weights of one line, by y."""


def answer(
    table: Sequence[Sequence[int]], alternative: str, progress: Progress = ignore_progress
) -> tuple[mpq, mpq, int]:
    """The probability, the p-value and the ties of a table with no empty group.

    >>> answer([[1, 0], [0, 1]], "two-sided")
    (mpq(1,6), mpq(1,3), 2)
    """
    (s1, s2), (f1, f2) = table
    if alternative == "greater":
        return answer([[s2, s1], [f2, f1]], "less", progress)
    n1, n2 = s1 + f1, s2 + f2
    if n1 > n2:  # swapping both the groups and the outcomes changes neither test
        return answer([[f2, f1], [s2, s1]], alternative, progress)

    weight = {"two-sided": _two_sided_weight, "less": _less_weight}[alternative]
    observed = weight(n1, n2, s1, s2)
    everything = heavier = ties = 0
    for x in range(n1 + 1):
        progress(x / (n1 + 1))
        line = partial(weight, n1, n2, x)
        sum_before = _running_sum(line, points=min(n1 + 2, n2 + 1))  # its degree is n1+1 at most
        start, end = _heavier_stretch(line, observed, n2)
        everything += sum_before(n2 + 1)
        heavier += sum_before(end) - sum_before(start)
        # A tie is next to the stretch. With no stretch it is at the top, which can be two wide.
        beside = {start - 1, end} if start < end else {end, end + 1}
        ties += sum(line(y) == observed for y in beside if 0 <= y <= n2)
    return mpq(observed, everything), 1 - mpq(heavier, everything), ties


def _two_sided_weight(n1: int, n2: int, x: int, y: int) -> mpz:
    return comb(x + y, x) * comb(n1 + n2 - x - y, n1 - x)


def _less_weight(n1: int, n2: int, x: int, y: int) -> mpz:
    return sum(comb(k + y, k) * comb(n1 + n2 + 1 - k - y, n1 + 1 - k) for k in range(x + 1))


def _running_sum(line: WeightAlong, points: int) -> Callable[[int], mpz]:
    """The function that gives line(0) + … + line(end - 1)."""
    values, differences = [line(y) for y in range(points)], []
    while values:
        differences.append(values[0])
        values = [b - a for a, b in pairwise(values)]
    return lambda end: sum(each * comb(end, k + 1) for k, each in enumerate(differences))


def _heavier_stretch(line: WeightAlong, observed: mpz, last: int) -> tuple[int, int]:
    """Its first y, and the first y after it. If there is no stretch, both are the line's top."""
    top = _first(lambda y: line(y + 1) <= line(y), 0, last)
    start = _first(lambda y: line(y) > observed, 0, top)
    end = _first(lambda y: line(y) <= observed, top, last + 1)
    return start, end


def _first(holds: Callable[[int], bool], low: int, high: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if holds(middle):
            high = middle
        else:
            low = middle + 1
    return low
