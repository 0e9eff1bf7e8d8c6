"""Rows and columns of totals: checked, then left out."""

import re
from dataclasses import replace

from exactm.errors import InputError
from exactm.tables.table import Counts, Table, column_sums, columns
from exactm.writing.escape import quoted

_TOTAL = re.compile(
    r"\(?((?-i:[Aa]ll)|sum|summe|suma|somme|gesamt(ergebnis)?|total g[eé]n[eé]ral"
    r"|((grand|row|col|column|sub)[ ._-]?)?total[se]?( \(?n\)?)?)\)?:?",
    re.IGNORECASE,
)
# "All patients" and "N" are totals, but "Total knee" and "ALL" (a leukaemia) and the N of Y/N
# need not be.
_PERHAPS_TOTAL = re.compile(r"(all|totals?|sum|overall|combined|both)( .*)?|n|", re.IGNORECASE)
_LEFT_OUT = "holds totals: checked and left out"
_PERCENTAGES = re.compile(r"(\D*[ (])?(%|percent(age)?s?|pct)\)?( of .*)?", re.IGNORECASE)


def is_total(label: str) -> bool:
    """Whether a label announces totals, or one level of it does, as pandas writes several."""
    levels = re.split(r" / |^\('|', '|'\)$", label)
    return any(_TOTAL.fullmatch(level.strip()) for level in levels)


def ends_in_sums(lines: Counts) -> bool:
    """Whether the last of three or more lines is the sum of the others, and not all 0."""
    return len(lines) > 2 and any(lines[-1]) and column_sums(lines[:-1]) == lines[-1]


def had_totals(table: Table) -> bool:
    """Whether `without_totals` left a row or a column out of it."""
    return any(note.endswith(_LEFT_OUT) for note in table.notes)


def without_totals(table: Table) -> Table:
    """Check and leave out the rows and columns labelled as totals, with a note for each."""
    table = _without_total_rows(table, "row", "column")
    return _without_total_rows(table.transpose(), "column", "row").transpose()


def _without_total_rows(table: Table, along: str, across: str) -> Table:
    labels, notes = table.outcome_labels or (), list(table.notes)
    for label in filter(_PERCENTAGES.fullmatch, labels):
        raise InputError(f"{along} {quoted(label)} holds percentages, not counts; remove it")
    totals = [i for i, label in enumerate(labels) if is_total(label)]
    if (
        not totals
        and labels
        and _PERHAPS_TOTAL.fullmatch(labels[-1])
        and not {"Y", "y"} & {*labels}
    ):
        if ends_in_sums(table.counts):
            totals = [len(labels) - 1]
        elif labels[-1] and table.counts[-1] == tuple(map(max, columns(table.counts))):
            notes.append(
                f"{along} {quoted(labels[-1])} is not the sum of the others, so it was counted as "
                "data. Each trial must stand in one cell only"
            )
    kept = [i for i in range(len(table.counts)) if i not in totals]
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
        name = quoted(labels[i]) if labels[i] else i + 1
        notes.append(f"{along} {name} {_LEFT_OUT}")
    if totals and len(kept) < 2:
        raise InputError(f"a table needs at least two {along}s besides its totals")
    kept_labels = tuple(labels[i] for i in kept) if labels else None
    return replace(table, counts=counts, outcome_labels=kept_labels, notes=tuple(notes))
