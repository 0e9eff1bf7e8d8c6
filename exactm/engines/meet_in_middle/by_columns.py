"""The cut between two columns. A margin holds row sums.

A half weighs the product of its columns' multinomials. The link is the multinomial of the group
sizes over that of the whole table's row sums. Permuting the outcomes changes no weight, so a margin
stands for all orders of its entries.

With s_k the sum of a margin's first k entries, its index is the sum of C(s_k + k - 1, k) over
k = 1, …, d-1. That numbers the margins of any given total from 0 up, without gaps.
"""

from collections.abc import Sequence
from math import prod

import numpy as np

from exactm.engines.meet_in_middle.halves import Halves, Lines, Links, Margins, Pairs
from exactm.engines.meet_in_middle.logarithms import Array
from exactm.engines.meet_in_middle.weight_lists import Ways, WeightLists, ranges
from exactm.model.closed_forms import number_of_tables, row_sum_vectors
from exactm.model.lattice import column_link
from exactm.tables.design import Design
from exactm.tables.table import Counts


class ByColumns(Halves):
    """The `cut` smallest groups are stored, and the others are streamed."""

    def __init__(self, design: Design, table: Counts, cut: int) -> None:
        sizes, outcomes, total = design.sizes, design.outcomes, design.total
        if not 0 < cut < len(sizes):
            raise ValueError("each half needs a column")
        # A column of n trials in k outcomes weighs at most k^n.
        halves = sizes[:cut], sizes[cut:]
        super().__init__(
            design,
            table,
            margins=int(row_sum_vectors(total, outcomes)),
            heaviest=max(prod(min(outcomes, n) ** n for n in half) for half in halves),
            fillings=max(number_of_tables(half, outcomes) for half in halves),
        )
        self.log_of_sizes = int(self.scale.multinomials(self.sizes)[0])

        # index_terms[k-1][s] is C(s + k - 1, k). Each array is the running sums of the one before.
        self.index_terms = [np.arange(total + 1)]
        for _ in range(outcomes - 2):
            self.index_terms.append(np.cumsum(self.index_terms[-1]))

        self.column = {size: self._one_line(self._margins(size)) for size in {0, *sizes}}
        self.stored = self._columns(sizes[:cut])
        self.rest, self.last = self._columns(sizes[cut:-1]), self.column[sizes[-1]]
        self.streamed_margins = self._margins(sum(sizes[cut:]))

        self.row_sums = self._margins(total)
        fractions = [column_link(sizes, each) for each in self.row_sums.leaders.T.tolist()]
        self.links = Links(
            logs=self.log_of_sizes - self.scale.multinomials(self.row_sums.leaders),
            numerators=self._exact(numerator for numerator, _ in fractions),
            denominators=self._exact(denominator for _, denominator in fractions),
        )

    def streamed_classes(self) -> Array:
        return np.arange(len(self.streamed_margins.copies))

    def most_pairs(self) -> int:
        return len(self.stored.margins.class_of)

    def pairs(self, classes: Array) -> tuple[WeightLists, Pairs]:
        # One permutation must act on both halves. It is spent on the streamed margin, which
        # therefore meets every stored margin, and not only one of each class.
        stored, leaders = self.stored.margins, self.streamed_margins.leaders[:, classes]
        row_sums = leaders[:, :, None] + stored.every[:, None, :]
        place = np.repeat(np.arange(len(classes)), len(stored.class_of))
        pairs = Pairs(
            streamed=place,
            stored=np.tile(stored.class_of, len(classes)),
            link=self.row_sums.class_of[self._index(row_sums).ravel()],
            copies=self.streamed_margins.copies[classes][place],
        )
        return self.stored.lists, pairs

    def _floors(self, margins: Array) -> Array:
        # Columns of weight a are in no table above a · multinomial(sizes) / multinomial(margin).
        best_factor = self.log_of_sizes - self.scale.multinomials(margins)
        return self.log_observed - best_factor - self.scale.error

    def _ways(self, margins: Array, last: Margins, one_order: bool = False) -> Ways:
        size = last.every[:, 0].sum()
        partial_sums = np.cumsum(margins, 0)
        margin = np.arange(margins.shape[1])
        placed = rest_index = line_index = np.zeros_like(margin)
        # Fill the column from the top. `placed` is its own s_k, the trials in its rows so far.
        for k, terms in enumerate(self.index_terms):
            room_below = (partial_sums[-1] - partial_sums[k])[margin]
            fewest = np.maximum(placed, size - room_below)
            most = np.minimum(placed + margins[k][margin], size)
            way, placed = ranges(fewest, most + 1)
            margin = margin[way]
            rest_index = rest_index[way] + terms[partial_sums[k][margin] - placed]
            line_index = line_index[way] + terms[placed]
        return Ways(margin, rest_index, line_index)

    def _columns(self, sizes: Sequence[int]) -> Lines:
        """Some columns together. None at all are the same as one empty column."""
        first, *others = sizes or [0]
        lines, total = self.column[first], first
        for size in others:
            total += size
            margins = self._margins(total)
            every_class = np.arange(len(margins.copies))
            lines = self._one_more_line(lines, self.column[size], margins, every_class)
        return lines

    def _margins(self, total: int) -> Margins:
        """All vectors of row sums with this total. Each is found from its index, last s_k first."""
        index_left = np.arange(int(row_sum_vectors(total, self.design.outcomes)))
        partial_sums = [np.full_like(index_left, total)]
        for terms in reversed(self.index_terms):
            largest_that_fits = np.searchsorted(terms, index_left, "right") - 1
            partial_sums.insert(0, largest_that_fits)
            index_left -= terms[largest_that_fits]
        every = np.diff(partial_sums, axis=0, prepend=0)
        return Margins(every, self._index(np.sort(every, 0)))

    def _index(self, margins: Array) -> Array:
        partial_sums = np.cumsum(margins[:-1], 0)
        return sum(terms[s] for terms, s in zip(self.index_terms, partial_sums, strict=True))
