"""A d×m table cut between its rows."""

from itertools import groupby
from math import prod

import numpy as np

from exactm.engines.meet_in_middle.splits import Classes, Links, Pairs, Split
from exactm.engines.meet_in_middle.tallies import Integers, Tallies, ranges
from exactm.model.lattice import two_sided_denominator
from exactm.tables.design import Design
from exactm.tables.table import Counts


class ByRows(Split):
    """Each half has d // 2 rows, and a row left over is the link. A margin holds column sums.

    Groups of equal size may be permuted, and so may the halves: the stored one is the one with
    fewer trials, and stands for both orders. With no row left over it has one partner only, so it
    is streamed too. A margin's entries are the digits of its index.
    """

    def __init__(self, design: Design, table: Counts) -> None:
        radices = [size + 1 for size in design.sizes]
        super().__init__(
            design,
            table,
            two_sided_denominator(design.sizes, design.outcomes).bit_length(),
            prod(radices),
        )
        self.places = np.array([prod(radices[j + 1 :]) for j in range(len(radices))])
        margins = np.array(np.unravel_index(np.arange(prod(radices)), radices))
        runs = (list(run) for _, run in groupby(range(len(radices)), radices.__getitem__))
        canonical = np.concatenate([np.sort(margins[run], 0) for run in runs])
        self.margins = Classes(margins, self.places @ canonical)
        self.trials = self.margins.margins.sum(0)
        self.rest = self.last = self._line(self.margins)
        for _ in range(design.outcomes // 2 - 2):
            self.rest = self._level(self.rest, self.last, self.margins)
        if design.outcomes % 2:
            fewer = 2 * self.trials <= design.total
            self.stored = self._level(self.rest, self.last, self.margins, fewer).tallies
        row = self.last.tallies
        self.links = Links(row.logs, row.weights, np.ones(len(row.logs), object))

    def needed(self) -> tuple[Integers, int]:
        kept = np.diff(self.last.tallies.starts) > 0
        if self.design.outcomes % 2:
            return np.flatnonzero(kept), len(self.margins.number)
        return np.flatnonzero(kept & (2 * self.trials >= self.design.total)), 1

    def pairs(self, classes: Integers) -> tuple[Tallies, Pairs]:
        left, row = self.sizes - self.margins.margins[:, classes], self.last.tallies
        if self.design.outcomes % 2:
            tallies, number = self.stored, self.margins.number
            streamed, others, line = self._ways(left, self.margins)
            stored, link = number[others], number[line]
            trials = self.trials[stored]
        else:  # the link is an empty row
            tallies = self.streamed(left, self._floors(left))
            streamed = stored = np.arange(len(classes))
            link, trials = np.zeros_like(stored), left.sum(0)
        fewer = self.trials[classes][streamed] - trials
        copies = self.margins.sizes[classes][streamed] * (1 + (fewer > 0))
        kept = (fewer >= 0) & (row.starts[link] < row.starts[link + 1])
        return tallies, Pairs(
            *(each[kept] for each in (streamed, stored, row.starts[link], copies))
        )

    def _floors(self, margins: Integers) -> Integers:
        return self.observed - self.guide.multinomials(self.sizes - margins) - self.guide.error

    def _ways(self, margins: Integers, last: Classes) -> tuple[Integers, Integers, Integers]:
        margin = np.arange(margins.shape[1])
        line = np.zeros_like(margin)
        for bounds, place in zip(margins, self.places, strict=True):
            way, cell = ranges(np.zeros_like(margin), bounds[margin] + 1)
            margin, line = margin[way], line[way] + place * cell
        return margin, (self.places @ margins)[margin] - line, line
