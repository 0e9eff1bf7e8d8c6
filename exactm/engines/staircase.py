"""One-sided 2×2 in O(N) integer steps: walk the staircase.

P⁻ is proportional to an integer u(x, y) that rises strictly in x and falls strictly in y. So the
tail is the start of each line of fixed y, a longer start on each next line, and the sum of u over
such a start has a closed form in u and its last increment w. No float takes part.
"""

from gmpy2 import divexact, mpq, mpz

from exactm.engines.tail import Tail
from exactm.limits import Cost, Progress, binomial_seconds, gcd_seconds, ignore_progress
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.model.lattice import (
    drop_ratio,
    line_sum_coefficients,
    line_sum_divisor,
    one_sided_denominator,
    paths_stepping_up,
    stepping_up_ratio_in_x,
    stepping_up_ratio_in_y,
)
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums


def less(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """The tail of a 2×2 table under the null θ1 > θ2."""
    n1, n2 = column_sums(table)
    observed, divisor = _u(table), line_sum_divisor(n2)
    total = ties = x = 0
    u = w = paths_stepping_up(0, 0, n1, n2)
    for y in range(n2 + 1):
        # Go to the line's first cell outside the tail. At x = n1+1, u counts every path: outside.
        while u <= observed:
            ties += u == observed
            top, bottom = stepping_up_ratio_in_x(x, y, n1, n2)
            w = divexact(w * top, bottom)
            u += w
            x += 1
        a, b = line_sum_coefficients(x, y, n1, n2)
        total += (a - divisor) * u + b * w  # the line up to x, less the cell at x
        if y < n2:
            top, bottom = stepping_up_ratio_in_y(x, y, n1, n2)
            w = divexact(w * top, bottom)
            top, bottom = drop_ratio(x, y + 1, n1, n2)
            u -= divexact(w * top, bottom)
        if y % 256 == 0:
            progress(y / (n2 + 1))
    unit = mpq(ONE_SIDED_NORMALISER, one_sided_denominator(n1, n2))
    return Tail(observed * unit, divexact(total, divisor) * unit, ties)


def probability(table: Counts) -> mpq:
    """The table's probability under the same null."""
    return mpq(ONE_SIDED_NORMALISER * _u(table), one_sided_denominator(*column_sums(table)))


def _u(table: Counts) -> mpz:
    (successes, y), (n1, n2) = table[0], column_sums(table)
    u = w = paths_stepping_up(0, y, n1, n2)
    for x in range(successes):
        top, bottom = stepping_up_ratio_in_x(x, y, n1, n2)
        w = divexact(w * top, bottom)
        u += w
    return u


def cost(design: Design, steps: int) -> Cost:
    """Each step multiplies and divides a number of the design's size by a small one."""
    seconds = steps * (5e-7 + 6e-11 * design.bits) + 4 * gcd_seconds(design.bits)
    seconds += 3 * binomial_seconds(design.total, design.sizes[0])
    return Cost(seconds, design.bits * 4e-9)
