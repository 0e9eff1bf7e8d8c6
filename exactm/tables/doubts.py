"""Warnings for a valid table that is probably not what its author meant."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from exactm.errors import TableWarning
from exactm.tables.table import Table, columns
from exactm.tables.totals import ends_in_sums, had_totals
from exactm.writing.escape import quoted

_FEWEST_SUBJECTS = 6


def warn_of_doubts(table: Table, stacklevel: int = 3) -> None:
    """A `TableWarning` for each doubt about the table as it was laid out."""
    for doubt in _doubts(table):
        warnings.warn(doubt, TableWarning, stacklevel=stacklevel)


def look_like_doses(values: Sequence[float], counts: Iterable[float]) -> bool:
    """Whether the values are round and rising, like 0, 5, 10, beside counts that are not round."""
    rising = all(left < right for left, right in pairwise(values))
    return rising and not any(value % 5 for value in values) and any(n % 5 for n in counts)


def _doubts(table: Table) -> Iterator[str]:
    rows, names = table.counts, table.group_labels
    summed = [
        line for line, lines in (("row", rows), ("column", columns(rows))) if ends_in_sums(lines)
    ]
    # One line can be a sum by chance. It is in doubt if the other axis has totals too.
    if len(summed) == 2 or (summed and had_totals(table)):
        look = "look like totals but are" if len(summed) == 2 else "looks like totals but is"
        yield (
            f"the last {' and the last '.join(summed)} {look} not labelled so, and counted as "
            "data. Remove totals, or label them Total"
        )
    unnamed_rows = all(label.isdigit() for label in table.outcome_labels or ())
    if not names or not unnamed_rows:
        return
    first, *others = columns(rows)
    codes = sorted(set(first))
    counted_off = list(first) == sorted(first) and codes[0] <= 1 < len(codes) > codes[-1] - codes[0]
    doses = len(first) > 2 and look_like_doses(first, chain(*others))
    if len(rows) >= _FEWEST_SUBJECTS and max(map(max, rows)) == 1:
        yield "every count is 0 or 1. If each row is one subject, count the subjects first"
    elif len(names) > 2 and not names[0][:1].isdigit() and (counted_off or doses):
        yield (
            f"column {quoted(names[0])} looks like codes, not counts, but was counted as data. If "
            "it holds labels, make it the row labels, or cross-tabulate by it"
        )
