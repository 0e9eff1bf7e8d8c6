"""The arithmetic that shows whole numbers to be percentages."""

from collections.abc import Sequence
from typing import Literal

from exactm.reading.counts.labelled_cells import Crossed
from exactm.reading.counts.totals import sums

_SMALLEST_BASE = 10


def make_hundreds(rows: Sequence[Sequence[int]]) -> bool:
    """Whether each column adds up to 100, but for rounding."""
    slack = min((len(rows) - 1) // 2, 2)
    return len(rows) > 1 and all(abs(total - 100) <= slack for total in sums(rows, len(rows[0])))


def is_base(table: Crossed, i: int) -> bool:
    """Whether the row is the first or the last, and the others could be percentages of it."""
    if i not in (0, len(table.rows) - 1) or min(table.cells[i]) < _SMALLEST_BASE:
        return False
    return make_hundreds(table.without([i]).cells)


def half_in_percent(rows: list[list[int]]) -> range:
    """The rows that repeat all the others in percent, in a block or by turns."""
    every, half = range(len(rows)), len(rows) // 2
    if len(rows) % 2 or half < 2:
        return range(0)
    for one, other in ((every[:half], every[half:]), (every[::2], every[1::2])):
        for counted, repeated in ((one, other), (other, one)):
            if _repeat([rows[i] for i in repeated], [rows[i] for i in counted]):
                return repeated
    return range(0)


def _repeat(shares: list[list[int]], counts: list[list[int]]) -> bool:
    """Whether they are the counts in percent of their rows, of their columns or of all."""
    if shares == counts or not any(0 < n < 100 for row in shares for n in row):
        return False
    placed = [(str(p), i, j) for i, row in enumerate(shares) for j, p in enumerate(row)]
    return any(map(any, counts)) and shares_of(placed, counts) is not None


def shares_of(
    percentages: list[tuple[str, int, int]], counts: list[list[int]]
) -> Literal["columns", "rows", "all"] | None:
    """What the percentages, each with its row and column, take the counts to be shares of."""
    of_rows, of_columns = list(map(sum, counts)), sums(counts, len(counts[0]))
    total = sum(of_rows)
    if all(_is_share(p, counts[i][j], of_columns[j]) for p, i, j in percentages):
        return "columns"
    if all(_is_share(p, counts[i][j], of_rows[i]) for p, i, j in percentages):
        return "rows"
    return "all" if all(_is_share(p, counts[i][j], total) for p, i, j in percentages) else None


def is_in_percent(table: Crossed, i: int) -> bool:
    """Whether the row is the one before it, or the first, in whole percentages."""
    if not i or len(table.rows) < 3 or sum(0 < n < 100 for n in table.cells[i]) < 2:
        return False

    def match(counts: list[int], wholes: list[int]) -> bool:
        cells = zip(table.cells[i], counts, wholes, strict=True)
        return counts != table.cells[i] and all(_is_share(str(p), n, w) for p, n, w in cells)

    before, width = table.cells[i - 1], len(table.columns)
    if abs(sum(table.cells[i]) - 100) <= width and match(before, [sum(before)] * width):
        return True
    wholes = sums(table.cells[:i], width)
    return i == len(table.rows) - 1 and any(match(row, wholes) for row in table.cells[:i])


def _is_share(percentage: str, count: int, whole: int) -> bool:
    """Whether `percentage` is count / whole, rounded to the decimals that it has."""
    units, _, decimals = percentage.replace(",", ".").replace("·", ".").partition(".")
    if not (units + decimals).isdecimal() or not whole:
        return not count
    scaled = count * int(10 ** (2 + len(decimals)))
    return 2 * abs(scaled - int(units + decimals) * whole) <= whole
