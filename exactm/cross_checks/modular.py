"""The p-value modulo a prime. It shares no code with the engines, and can be read in their place.

A p-value is S/D, where S is a sum of whole weights and D is known. Modulo a prime above N + d every
factorial has an inverse, so a weight is a product of a few look-ups, and no long integer is ever
added. A claimed fraction a/b is right only if a/b ≡ S/D. That tests all of its digits at once: a
wrong fraction passes about once in two billion times, even if all that is wrong is one missing
table of negligible probability. It checks the sum, and takes the weights from their definitions.

Which tables count is decided exactly. Logarithms in doubles decide where they are further apart
than a margin, which is many times their rounding error. Whole integers decide the rest, and so
count the ties. No symmetry is used, and no bound but that a sorted list starts with its largest.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import comb, mpq, mpz

from exactm.progress import Progress, ignore_progress

PRIME = 2**31 - 1  # the product of two remainders fits in 64 bits
SLACK = 2.0**-46  # 128 roundings, allowed for each operation on a logarithm

Array = Any
Rows = Sequence[Sequence[int]]


class Remainders(NamedTuple):
    """A table's probability and p-value modulo `PRIME`, and its exact number of ties."""

    probability: int
    pvalue: int
    ties: int


def remainder(fraction: mpq) -> int | None:
    """a/b modulo `PRIME`. None if b is a multiple of it, as no true denominator here is.

    >>> remainder(mpq(1, 2)) * 2 % PRIME
    1
    """
    if fraction.denominator % PRIME == 0:
        return None
    return int(fraction.numerator * pow(fraction.denominator, -1, PRIME) % PRIME)


class Factorials:
    """For each k up to `largest`: log k! as a double, and k! and 1/k! modulo `PRIME`."""

    def __init__(self, largest: int) -> None:
        def times(product: int, factor: int) -> int:
            return product * factor % PRIME

        values = list(accumulate(range(1, largest + 1), times, initial=1))
        inverses = list(
            accumulate(range(largest, 0, -1), times, initial=pow(values[-1], -1, PRIME))
        )
        self.values = np.array(values, np.int64)
        self.inverses = np.array(inverses[::-1], np.int64)
        self.logs = np.array([math.lgamma(k + 1) for k in range(largest + 1)])

    def binomial(self, n: Array, k: Array) -> Array:
        """C(n, k) modulo `PRIME`."""
        return _product([self.values[n], self.inverses[k], self.inverses[n - k]])

    def log_binomial(self, n: Array, k: Array) -> Array:
        """log C(n, k)."""
        return self.logs[n] - self.logs[k] - self.logs[n - k]


def _product(factors: Array) -> Array:
    """The product of some remainders, or of some arrays of them, modulo `PRIME`."""
    product, *others = factors
    for factor in others:
        product = product * factor % PRIME
    return product


# The two-sided test. A table weighs W = ∏ row sum! / ∏ cell!, and the weights of a design add up
# to D = (N+d-1)! / ((d-1)! ∏ group size!). So S is D less the weight of the heavier tables.


class Fillings(NamedTuple):
    """Ways to fill some columns. The last axis of each array runs over those ways."""

    cells: Array
    """Indexed by column, outcome and way."""
    row_sums: Array
    logs: Array
    """log(1 / ∏ cell!)."""


def two_sided(
    table: Rows, stored: Sequence[int], progress: Progress = ignore_progress
) -> Remainders:
    """Take every table as a left filling, of the `stored` columns, beside a right one.

    `stored` numbers one column or more, but not all. The choice changes only the time taken.
    """
    outcomes, sizes = len(table), [sum(column) for column in zip(*table, strict=True)]
    total = sum(sizes)
    factorials = Factorials(total + outcomes)
    observed = _weight(table)
    log_observed = sum(
        factorials.logs[sum(row)] - factorials.logs[list(row)].sum() for row in table
    )
    # No sum here has more terms than twice the cells, and none passes log N!.
    margin = SLACK * 2 * outcomes * len(sizes) * factorials.logs[-1]

    *others, last = sorted(size for j, size in enumerate(sizes) if j not in stored)
    left = _fillings([sizes[j] for j in stored], outcomes, factorials)
    left_weights = _inverse_factorials(left.cells, factorials)
    middle = _fillings(others, outcomes, factorials)
    every_row_sums = _vectors(sum(others) + last, outcomes).T
    heavier = ties = 0
    for done, row_sums in enumerate(every_row_sums):
        progress(done / len(every_row_sums))
        right = _completed(middle, row_sums, factorials)

        # For each left filling, the logarithm at which a right one would tie with the observed.
        needs = log_observed - left.logs
        for i in range(outcomes):
            needs -= factorials.logs[row_sums[i] :][left.row_sums[i]]
        chosen = np.flatnonzero(needs - margin <= right.logs[0])
        # The right fillings before `sure` make a heavier table, and those from `end` on a lighter.
        sure = np.searchsorted(-right.logs, -(needs[chosen] + margin), "left")
        end = np.searchsorted(-right.logs, -(needs[chosen] - margin), "right")

        right_weights = _inverse_factorials(right.cells, factorials)
        running_sums = np.concatenate([[0], np.cumsum(right_weights) % PRIME])
        joint = factorials.values[left.row_sums[:, chosen] + row_sums[:, None]]
        heavier += int(_product([left_weights[chosen], running_sums[sure], *joint]).sum())

        for k in np.flatnonzero(sure < end):
            for close in range(sure[k], end[k]):
                columns = np.concatenate([left.cells[:, :, chosen[k]], right.cells[:, :, close]])
                weight = _weight(columns.T.tolist())
                if weight > observed:
                    heavier += weight
                elif weight == observed:
                    ties += 1

    inverses = factorials.inverses[[outcomes - 1, *sizes]]
    denominator = int(_product([factorials.values[total + outcomes - 1], *inverses]))
    return _over(denominator, observed, denominator - heavier, ties)


