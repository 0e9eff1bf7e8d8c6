"""A d×m table cut between two columns."""

from collections.abc import Sequence

import numpy as np

from exactm.engines.meet_in_middle.splits import Classes, Level, Links, Pairs, Split
from exactm.engines.meet_in_middle.tallies import Integers, Tallies, ranges
from exactm.model.closed_forms import row_sum_vectors
from exactm.model.lattice import column_link
from exactm.tables.design import Design
from exactm.tables.table import Counts


class ByColumns(Split):
    """The first `cut` columns are stored. A margin holds row sums, and outcomes may be permuted.

    With s_k the sum of a margin's first k entries, its index is Σ C(s_k + k - 1, k) over k < d.
    """

    def __init__(self, design: Design, table: Counts, cut: int) -> None:
        sizes, vectors = design.sizes, int(row_sum_vectors(design.total, design.outcomes))
        super().__init__(
            design,
            table,
            (min(design.outcomes, sizes[-1] + 1) ** design.total).bit_length(),
            vectors,
        )
        self.terms = [np.arange(design.total + 1)]
        for _ in range(design.outcomes - 2):
            self.terms.append(np.cumsum(self.terms[-1]))
        self.fisher = int(self.guide.multinomials(self.sizes)[0])
        self.columns = {size: self._line(self._classes(size)) for size in {0, *sizes}}
        self.stored, self.rest = self._columns(sizes[:cut]), self._columns(sizes[cut:-1])
        self.last, self.margins = self.columns[sizes[-1]], self._classes(sum(sizes[cut:]))
        joint = self._classes(design.total)
        tops, bottoms = zip(*(column_link(sizes, R) for R in joint.margins.T.tolist()), strict=True)
        logs = self.fisher - self.guide.multinomials(joint.margins)
        self.links, self.link = Links(logs, self._exact(tops), self._exact(bottoms)), joint.number

    def needed(self) -> tuple[Integers, int]:
        return np.arange(len(self.margins.sizes)), len(self.stored.classes.number)

    def pairs(self, classes: Integers) -> tuple[Tallies, Pairs]:
        stored, tallies = self.stored
        joint = self._index(self.margins.margins[:, classes, None] + stored.all[:, None]).ravel()
        streamed = np.repeat(np.arange(len(classes)), len(stored.number))
        numbers, copies = np.tile(stored.number, len(classes)), self.margins.sizes[classes]
        return tallies, Pairs(streamed, numbers, self.link[joint], copies[streamed])

    def _floors(self, margins: Integers) -> Integers:
        return self.observed - self.fisher + self.guide.multinomials(margins) - self.guide.error

    def _ways(self, margins: Integers, last: Classes) -> tuple[Integers, Integers, Integers]:
        size, sums = last.margins[:, 0].sum(), np.cumsum(margins, 0)
        margin = np.arange(margins.shape[1])
        placed = rest = line = np.zeros_like(margin)
        for k, terms in enumerate(self.terms):  # choose the line's s_k, one k at a time
            fewest = np.maximum(placed, size - (sums[-1] - sums[k])[margin])
            way, placed = ranges(fewest, np.minimum(placed + margins[k][margin], size) + 1)
            margin = margin[way]
            rest, line = rest[way] + terms[sums[k][margin] - placed], line[way] + terms[placed]
        return margin, rest, line

    def _columns(self, sizes: Sequence[int]) -> Level:
        level, total = self.columns[sum(sizes[:1])], sum(sizes[:1])
        for size in sizes[1:]:
            total += size
            level = self._level(level, self.columns[size], self._classes(total))
        return level

    def _classes(self, total: int) -> Classes:
        index = np.arange(int(row_sum_vectors(total, self.design.outcomes)))
        sums = [np.full_like(index, total)]
        for terms in reversed(self.terms):
            sums.append(np.searchsorted(terms, index, "right") - 1)
            index -= terms[sums[-1]]
        margins = np.diff(sums[::-1], axis=0, prepend=0)
        return Classes(margins, self._index(np.sort(margins, 0)))

    def _index(self, margins: Integers) -> Integers:
        sums = np.cumsum(margins[:-1], 0)
        return sum(terms[s] for terms, s in zip(self.terms, sums, strict=True))
