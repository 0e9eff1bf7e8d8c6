"""The cut between two rows. A margin holds column sums.

Each half has d // 2 rows, and weighs the product of their multinomials. If d is odd, the row that
is left over is the link. If d is even, the link is 1, which is the weight of an empty row.

Groups of equal size may be permuted, so a margin stands for all such orders. The two halves may be
swapped as well, so the stored one is taken to have no more trials than the streamed one.

A margin's entries are the digits of its index, and the digit for group j has the base n_j + 1.
"""

from itertools import groupby
from math import prod

import numpy as np

from exactm.engines.meet_in_middle.halves import Halves, Links, Margins, Pairs
from exactm.engines.meet_in_middle.logarithms import Array
from exactm.engines.meet_in_middle.weight_lists import Ways, WeightLists, ranges
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import number_of_tables
from exactm.tables.design import Design
from exactm.tables.table import Counts


class ByRows(Halves):
    """Any number of rows has the same set of margins."""

    def __init__(self, design: Design, table: Counts) -> None:
        if design.outcomes < 4:
            raise ValueError("a cut between rows needs four outcomes or more")
        self.bases = [size + 1 for size in design.sizes]
        # Some rows weigh no more than all trials in one row. With one more row for what they
        # leave, they are a table of their own.
        super().__init__(
            design,
            table,
            margins=prod(self.bases),
            heaviest=multinomial(design.sizes),
            fillings=number_of_tables(design.sizes, design.outcomes // 2 + 1),
        )
        self.streamed_margins = margins = self._margins()
        self.trials = margins.leaders.sum(0)

        self.last = row = self._one_line(margins)
        weights = row.lists.weights.astype(object)
        self.links = Links(row.lists.logs, weights, np.ones_like(weights))
        # Some rows weigh no more than they would merged into one, and have the same floor. So a
        # margin at which a single row is too light has an empty list for any number of rows.
        self.possible = row.lists.filled
        self.possible_beginnings = _beginnings(self.possible[margins.class_of], self.bases)

        self.rest = row
        for _ in range(design.outcomes // 2 - 2):
            self.rest = self._one_more_line(self.rest, row, margins, np.flatnonzero(self.possible))
        self.has_link_row = design.outcomes % 2 == 1
        if self.has_link_row:
            wanted = np.flatnonzero(self.possible & (2 * self.trials <= design.total))
            self.stored = self._one_more_line(self.rest, row, margins, wanted).lists

    def streamed_classes(self) -> Array:
        if self.has_link_row:
            return np.flatnonzero(self.possible)
        return np.flatnonzero(self.possible & (2 * self.trials >= self.design.total))

    def most_pairs(self) -> int:
        return int(self.streamed_margins.copies[self.possible].sum()) if self.has_link_row else 1

    def pairs(self, classes: Array) -> tuple[WeightLists, Pairs]:
        margins = self.streamed_margins
        left_over = self.sizes - margins.leaders[:, classes]
        if self.has_link_row:
            # The link and the stored half share what the streamed half leaves.
            lists = self.stored
            place, stored_index, link_index = self._ways(left_over, margins)
            stored, link = margins.class_of[stored_index], margins.class_of[link_index]
            stored_trials = self.trials[stored]
        else:
            # The other half takes all of it. Its list is used once, so it too is built only now.
            lists = self.streamed(left_over, self._floors(left_over))
            place = stored = np.arange(len(classes))
            link = np.zeros_like(place)  # the class of the empty row
            stored_trials = left_over.sum(0)

        # A pair stands for its swapped twin too, unless the twin is listed: at equal trials.
        streamed_trials = self.trials[classes][place]
        orders = np.where(stored_trials < streamed_trials, 2, 1)
        copies = margins.copies[classes][place] * orders
        # The links are the entries of one row's lists, so a link's number is its class's entry.
        pairs = Pairs(place, stored, self.last.lists.starts[link], copies)
        return lists, pairs.where((stored_trials <= streamed_trials) & self.possible[link])

    def _floors(self, margins: Array) -> Array:
        # Rows of weight a are in no table above a · multinomial(sizes - margin).
        best_factor = self.scale.multinomials(self.sizes - margins)
        return self.log_observed - best_factor - self.scale.error

    def _ways(self, margins: Array, last: Margins, one_order: bool = False) -> Ways:
        # Choose the row's cells one at a time. `whole` and `line` are the indices that the digits
        # so far make: of the margin, and of the row.
        margin = np.arange(margins.shape[1])
        whole = line = np.zeros_like(margin)
        for j, base in enumerate(self.bases):
            if j > 0:
                # Give up at once where no possible margin begins as the row or the rest does.
                begins = self.possible_beginnings[j]
                hopeful = np.flatnonzero(begins[line] & begins[whole[margin] - line])
                margin, line = margin[hopeful], line[hopeful]
            whole = whole * base + margins[j]
            # A first digit above half of the margin's gives the row the higher index.
            most = margins[j] // 2 if one_order and j == 0 else margins[j]
            way, line = ranges(line * base, line * base + most[margin] + 1)
            margin = margin[way]
        return Ways(margin, whole[margin] - line, line)

    def _margins(self) -> Margins:
        """All margins. A class's leader has its entries sorted within each run of equal groups."""
        every = np.array(np.unravel_index(np.arange(prod(self.bases)), self.bases))
        runs = [list(run) for _, run in groupby(range(len(self.bases)), self.bases.__getitem__)]
        leaders = np.concatenate([np.sort(every[run], 0) for run in runs])
        return Margins(every, np.ravel_multi_index(tuple(leaders), self.bases))


def _beginnings(possible: Array, bases: list[int]) -> list[Array]:
    """For each j and each index of j digits, whether some possible margin begins with them."""
    return [possible.reshape(prod(bases[:j]), -1).any(1) for j in range(len(bases))]
