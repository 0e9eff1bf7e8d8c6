"""The tables of a design in order of probability, to find a table's neighbours.

The order comes from logarithms in doubles. It only proposes tables; exact arithmetic decides.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactm.inference.significance import probability
from exactm.model.walks import count_tables
from exactm.tables.design import Design
from exactm.tables.table import Counts, Table, columns
from exactm.writing.rationals import natural_log

MOST_CELLS = 4_000_000
"""In all the tables of a design together: a million 2×2 tables."""


class Landscape:
    """`logs[rank]` is the logarithm of the probability of `table(rank)`, rising with the rank."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._columns = [_all_columns(size, design.outcomes) for size in design.sizes]
        factorials = np.array([math.lgamma(k + 1) for k in range(design.total + 2)])
        if design.alternative == "two-sided":
            weights = self._two_sided(factorials)
        elif design.alternative == "less":
            weights = _one_sided(design.sizes, factorials).ravel()
        else:
            weights = _one_sided(design.sizes[::-1], factorials).T.ravel()
        self._order = np.argsort(weights, kind="stable")  # the same order on every processor
        self.logs = weights[self._order] - weights.max()
        self.logs -= math.log(np.exp(self.logs).sum())
        # Some thousand times the rounding error of the largest logarithm that was added.
        self._slack = 1e-12 * (10 + float(factorials[-1]))

    def table(self, rank: int) -> Counts:
        """The table at this place in the order."""
        index, chosen = int(self._order[rank]), []
        for options in reversed(self._columns):
            index, which = divmod(index, len(options))
            chosen.append(tuple(options[which].tolist()))
        return columns(tuple(reversed(chosen)))

    def probability(self, table: Counts) -> mpq:
        """The exact probability of a table of this design."""
        return probability(Table(table), self.design.alternative, work_limit=math.inf)

    def rank_with_pvalue(self, pvalue: mpq) -> int:
        """The rank at which the running total of the probabilities comes closest to `pvalue`."""
        return int(np.abs(np.logaddexp.accumulate(self.logs) - natural_log(pvalue)).argmin())

    def rounded_sum(self, rank: int, unit: mpq) -> int:
        """The probabilities up to this rank, each rounded to a multiple of `unit`, in units."""
        return int(np.rint(np.exp(self.logs[: rank + 1] - natural_log(unit))).sum())

    def ranks_near(self, value: mpq, gap: float = 0) -> range:
        """The ranks whose probability may lie from `value` up to `value·(1 + gap)`."""
        bottom = natural_log(value)
        return range(
            *np.searchsorted(self.logs, [bottom - self._slack, bottom + gap + self._slack])
        )

    def has_near_tie(self, table: Counts, observed: mpq, ties: int, gap: mpq) -> bool:
        """Whether a table is more probable than this one, by at most the share `gap`."""
        ranks = self.ranks_near(observed, float(gap))
        return len(ranks) > ties and any(
            observed < self.probability(other) <= observed * (1 + gap)
            for other in self._candidates(table, ranks)
        )

    def _candidates(self, table: Counts, ranks: range) -> Iterator[Counts]:
        if self.design.alternative != "two-sided":
            # P⁻ levels off into a plateau that doubles cannot order. There the next table will do.
            (x, y), (n1, n2) = table[0], self.design.sizes
            for a, b in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
                if 0 <= a <= n1 and 0 <= b <= n2:
                    yield (a, b), (n1 - a, n2 - b)
        yield from map(self.table, reversed(ranks))

    def _two_sided(self, factorials: NDArray[np.float64]) -> NDArray[np.float64]:
        """log ∏ multinomial(row i), for each choice of columns."""
        logs, row_sums = np.zeros(1), np.zeros((1, self.design.outcomes), np.int64)
        for options in self._columns:
            logs = (logs[:, None] - factorials[options].sum(axis=1)).ravel()
            row_sums = (row_sums[:, None] + options).reshape(-1, self.design.outcomes)
        weights: NDArray[np.float64] = logs + factorials[row_sums].sum(axis=1)
        return weights


@lru_cache(maxsize=2)
def landscape(design: Design) -> Landscape | None:
    """The landscape of a design, unless it is too large to list."""
    if design.log_tables > math.log(2 * MOST_CELLS):
        return None
    cells = count_tables(design) * design.outcomes * len(design.sizes)
    return Landscape(design) if cells <= MOST_CELLS else None


def column_between(bars: tuple[int, ...], size: int) -> tuple[int, ...]:
    """Stars and bars: the counts between these sorted places among `size + len(bars)`.

    >>> column_between((0, 3), 4)
    (0, 2, 2)
    """
    return tuple(b - a - 1 for a, b in pairwise((-1, *bars, size + len(bars))))


def _all_columns(size: int, outcomes: int) -> NDArray[np.int64]:
    places = combinations(range(size + outcomes - 1), outcomes - 1)
    return np.array([column_between(bars, size) for bars in places])


def _one_sided(sizes: tuple[int, ...], factorials: NDArray[np.float64]) -> NDArray[np.float64]:
    """log u(x, y), as `model.lattice` defines it."""
    n1, n2 = sizes
    x, y = np.ogrid[: n1 + 1, : n2 + 1]
    before = factorials[x + y] - factorials[x] - factorials[y]
    after = factorials[n1 + n2 + 1 - x - y] - factorials[n1 + 1 - x] - factorials[n2 - y]
    return np.logaddexp.accumulate(before + after, axis=0)
