"""The neighbours of a table that fails: smaller ones, and ones that locate its frontier."""

from collections.abc import Callable, Iterator
from itertools import product

from exactm.tables.table import Counts, columns


def shrink(table: Counts, is_better: Callable[[Counts], bool]) -> None:
    """Move to a neighbour that `is_better`, which means that it fails too, until none is."""
    while better := next(filter(is_better, _smaller(table)), None):
        table = better


def rearranged(table: Counts) -> Iterator[Counts]:
    """The same N with a smaller largest cell. If they pass, it is not N that matters."""
    _, i, j = max((table[i][j], i, j) for i, j in _cells(table))
    others = ((i + 1) % len(table), j), (i, (j + 1) % len(table[0]))
    for (k, m), moved in product(others, (1, 2, 3)):
        if moved < table[i][j]:
            yield _added(_added(table, i, j, -moved), k, m, moved)
    yield _added(_added(table, i, j, -(table[i][j] // 2)), *others[0], table[i][j] // 2)


def _smaller(table: Counts) -> Iterator[Counts]:
    """The boldest steps first, and then those that make a degenerate table a proper one."""
    yield from _without_a_row(table)
    yield from map(columns, _without_a_row(columns(table)))
    for shift in range(max(map(max, table)).bit_length()):
        if shift < 4:
            yield tuple(tuple(n - (n >> shift + 1) for n in row) for row in table)
        for i, j in _cells(table):
            if step := table[i][j] >> shift:
                yield _added(table, i, j, -step)
    for i, j in _cells(table):
        if not (any(table[i]) and any(row[j] for row in table)):
            yield _added(table, i, j, 1)


def _without_a_row(table: Counts) -> Iterator[Counts]:
    """Each row left out, and then merged into the next."""
    for i in range(len(table) if len(table) > 2 else 0):
        yield table[:i] + table[i + 1 :]
    for i in range(len(table) - 1 if len(table) > 2 else 0):
        yield (*table[:i], tuple(map(sum, columns(table[i : i + 2]))), *table[i + 2 :])


def _cells(table: Counts) -> Iterator[tuple[int, int]]:
    return product(range(len(table)), range(len(table[0])))


def _added(table: Counts, i: int, j: int, change: int) -> Counts:
    row = (*table[i][:j], table[i][j] + change, *table[i][j + 1 :])
    return (*table[:i], row, *table[i + 1 :])
