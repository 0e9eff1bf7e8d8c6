"""Rows and columns that are labelled as totals: checked, then left out."""

from collections.abc import Mapping, Sequence

from exactm.reading.counts.labelled_cells import LabelledCells, TableLine
from exactm.reading.messages import Refusal, advise
from exactm.reading.vocabulary import is_total, may_be_total, means_no


def sums(rows: Sequence[Sequence[int]], width: int) -> list[int]:
    """The sum of each column."""
    return [sum(row[j] for row in rows) for j in range(width)]


def total_rows(
    table: LabelledCells[int], ignored: Mapping[TableLine, int], trials: TableLine | None
) -> list[TableLine]:
    """The rows that hold totals, or a refusal if they do not add up.

    They may include the counts that the user left out of each column, whose sum is in `ignored`.
    """
    rows = {line: row for line, row in zip(table.rows, table.cells, strict=True) if line != trials}
    totals = [line for line in rows if is_total(line.text)]
    if table.rows[0].label is None or (trials in table.rows and len(rows) < 2):
        return []

    def mismatch(total: TableLine) -> tuple[TableLine, int, int] | None:
        parts = [row for line, row in rows.items() if line != total and line not in totals]
        found = list(zip(table.columns, rows[total], sums(parts, len(table.columns)), strict=True))
        if all(stated == actual + ignored.get(line, 0) for line, stated, actual in found):
            return None
        return next((entry for entry in found if entry[1] != entry[2]), None)

    if not totals and len(rows) > 2:
        first, *_, last = rows
        for line in (last, first):
            is_named_so = may_be_total(line.text) and not means_no(line.text, table.labels)
            if is_named_so and any(rows[line]) and not mismatch(line):
                return [line]
    for line in totals:
        if wrong := mismatch(line):
            largest = line if len(rows) > 2 else max(rows, key=lambda each: list(rows[each]))
            advice = advise(
                "Correct the table. Or, if an outcome is left out and the largest line holds the "
                "group sizes, give {}. If these are no totals, give them another label",
                {"trials": largest.handle},
            )
            column, stated, actual = wrong
            raise Refusal(
                f"the totals do not add up: {line.name} says {stated} for {column.name}, whose "
                f"counts sum to {actual}",
                advice,
            )
    if totals and len(rows) - len(totals) < 2 and trials not in table.rows:
        finding = f"a table needs at least two {totals[0].direction}s besides its totals"
        advice = advise("If they are the group sizes, give {}", {"trials": totals[0].handle})
        raise Refusal(finding, advice)
    return totals
