"""Fisher's p-value, by listing the tables that have both margins of the observed one."""

from collections.abc import Iterator
from itertools import islice

from gmpy2 import mpq

from exactm.model.arithmetic import multinomial
from exactm.model.lattice import paths
from exactm.tables.table import Counts, column_sums

_MOST_CELLS = 1_000_000  # in all the tables listed
_MOST_TRIALS = 5000  # outside the largest group, which bounds the length of the weights


def conditional_pvalue(table: Counts, alternative: str) -> mpq | None:
    """None if there are too many tables.

    >>> conditional_pvalue(((3, 1), (1, 3)), "greater")
    mpq(17,70)
    """
    sizes, cells = column_sums(table), len(table) * len(table[0])
    if sum(sizes) - max(sizes) > _MOST_TRIALS or cells > 400:
        return None
    most = _MOST_CELLS // cells
    listed = list(islice(_tables(tuple(map(sum, table)), sizes), most))
    if len(listed) == most:
        return None
    observed, tail = paths(table), 0
    for other in listed:
        weight, excess = paths(other), other[0][0] - table[0][0]
        counts = {"two-sided": weight <= observed, "less": excess <= 0, "greater": excess >= 0}
        tail += weight * counts[alternative]
    return mpq(tail, multinomial(sizes))


def _tables(row_sums: tuple[int, ...], sizes: tuple[int, ...]) -> Iterator[Counts]:
    if len(row_sums) == 1:
        yield (sizes,)
        return
    for row in _rows(row_sums[0], sizes):
        left = tuple(size - count for size, count in zip(sizes, row, strict=True))
        yield from ((row, *rest) for rest in _tables(row_sums[1:], left))


def _rows(total: int, sizes: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    if len(sizes) == 1:
        yield (total,)
        return
    for first in range(max(0, total - sum(sizes[1:])), min(total, sizes[0]) + 1):
        yield from ((first, *rest) for rest in _rows(total - first, sizes[1:]))