def _weight(table: Rows) -> mpz:
    """W as a whole integer: the product of the rows' multinomial coefficients."""
    weight = mpz(1)
    for row in table:
        for so_far, count in zip(accumulate(row), row, strict=True):
            weight *= comb(so_far, count)
    return weight


def _vectors(total: int, length: int) -> Array:
    """All vectors of counts with this sum, one in each column.

    >>> _vectors(2, 2).tolist()
    [[0, 1, 2], [2, 1, 0]]
    """
    cuts = np.array(list(combinations_with_replacement(range(total + 1), length - 1)), np.int64)
    return np.ascontiguousarray(np.diff(cuts, prepend=0, append=total).T)


def _fillings(sizes: Sequence[int], outcomes: int, factorials: Factorials) -> Fillings:
    """Every way to fill columns of these sizes. With no column, there is one way."""
    choices = [_vectors(size, outcomes) for size in sizes]
    ways = np.arange(math.prod(columns.shape[1] for columns in choices))
    cells = np.zeros((len(sizes), outcomes, len(ways)), np.int64)
    for j, columns in enumerate(choices):
        ways, choice = np.divmod(ways, columns.shape[1])
        cells[j] = columns[:, choice]
    return Fillings(cells, cells.sum(0), -factorials.logs[cells].sum((0, 1)))


def _completed(middle: Fillings, row_sums: Array, factorials: Factorials) -> Fillings:
    """`middle` and one more column, in every way that gives these row sums, heaviest first."""
    last = row_sums[:, None] - middle.row_sums
    fitting = np.flatnonzero((last >= 0).all(0))
    logs = middle.logs[fitting] - factorials.logs[last[:, fitting]].sum(0)
    order = np.argsort(-logs)
    ways = fitting[order]
    cells = np.concatenate([middle.cells[:, :, ways], last[None, :, ways]])
    return Fillings(cells, row_sums, logs[order])


def _inverse_factorials(cells: Array, factorials: Factorials) -> Array:
    """1 / ∏ cell! for each filling, modulo `PRIME`."""
    return _product(factorials.inverses[counts] for column in cells for counts in column)


# The one-sided test `less`. The table with x and y successes weighs u = w(0) + … + w(x), where
# w(k) = C(k+y, k) C(N+1-k-y, n2-y). Its probability is 2u / ((n1+1) (n2+1) C(N+2, n1+1)).


def less(table: Rows, progress: Progress = ignore_progress) -> Remainders:
    """Visit every table, a line of fixed y at a time."""
    (s1, s2), (f1, f2) = table
    n1, n2 = s1 + f1, s2 + f2
    factorials = Factorials(n1 + n2 + 2)
    observed = _whole_line(s1, s2, n1, n2)[s1]
    observed_score = _scores(s2, n1, n2, factorials)[s1]
    # Each term has six factorials, none above (N+2)!, and a sum of terms has no larger a relative
    # error than they have. Then come n1 + 2 additions, each rounding a logarithm below N + 2.
    margin = SLACK * (8 * factorials.logs[-1] + (n1 + 2) * (n1 + n2 + 2))

    k = np.arange(n1 + 1)
    tail = ties = 0
    for y in range(n2 + 1):
        progress(y / (n2 + 1))
        gaps = _scores(y, n1, n2, factorials) - observed_score
        w = _product(
            [factorials.binomial(k + y, k), factorials.binomial(n1 + n2 + 1 - k - y, n2 - y)]
        )
        u = np.cumsum(w) % PRIME
        tail += int(u[gaps < -margin].sum())
        close = np.flatnonzero(abs(gaps) <= margin).tolist()
        if close:
            whole = _whole_line(close[-1], y, n1, n2)
            tail += sum(whole[x] for x in close if whole[x] <= observed)
            ties += sum(whole[x] == observed for x in close)

    denominator = (n1 + 1) * (n2 + 1) * int(factorials.binomial(n1 + n2 + 2, n1 + 1))
    return _over(denominator, 2 * observed, 2 * tail, ties)


@np.errstate(under="ignore")
def _scores(y: int, n1: int, n2: int, factorials: Factorials) -> Array:
    """log u - log v for each x, where v = w(x+1) + … + w(n1+1).

    All tables have the same u + v, so the score rises with u. Unlike log u, it still tells
    tables apart where u is nearly that whole sum.
    """
    k = np.arange(n1 + 2)
    logs = factorials.log_binomial(k + y, k) + factorials.log_binomial(n1 + n2 + 1 - k - y, n2 - y)
    log_u = np.logaddexp.accumulate(logs[:-1])
    log_v = np.logaddexp.accumulate(logs[:0:-1])[::-1]
    return log_u - log_v


def _whole_line(last: int, y: int, n1: int, n2: int) -> list[mpz]:
    """u as a whole integer, for each x up to `last`."""
    w = comb(n1 + n2 + 1 - y, n2 - y)
    line = [w]
    for k in range(last):
        # From k to k+1, the first binomial gains (k+y+1)/(k+1) and the second (n1+1-k)/(N+1-k-y).
        w = w * ((k + y + 1) * (n1 + 1 - k)) // ((k + 1) * (n1 + n2 + 1 - k - y))
        line.append(line[-1] + w)
    return line


def _over(denominator: int, observed: int, tail: int, ties: int) -> Remainders:
    inverse = pow(denominator, -1, PRIME)
    return Remainders(int(observed * inverse % PRIME), int(tail * inverse % PRIME), ties)
