"""Two groups, three outcomes: fix the row with the fewest trials, and sum along a boundary.

What the fixed row leaves is a 2×2 design, with a cutoff of its own. Its diagonal t holds the tables
whose second row has t trials. Outcomes may be permuted, so only the diagonals that put the three
row sums in rising order are needed. Their weight above the cutoff follows from the first, the last,
and the cells on the tail's boundary between them (see `boundary`). No float takes part.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from gmpy2 import divexact, mpz

from exactm.engines.tail import (
    Divide,
    Heavier,
    SumOfPart,
    Tail,
    in_one_part,
    what_heavier_tables_leave,
)
from exactm.model.lattice import boundary_coefficient, diagonal_ratio, paths, paths_ratio
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums

_ORDERS = {1: 1, 2: 3, 3: 6}  # of three row sums, by how many are distinct


def two_sided(table: Counts, divide: Divide = in_one_part) -> Tail:
    """The tail of a 3×2 table with no empty group."""
    design, observed = Design(column_sums(table), 3), int(paths(table))
    parts = divide(_prepare, (*design.sizes, observed))
    return what_heavier_tables_leave(design, observed, parts)


def _prepare(job: tuple[int, ...]) -> SumOfPart:
    return partial(_heavier, *job)


def _heavier(n1: int, n2: int, observed: int, part: int, parts: int) -> Heavier:
    """The weight of the tables heavier than the observed one, and the number that tie."""
    heavier = ties = 0
    for trials in range(part, (n1 + n2) // 3 + 1, parts):
        # No table is heavier than the one with its other two rows merged.
        for side in sides_of(n1, n2)[: 1 + (n1 != n2)]:
            for x, merged in side.outward(trials):
                if merged < observed:
                    break
                row = paths([(x, trials - x)])
                cutoff, rest = divmod(observed, row)
                left = side.n1 - x, side.n2 - trials + x
                mass, tied = _two_rows(*left, trials, cutoff, 0 if rest else cutoff)
                # Equal groups may be swapped, which maps one side of the ridge to the other.
                copies = 2 if n1 == n2 and 2 * x < trials else 1
                heavier, ties = heavier + copies * row * mass, ties + copies * tied
    return Heavier(int(heavier), ties)


def _two_rows(n1: int, n2: int, first: int, cutoff: mpz, tie: mpz) -> tuple[int, int]:
    """The weight above `cutoff` and the tables at `tie`, in each order of the three rows."""
    total, last = n1 + n2, (n1 + n2) // 2
    orders = {t: _ORDERS[len({first, t, total - t})] for t in (first, last)}
    between = max(last - first - 1, 0)
    if not n1 or not n2:  # each diagonal is one table, of weight 1
        tables = sum(orders.values()) + 6 * between
        return tables * (cutoff < 1), tables * (tie == 1)
    mass = ties = 0
    for side in sides_of(n1, n2):
        ends = {t: side.diagonal(t, cutoff, tie) for t in orders}
        mass += sum(orders[t] * end.mass for t, end in ends.items())
        ties += sum(orders[t] * end.ties for t, end in ends.items())
        if between:
            crossings, tied = side.boundary(ends[first].x, first, last, cutoff, tie)
            mass += 6 * (last * ends[last].mass - (first + 1) * ends[first].mass - crossings)
            ties += 6 * tied
    return mass, ties


class _Diagonal(NamedTuple):
    x: int
    """The first cell, from the left, that is not in this side's part of the tail."""
    mass: int
    ties: int


class Side(NamedTuple):
    """The cells of a 2×2 design above the ridge. There W falls strictly to the left and upwards."""

    n1: int
    n2: int
    ridge: int
    """1 if the cells on the ridge belong to this side, and 0 if to the other."""

    def outward(self, t: int) -> Iterator[tuple[int, mpz]]:
        """x and W along a diagonal, away from the ridge."""
        n1, n2, _ = self
        x = self.nearest(t)
        weight = self._weight(x, t - x)
        while weight:
            yield x, weight
            top, bottom = diagonal_ratio(x, t - x, n1, n2)
            x, weight = x - 1, divexact(weight * top, bottom)

    def diagonal(self, t: int, cutoff: mpz, tie: mpz) -> _Diagonal:
        """Its weight above the cutoff, and its ties."""
        edge, mass = self.nearest(t) + 1, 0
        for x, weight in self.outward(t):
            if weight <= cutoff:
                return _Diagonal(edge, mass, int(weight == tie))
            edge, mass = x, mass + weight
        return _Diagonal(edge, mass, 0)

    def boundary(self, x: int, first: int, last: int, cutoff: mpz, tie: mpz) -> tuple[int, int]:
        """The boundary's terms on the diagonals past `first`, and its ties before `last`."""
        n1, n2, ridge = self
        crossings, ties, y = 0, 0, first + 1 - x
        weight = self._weight(x, y)
        for t in range(first + 1, last + 1):
            if y > n2:
                break
            if weight <= cutoff and x * n2 < y * n1 + ridge:
                ties += weight == tie and t < last
                crossings += boundary_coefficient(x, y, True) * weight
                top, bottom = paths_ratio(x, y, n1, n2)
                x += 1
            else:
                crossings += boundary_coefficient(x, y, False) * weight
                top, bottom = paths_ratio(y, x, n2, n1)
                y += 1
            weight = divexact(weight * top, bottom)
        return crossings, ties

    def nearest(self, t: int) -> int:
        """The last x on a diagonal that is on this side."""
        return (t * self.n1 + self.ridge - 1) // (self.n1 + self.n2)

    def _weight(self, x: int, y: int) -> mpz:
        return paths([(x, y), (self.n1 - x, self.n2 - y)]) if x >= 0 and y <= self.n2 else 0


def sides_of(n1: int, n2: int) -> tuple[Side, Side]:
    return Side(n1, n2, 1), Side(n2, n1, 0)
