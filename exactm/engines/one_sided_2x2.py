"""One-sided 2×2 in O(N) integer steps: walk the staircase.

P⁻ is proportional to an integer u(x, y) that rises strictly in x and falls strictly in y. So the
tail is the start of each line of fixed y, a longer start on each next line, and the sum of u over
such a start has a closed form in u and its last increment w.

Where u and w are long, the walk leaps. Their leading bits, rounded down and up, show the way for
as long as the two roundings agree, and binary splitting then takes all those steps at once. No
float takes part.
"""

from itertools import islice

from gmpy2 import divexact, mpq, mpz

from exactm.engines.binary_splitting import Step, run_length, summed
from exactm.engines.tail import Tail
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
from exactm.progress import Progress, ignore_progress
from exactm.tables.table import Counts, column_sums

LEAP_BITS = 24_000  # shorter numbers are quicker step by step
GUIDE_BITS = 240
_STEPS_PER_REPORT = 1024


def less(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """The tail of a 2×2 table under the null θ1 > θ2."""
    walk = _Walk(table)
    n1, n2, run = walk.n1, walk.n2, _run_length(table)
    while walk.x <= n1 and walk.y <= n2:
        progress((walk.x + walk.y) / (n1 + n2 + 1))
        if run:
            walk.leap(run)
        walk.step(1 if run else _STEPS_PER_REPORT)
    # At x = n1+1, u is the same on every line that is left, and w drops out of a line's sum.
    lines = (line_sum_coefficients(walk.x, y, n1, n2)[0] for y in range(walk.y, n2 + 1))
    total = walk.total + sum(a - walk.divisor for a in lines) * walk.u
    unit = mpq(ONE_SIDED_NORMALISER, one_sided_denominator(n1, n2))
    return Tail(walk.observed * unit, divexact(total, walk.divisor) * unit, walk.ties)


class _Walk:
    """From (0, 0): right from a cell in the tail, and up from a line's first cell outside it."""

    def __init__(self, table: Counts) -> None:
        self.n1, self.n2 = column_sums(table)
        self.observed, self.divisor = _u(table), line_sum_divisor(self.n2)
        self.diagonal_ties = all(left == right for left, right in table)
        self.x = self.y = self.ties = self.total = 0
        self.u = self.w = paths_stepping_up(0, 0, self.n1, self.n2)

    def step(self, most: int) -> None:
        """Go on, one cell at a time."""
        x, y, u, w, n1, n2 = self.x, self.y, self.u, self.w, self.n1, self.n2
        last = x + y + most
        while x <= n1 and y <= n2 and x + y < last:
            if u <= self.observed:
                self.ties += u == self.observed
                top, bottom = stepping_up_ratio_in_x(x, y, n1, n2)
                w = divexact(w * top, bottom)
                u += w
                x += 1
            else:
                a, b = line_sum_coefficients(x, y, n1, n2)
                self.total += (a - self.divisor) * u + b * w  # the line up to x, less that cell
                if y < n2:
                    top, bottom = stepping_up_ratio_in_y(x, y, n1, n2)
                    w = divexact(w * top, bottom)
                    top, bottom = drop_ratio(x, y + 1, n1, n2)
                    u -= divexact(w * top, bottom)
                y += 1
        self.x, self.y, self.u, self.w = x, y, u, w

    def leap(self, most: int) -> None:
        """Go on for as long as the leading bits are sure of the way."""
        x, y, n1, n2, gap = self.x, self.y, self.n1, self.n2, self.u - self.observed
        # In units of 2^shift, low <= u - observed <= high and light <= w <= heavy.
        shift = max(gap.bit_length(), self.w.bit_length(), GUIDE_BITS) - GUIDE_BITS
        low, light = int(gap >> shift), int(self.w >> shift)
        high, heavy = low + 1, light + 1
        # The lines' multiples of u are summed by parts: all of them times the last u, less each
        # change in u times those that came before it.
        multiples, last = 0, x + y + most
        steps: list[Step] = []
        while x <= n1 and x + y < last:
            if (tie := x == y and self.diagonal_ties) or high < 0:
                self.ties += tie
                top, bottom = stepping_up_ratio_in_x(x, y, n1, n2)
                steps.append((top, bottom, top, -multiples * top))
                light, heavy = light * top // bottom, heavy * top // bottom + 1
                low, high = low + light, high + heavy
                x += 1
            elif low > 0 and y < n2:
                a, b = line_sum_coefficients(x, y, n1, n2)
                multiples += a - self.divisor
                top, bottom = stepping_up_ratio_in_y(x, y, n1, n2)
                over, under = drop_ratio(x, y + 1, n1, n2)
                drop = top // under * over  # u falls by w·drop/bottom
                steps.append((top, bottom, -drop, multiples * drop + b * bottom))
                low, high = low - heavy * drop // bottom - 1, high - light * drop // bottom
                light, heavy = light * top // bottom, heavy * top // bottom + 1
                y += 1
            else:
                break
        if steps:
            self.w, change, rest = summed(self.w, steps)
            self.x, self.y, self.u = x, y, self.u + change
            self.total += multiples * self.u + rest


def probability(table: Counts) -> mpq:
    """The table's probability under the same null."""
    return mpq(ONE_SIDED_NORMALISER * _u(table), one_sided_denominator(*column_sums(table)))


def _u(table: Counts) -> mpz:
    (successes, y), (n1, n2), run = table[0], column_sums(table), _run_length(table)
    u = w = paths_stepping_up(0, y, n1, n2)
    ratios = (stepping_up_ratio_in_x(x, y, n1, n2) for x in range(successes))
    while run and (steps := [(top, bottom, top, 0) for top, bottom in islice(ratios, run)]):
        w, change, _ = summed(w, steps)
        u += change
    for top, bottom in ratios:
        w = divexact(w * top, bottom)
        u += w
    return u


def _run_length(table: Counts) -> int:
    """The most steps in a leap, or 0 if leaps do not pay."""
    n1, n2 = column_sums(table)
    bits = one_sided_denominator(n1, n2).bit_length()
    return run_length(bits, n1 + n2) if bits > LEAP_BITS else 0
