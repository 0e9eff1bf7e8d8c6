"""How much of a d×m sum the observed table's weight leaves to do, for estimates only.

Each share is that of a fixed sample of tables, all equally likely, which pass the test that the
engine applies. The arrays are outcomes × groups × draws. The sample's seed is fixed, and NumPy
keeps the stream of `RandomState` the same in every release.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from exactm.tables.table import Counts

Array = Any


class PruningSample:
    """Tables of the observed one's design, and of that design with lines merged."""

    def __init__(self, table: Counts, draws: int) -> None:
        cells = np.array(table)[:, :, None]
        self.outcomes, self.sizes, self.draws = len(table), sorted(cells.sum(0).ravel()), draws
        self.logs = np.log(np.maximum(np.arange(cells.sum() + 2), 1))
        self.factorials = np.cumsum(self.logs)
        self.random = np.random.RandomState(0)
        self.observed = self._fisher(cells)[0] - 1e-6
        self.table = self._drawn(self.sizes, self.outcomes)
        self.rows = cache(self._rows)

    def columns(self, first: int, last: int) -> float:
        """The share of the fillings of some columns that reach their floor."""
        return self._share(self._fisher(self.table[:, first:last]) >= self.observed)

    def cut(self, cut: int) -> tuple[float, float, float]:
        """The shares of the streamed weights, of the pairs, and of their searches, that remain."""
        halves = self.sizes[:cut], self.sizes[cut:]
        stored, streamed = self.table[:, :cut], self.table[:, cut:]
        margins = self._drawn(list(map(sum, halves)), self.outcomes)
        heaviest = [_even(margins[:, i], sizes) for i, sizes in enumerate(halves)]
        tables = (_even(streamed.sum(1), halves[0]), streamed), heaviest, (stored, heaviest[1])
        first, second, third = (self._fisher(np.hstack(each)) >= self.observed for each in tables)
        # A search needs its pair and its stored weight both, which may be too rare to draw.
        near = self._share(second)
        return self._share(first), near, self._share(third, near * self.columns(0, cut))

    def _rows(self, rows: int, link: int = 0) -> tuple[float, float]:
        """The shares of the fillings of some rows that reach their floor, and that are stored."""
        table = self._drawn(self.sizes, rows + link + 1)
        heavy = self._fisher(table) >= self.observed
        fewer = table[:rows].sum((0, 1)) <= table[-1].sum(0)
        return self._share(heavy), self._share(heavy & fewer)

    def _share(self, passed: Array, guess: float = 1) -> float:
        return (int(passed.sum()) + min(guess * self.draws, 1)) / (self.draws + 1)

    def _drawn(self, sizes: Sequence[int], rows: int) -> Array:
        left, table = np.repeat(np.array(sizes)[:, None], self.draws, 1), []
        for later in range(rows - 1, 0, -1):
            table.append(self.random.binomial(left, self.random.beta(1, later, left.shape)))
            left = left - table[-1]
        return np.array([*table, left])

    def _fisher(self, tables: Array) -> Array:
        """The logarithm of each table's probability given both margins, which is W's, shifted."""
        parts = tables.sum(0), tables.sum(1), tables.sum((0, 1)), tables
        columns, rows, total, cells = (self._log_factorials(each) for each in parts)
        return columns + rows - total - cells

    def _log_factorials(self, counts: Array) -> Array:
        whole = counts.astype(np.int64)  # those of `_even` are fractional
        logs = self.factorials[whole] + (counts - whole) * self.logs[whole + 1]
        return logs.reshape(-1, counts.shape[-1]).sum(0)


def _even(margins: Array, sizes: Sequence[int]) -> Array:
    """Columns in the proportions of `margins`: near enough, the heaviest there are."""
    return margins[:, None] / margins.sum(0) * np.array(sizes)[:, None]
