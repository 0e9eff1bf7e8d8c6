"""Two-sided 2×2 in O(N) steps: sum along the boundary of the tail.

W(x, y) counts the lattice paths from (0, 0) to (n1, n2) through (x, y), so the sum of W over a
region counts all visits to it. A path's visits are its exit times less its entry times, and these
happen on the region's boundary.

Swapping successes with failures turns the grid half round and keeps W, so half of the tail is
enough: the half above the ridge x/n1 = y/n2, and on the ridge before the centre. There W falls
strictly to the left and upwards, so the half has a staircase for its boundary, whatever p is.
"""

from collections.abc import Iterator
from itertools import islice

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from exactm.engines.binary_splitting import Step, run_length, summed
from exactm.engines.tail import Tail
from exactm.model import lattice
from exactm.progress import Progress, ignore_progress
from exactm.tables.table import Counts, column_sums

GUIDE_BITS = 128


def two_sided(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """The tail of a 2×2 table with no empty group."""
    n1, n2 = column_sums(table)
    walk = _Walk(n1, n2, lattice.paths(table))
    denominator = lattice.two_sided_denominator((n1, n2), 2)
    statistic = mpq(walk.observed, denominator)
    weight = walk.weight(0, 0)
    if walk.observed == weight:  # on every path: the two corners, and nothing is likelier
        return Tail(statistic, mpq(1), 2)

    half, way, run = 0, walk.steps(weight), run_length(weight.bit_length(), n1 + n2)
    for done in range(0, n1 + n2 + 1, run):
        # The guide runs in a context of its own, which `progress` must never see or change.
        with gmpy2.context(precision=GUIDE_BITS, emax=gmpy2.get_emax_max()):
            steps = list(islice(way, run))
        if not steps:
            break
        weight, total, _ = summed(weight, steps)
        half += total
        progress(done / (n1 + n2))

    total, ties = 2 * half, 2 * walk.ties
    if n1 % 2 == n2 % 2 == 0 and (centre := walk.weight(n1 // 2, n2 // 2)) <= walk.observed:
        total, ties = total + centre, ties + (centre == walk.observed)
    if not ties:
        raise ArithmeticError("the walk missed the observed table: gmpy2 rounds wrongly")
    return Tail(statistic, mpq(total, denominator), ties)


class _Walk:
    """From (0, 0) along the staircase: right from a cell in the half tail, up from any other."""

    def __init__(self, n1: int, n2: int, observed: mpz) -> None:
        self.n1, self.n2, self.observed = n1, n2, observed
        self.ties = 0  # a tie has no cell of the half tail to its right or below, so it is met

    def weight(self, x: int, y: int) -> mpz:
        return lattice.paths(((x, y), (self.n1 - x, self.n2 - y)))

    def steps(self, corner: mpz) -> Iterator[Step]:
        """A step for each cell. `corner` is W(0, 0)."""
        # The guide is W / observed, in floats of GUIDE_BITS bits. MPFR rounds each operation
        # correctly, so after k roundings it is off by a factor between (1-e)^k and (1+e)^k, with
        # e = 2^-GUIDE_BITS. Even if each integer were rounded too, k <= 4(N+1). So a guide below
        # 1-ke means that W < observed, and one above 1/(1-ke) means that W > observed. Between
        # the two, integers decide.
        n1, n2 = self.n1, self.n2
        guide = mpfr(mpq(corner, self.observed))
        low = max(1 - mpq(4 * (n1 + n2 + 1), 2**GUIDE_BITS), 0)
        below = mpfr(low)  # exact, as a multiple of e
        above = gmpy2.next_above(mpfr(1 / low)) if low else gmpy2.inf()
        x = y = 0
        while y <= n2:
            inside = (
                guide <= above
                and (x * n2 < y * n1 or (x * n2 == y * n1 and 2 * x < n1))
                and (guide < below or self._counts(x, y))
            )
            coefficient = lattice.boundary_coefficient(x, y, inside)
            if inside:
                top, bottom = lattice.paths_ratio(x, y, n1, n2)
                x += 1
            else:
                top, bottom = lattice.paths_ratio(y, x, n2, n1) if y < n2 else (0, 1)
                y += 1
            yield top, bottom, coefficient * bottom, 0
            guide = guide * top / bottom

    def _counts(self, x: int, y: int) -> bool:
        weight = self.weight(x, y)
        self.ties += weight == self.observed
        return bool(weight <= self.observed)
