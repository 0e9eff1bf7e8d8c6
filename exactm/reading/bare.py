"""Counts with no labels. They are checked, and nothing about them is guessed.

Their two warnings are also those of `checks/`. Neither can change a count.
"""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

from exactm.reading.messages import Doubt, advise, if_subjects, listed
from exactm.tables.counts import check_cells, checked_counts
from exactm.tables.table import Counts, Table, columns

MANY_TRIALS = 50  # fewer are too often sums of each other by chance
MANY_SUBJECTS = 16  # fewer rows too often hold only codes by chance


def are_bare_counts(source: Any) -> bool:
    """Whether it is rows with no text in them: nested lists, tuples or NumPy arrays."""
    numpy = sys.modules.get("numpy")  # whoever has an array has imported it
    if numpy is not None and isinstance(source, numpy.ndarray) and source.ndim == 2:
        check_cells(source.size)
        source = source.tolist()

    def is_row(row: Any) -> bool:
        is_array = numpy is not None and isinstance(row, numpy.ndarray) and row.ndim == 1
        return is_array or isinstance(row, list | tuple)

    if not isinstance(source, list | tuple) or not all(map(is_row, source)):
        return False
    return not any(isinstance(value, str) for row in source for value in row)


def bare_table(source: Any, as_flags: bool) -> Table:
    """The counts as they stand."""
    counts = checked_counts(source, None, None)
    doubts = [*_only_a_few_codes(counts), *_a_line_of_totals(counts)]
    return Table(counts, warnings=tuple(doubt.text(as_flags) for doubt in doubts))


def _a_line_of_totals(counts: Counts) -> Iterator[Doubt]:
    """A first or last line is the sum of the others, and hardly by chance.

    >>> [doubt.finding for doubt in _a_line_of_totals(((41, 15), (8, 11), (49, 26)))]
    ['row 3 looks like totals: it is the sum of the others']
    """
    transposed = columns(counts)
    for direction, lines, across in (("row", counts, transposed), ("column", transposed, counts)):
        i = summed_row(lines)
        if i not in (0, len(lines) - 1):
            continue
        if are_telling(lines[i]) or summed_row(across) is not None:
            name = f"{direction} {i + 1}"
            yield totals_doubt(name, name)


def _only_a_few_codes(counts: Counts) -> Iterator[Doubt]:
    """Two columns hold only a few codes, as rows for subjects do.

    >>> [doubt.finding for doubt in _only_a_few_codes(((0, 1), (1, 2)) * 8)]
    ["columns '1', '2' hold only a few codes"]
    """
    coded = [
        str(number)
        for number, column in enumerate(columns(counts), 1)
        if are_few_codes(set(map(str, column)), len(counts))
    ]
    if len(counts) >= MANY_SUBJECTS and len(coded) > 1:
        finding = f"columns {listed(coded, 4)} hold only a few codes"
        yield Doubt(finding, "each row was read as the counts of one outcome", if_subjects())


def totals_doubt(name: str, handle: str) -> Doubt:
    """The warning for a line that is the sum of the others."""
    finding = f"{name} looks like totals: it is the sum of the others"
    advice = advise("If it holds totals, give {}", {"ignore": handle})
    return Doubt(finding, "it was read as counts", advice)


def summed_row(rows: Sequence[Sequence[int]]) -> int | None:
    """The row, among three or more, that is the sum of the others, if exactly one is."""
    totals = [sum(column) for column in zip(*rows, strict=True)]
    halves = [i for i, row in enumerate(rows) if [2 * count for count in row] == totals]
    return halves[0] if len(rows) > 2 and len(halves) == 1 else None


def are_telling(counts: Sequence[int]) -> bool:
    """Whether they are too large, and not round enough, to be a sum by chance."""
    return sum(counts) >= MANY_TRIALS and any(count % 5 for count in counts)


def are_few(values: set[str], rows: int) -> bool:
    """Whether a column of `rows` cells with these values repeats them as categories do."""
    return 2 <= len(values) <= max(2, rows // 5)


def are_few_codes(values: set[str], rows: int) -> bool:
    """Whether they are few, and count off from 0 or from 1."""
    codes = [{str(start + k) for k in range(len(values))} for start in (0, 1)]
    return are_few(values, rows) and values in codes
