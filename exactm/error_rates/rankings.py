"""Each test as an order on the tables of a 2×2 design, from the smallest p-value up."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, chain
from math import inf

from gmpy2 import mpq

from exactm.comparison import compare
from exactm.comparison.barnard import every_cell, z_squared
from exactm.comparison.conditional import hypergeometric_weights
from exactm.comparison.nuisance import Cell, NullChance, maximum_cost
from exactm.errors import InputError
from exactm.inference.distribution import distribution
from exactm.planning.engine_costs import listing as distribution_cost
from exactm.planning.limits import Cost
from exactm.tables.design import Alternative, Design, as_design

TITLES = compare.TITLES | {"less": "m-test, less", "greater": "m-test, greater"}
_M_TESTS: dict[str, Alternative] = {"m-test": "two-sided", "less": "less", "greater": "greater"}


@dataclass(frozen=True)
class Ranking:
    """The tables in ranks of equal p-value."""

    sizes: tuple[int, ...]
    ranks: list[list[Cell]]
    pvalues: list[mpq] | None
    """None for Barnard's test, whose p-value is the worst size of the ranks so far."""
    _chances: dict[int, NullChance] = field(default_factory=dict)

    def region(self, ranks: int) -> tuple[Cell, ...]:
        """The tables of the first so many ranks."""
        return tuple(sorted(chain.from_iterable(self.ranks[:ranks])))

    def size(self, ranks: int) -> NullChance:
        """The chance of that region when θ1 = θ2."""
        if ranks not in self._chances:
            self._chances[ranks] = NullChance(self.sizes, chain.from_iterable(self.ranks[:ranks]))
        return self._chances[ranks]

    def rejected(self, alpha: mpq) -> int:
        """How many ranks have a p-value of at most `alpha`."""
        return bisect_right(self.pvalues, alpha) if self.pvalues else self.within_size(alpha)

    def within_size(self, alpha: mpq) -> int:
        """The most ranks whose worst size is at most `alpha`. Each rank adds to the size."""
        ranks = range(len(self.ranks))
        return bisect_left(ranks, True, key=lambda k: self.size(k + 1).exceeds(alpha))

    def running_totals(self, chances: Mapping[Cell, mpq]) -> list[mpq]:
        """The chance of the first 0, 1, 2, … ranks."""
        each = (sum(chances[cell] for cell in rank) for rank in self.ranks)
        return list(accumulate(each, initial=mpq(0)))


def two_groups(sizes: Iterable[int]) -> Design:
    """A checked 2×2 design."""
    design = as_design(sizes)
    if len(design.sizes) != 2:
        raise InputError(f"this needs the sizes of two groups, and there are {len(design.sizes)}")
    return design


def ranking(test: str, design: Design) -> Ranking:
    """The ranking of one of `TITLES`."""
    if test == "barnard":
        statistics = {cell: -z_squared(cell, design.sizes) for cell in every_cell(design.sizes)}
        return Ranking(design.sizes, list(_grouped(statistics).values()), None)
    if test == "fisher":
        by_pvalue = _grouped(_fisher_pvalues(*design.sizes))
    else:
        by_pvalue = _grouped(m_tests(design, _M_TESTS[test])[1])
    return Ranking(design.sizes, list(by_pvalue.values()), list(by_pvalue))


def m_tests(
    design: Design, alternative: Alternative = "two-sided"
) -> tuple[dict[Cell, mpq], dict[Cell, mpq]]:
    """The probability and the p-value of each table. The caller has checked the cost."""
    entries = distribution(design.sizes, 2, alternative, work_limit=inf, memory_limit=inf)
    by_cell = {(entry.table[0][0], entry.table[0][1]): entry for entry in entries}
    return (
        {cell: entry.probability for cell, entry in by_cell.items()},
        {cell: entry.pvalue for cell, entry in by_cell.items()},
    )


def uniform_chances(design: Design) -> dict[Cell, mpq]:
    """With independent uniform θ1 and θ2, every table is equally likely."""
    cells = every_cell(design.sizes)
    return dict.fromkeys(cells, mpq(1, len(cells)))


def cost(design: Design, listings: int, maxima: int = 0) -> Cost:
    """Listing every table so many times, and so many maxima over θ."""
    listing, maximum = distribution_cost(design), maximum_cost(design.total)
    return Cost(
        listings * listing.seconds + maxima * maximum.seconds,
        (listings + 1) / 2 * listing.gigabytes + min(maxima, 1) * maximum.gigabytes,
    )


def _fisher_pvalues(n1: int, n2: int) -> dict[Cell, mpq]:
    pvalues = {}
    for successes in range(n1 + n2 + 1):
        weights = {(x, successes - x): w for x, w in hypergeometric_weights(n1, n2, successes)}
        tail, every = 0, sum(weights.values())
        for weight, cells in _grouped(weights).items():
            tail += weight * len(cells)
            pvalues.update(dict.fromkeys(cells, mpq(tail, every)))
    return pvalues


def _grouped(values: Mapping[Cell, mpq]) -> dict[mpq, list[Cell]]:
    """The cells of each value, by rising value."""
    cells = defaultdict(list)
    for cell, value in values.items():
        cells[value].append(cell)
    return {value: cells[value] for value in sorted(cells)}
