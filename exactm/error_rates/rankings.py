"""Each test as an order on the tables of a 2×2 design, from the smallest p-value up."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain

from gmpy2 import mpq

from exactm.comparison import compare
from exactm.comparison.barnard import every_table, z_squared
from exactm.comparison.fisher import pvalues_with_margins
from exactm.comparison.nuisance import NullChance, Successes
from exactm.errors import InputError
from exactm.inference.distribution import every_entry
from exactm.tables.design import Alternative, Design, as_design

TITLES = compare.TITLES | {"less": "m-test, less", "greater": "m-test, greater"}
_M_TESTS: dict[str, Alternative] = {"m-test": "two-sided", "less": "less", "greater": "greater"}


@dataclass(frozen=True)
class Ranking:
    """The tables in ranks of equal p-value."""

    sizes: tuple[int, ...]
    ranks: list[list[Successes]]
    pvalues: list[mpq] | None
    """None for Barnard's test, whose p-value is the worst Type I error rate of the ranks so far."""
    _chances: dict[int, NullChance] = field(default_factory=dict)

    def region(self, ranks: int) -> tuple[Successes, ...]:
        """The tables of the first so many ranks."""
        return tuple(sorted(chain.from_iterable(self.ranks[:ranks])))

    def size(self, ranks: int) -> NullChance:
        """The Type I error rate of that region, as a function of θ."""
        if ranks not in self._chances:
            self._chances[ranks] = NullChance(self.sizes, chain.from_iterable(self.ranks[:ranks]))
        return self._chances[ranks]

    def rejected(self, alpha: mpq) -> int:
        """How many ranks have a p-value of at most `alpha`."""
        if self.pvalues is None:
            return self.within_size(alpha)
        return bisect_right(self.pvalues, alpha)

    def within_size(self, alpha: mpq) -> int:
        """The most ranks whose worst Type I error rate is at most `alpha`."""

        def is_too_many(last: int) -> bool:
            return self.size(last + 1).exceeds(alpha)

        # Each rank adds to the rate, so bisection finds the first that is one too many.
        return bisect_left(range(len(self.ranks)), True, key=is_too_many)

    def running_totals(self, chances: Mapping[Successes, mpq]) -> list[mpq]:
        """The probability of the first 0, 1, 2, … ranks."""
        each = (sum(chances[table] for table in rank) for rank in self.ranks)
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
        statistics = {table: -z_squared(table, design.sizes) for table in every_table(design.sizes)}
        return Ranking(design.sizes, list(_grouped(statistics).values()), None)
    if test == "fisher":
        by_pvalue = _grouped(_fisher_pvalues(*design.sizes))
    else:
        _, pvalues = m_tests(design, _M_TESTS[test])
        by_pvalue = _grouped(pvalues)
    return Ranking(design.sizes, list(by_pvalue.values()), list(by_pvalue))


def m_tests(
    design: Design, alternative: Alternative = "two-sided"
) -> tuple[dict[Successes, mpq], dict[Successes, mpq]]:
    """The probability and the p-value of each table. The caller has checked the cost."""
    entries = every_entry(replace(design, alternative=alternative))
    by_successes = {(entry.table[0][0], entry.table[0][1]): entry for entry in entries}
    return (
        {table: entry.probability for table, entry in by_successes.items()},
        {table: entry.pvalue for table, entry in by_successes.items()},
    )


def uniform_chances(design: Design) -> dict[Successes, mpq]:
    """With independent uniform θ1 and θ2, every table is equally likely."""
    tables = every_table(design.sizes)
    return dict.fromkeys(tables, mpq(1, len(tables)))


def _fisher_pvalues(n1: int, n2: int) -> dict[Successes, mpq]:
    return {
        (x, successes - x): pvalue
        for successes in range(n1 + n2 + 1)
        for x, pvalue in pvalues_with_margins(n1, n2, successes).items()
    }


def _grouped(values: Mapping[Successes, mpq]) -> dict[mpq, list[Successes]]:
    """The tables of each value, by rising value."""
    tables = defaultdict(list)
    for table, value in values.items():
        tables[value].append(table)
    return {value: tables[value] for value in sorted(tables)}
