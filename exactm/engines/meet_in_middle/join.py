"""Two-sided d×m: meet in the middle.

A table's weight is W = a·b·link (see `splits`). For a pair of margins and a weight a, the weights b
with W > observed are the start of a sorted list, which bisection finds and whose sum is ready. The
tail is what those heavier tables leave. Each streamed margin is a sum of its own, so the work
divides into parts that may run anywhere and in any order.
"""

from typing import NamedTuple

import numpy as np

from exactm.engines.meet_in_middle.by_columns import ByColumns
from exactm.engines.meet_in_middle.by_rows import ByRows
from exactm.engines.meet_in_middle.splits import Pairs, Split, most_ways
from exactm.engines.meet_in_middle.tallies import CHUNK, Integers, Tallies, chunked
from exactm.engines.tail import Divide, Heavier, Tail, in_one_part, what_heavier_tables_leave
from exactm.model import lattice
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums


class Job(NamedTuple):
    """All that a worker needs to know."""

    design: Design
    table: Counts
    cut: int | None
    """How many columns are stored, or None to split by rows."""


def two_sided(table: Counts, cut: int | None, divide: Divide = in_one_part) -> Tail:
    """The tail of a table with no empty group. A split by rows needs four outcomes or more."""
    design = Design(tuple(sorted(column_sums(table))), len(table))
    sums = divide(_Join, Job(design, table, cut))
    return what_heavier_tables_leave(design, lattice.paths(table), sums)


class _Join:
    """The halves of one job, built once in each process that takes a part of it."""

    def __init__(self, job: Job) -> None:
        design, table, cut = job
        split: Split = ByRows(design, table) if cut is None else ByColumns(design, table, cut)
        self.split, self.observed = split, split.integer(lattice.paths(table))
        self.classes, pairs = split.needed()
        entries = most_ways(split.rest, split.last) * max(split.rest.tallies.longest, 1)
        self.batch = max(CHUNK // (pairs + entries), 1)

    def __call__(self, part: int, parts: int) -> Heavier:
        """The weight of the tables heavier than the observed one, and the number that tie."""
        split, links, classes = self.split, self.split.links, self.classes[part::parts]
        masses, ties = np.zeros(len(links.logs), object), 0  # Σ a·b for each link
        for first in range(0, len(classes), self.batch):
            some = classes[first : first + self.batch]
            stored, pairs = split.pairs(some)
            # A streamed weight must reach the observed one with the best of its partners.
            needs = split.observed - links.logs[pairs.link] - split.guide.error
            floors = np.full(len(some), split.guide.span)
            np.minimum.at(floors, pairs.streamed, needs - stored.tops[pairs.stored])
            streamed = split.streamed(split.margins.margins[:, some], floors)
            near = stored.tops[pairs.stored] + streamed.tops[pairs.streamed] >= needs
            pairs = Pairs(*(each[near] for each in pairs))
            ties += self._join(stored, streamed, pairs, needs[near], masses)
        met = np.flatnonzero(masses)
        return Heavier(int(sum(masses[met] * links.tops[met] // links.bottoms[met])), ties)

    def _join(
        self, stored: Tallies, streamed: Tallies, pairs: Pairs, needs: Integers, masses: Integers
    ) -> int:
        """Add to `masses`, and count the ties. Below its pair's need, log a·b is surely too low."""
        links, doubt, ties = self.split.links, 2 * self.split.guide.error, 0
        reach = stored.ends(pairs.stored, needs - streamed.tops[pairs.streamed])
        for pair, a in chunked(stored.starts[pairs.stored], reach):
            margin, need = pairs.streamed[pair], needs[pair] - stored.logs[a]
            ends = streamed.ends(margin, need)

            # Where the logarithms are too close to tell, the integers decide.
            unsure = np.flatnonzero(streamed.logs[ends - 1] <= need + doubt)
            sure = streamed.ends(margin[unsure], need[unsure] + doubt + 1)
            for close, b in chunked(sure, ends[unsure]) if len(unsure) else ():
                at, its = a[unsure[close]], pair[unsure[close]]
                link = pairs.link[its]
                products = stored.weights[at] * streamed.weights[b]
                gaps = products * links.tops[link] - self.observed * links.bottoms[link]
                tables = stored.counts[at] * streamed.counts[b] * pairs.copies[its]
                ties += int(tables[gaps == 0].sum())
                over = gaps > 0
                np.add.at(masses, link[over], products[over] * tables[over])
            ends[unsure] = sure

            firsts = np.flatnonzero(np.diff(pair, prepend=-1))
            sums = np.add.reduceat(stored.masses[a] * streamed.masses_before[ends + margin], firsts)
            np.add.at(masses, pairs.link[pair[firsts]], sums * pairs.copies[pair[firsts]])
        return ties
