"""Rows and columns of totals: checked, then left out."""

import re
import warnings
from dataclasses import replace

from exactm.errors import InputError, TableWarning
from exactm.tables.table import Table, column_sums, columns
from exactm.writing.escape import quoted

_TOTAL = re.compile(
    r"\(?(all|sum|summe|suma|somme|gesamt(ergebnis)?|((grand|row|col|column)[ ._])?total[se]?"
    r"|total g[eé]n[eé]ral)\)?:?",
    re.IGNORECASE,
)
_UNLABELLED = (
    "the last row and the last column look like totals but are not labelled so; they were "
    "counted as data. If they are totals, remove them or label them Total"
)


def is_total(label: str) -> bool:
    """Whether a label announces totals."""
    return _TOTAL.fullmatch(label.strip()) is not None


def without_totals(table: Table) -> Table:
    """Check and leave out the rows and columns labelled as totals, with a note for each."""
    table = _without_total_rows(table, "row", "column")
    return _without_total_rows(table.transpose(), "column", "row").transpose()


def warn_of_unlabelled_totals(table: Table, stacklevel: int = 3) -> None:
    """Warn if the last row and the last column are both the sums of the others."""
    if all(
        len(lines) > 2 and any(lines[-1]) and column_sums(lines[:-1]) == lines[-1]
        for lines in (table.counts, columns(table.counts))
    ):
        warnings.warn(_UNLABELLED, TableWarning, stacklevel=stacklevel)


def _without_total_rows(table: Table, along: str, across: str) -> Table:
    labels = table.outcome_labels or ()
    totals = [i for i, label in enumerate(labels) if is_total(label)]
    if not totals:
        return table
    kept = [i for i in range(len(labels)) if i not in totals]
    counts = tuple(table.counts[i] for i in kept)
    for i in totals:
        for j, stated in enumerate(table.counts[i]):
            if stated != (actual := sum(row[j] for row in counts)):
                name = quoted(table.group_labels[j]) if table.group_labels else j + 1
                raise InputError(
                    f"the totals do not add up: {along} {quoted(labels[i])} says {stated} for "
                    f"{across} {name}, whose counts sum to {actual}. Correct the table, or rename "
                    f"the {along} if it holds no totals"
                )
    if len(kept) < 2:
        raise InputError(f"a table needs at least two {along}s besides its totals")
    notes = (f"{along} {quoted(labels[i])} holds totals: checked and left out" for i in totals)
    return replace(
        table,
        counts=counts,
        outcome_labels=tuple(labels[i] for i in kept),
        notes=(*table.notes, *notes),
    )
