"""Rows and columns that are labelled as totals: checked, then left out."""

from collections.abc import Mapping, Sequence

from exactm.errors import InputError
from exactm.reading.counts.labelled_cells import Crossed, Line
from exactm.reading.messages import Remarks
from exactm.reading.vocabulary import is_total, may_be_total, means_no

Ignored = Mapping[Line, int]
"""For each line, the sum of the counts that were left out of it with --ignore."""


def sums(rows: Sequence[Sequence[int]], width: int) -> list[int]:
    """The sum of each column."""
    return [sum(row[j] for row in rows) for j in range(width)]


def without_totals(
    table: Crossed, ignored: Ignored, spared: Line | None, remarks: Remarks
) -> Crossed:
    """Leave out the rows that are labelled as totals. They may include what was `ignored`."""
    data = [i for i, line in enumerate(table.rows) if line != spared]
    labels = {i: label for i in data if (label := table.rows[i].label) is not None}
    totals = [i for i, label in labels.items() if is_total(label) and (data[1:] or not spared)]

    def mismatch(i: int) -> tuple[Line, int, int] | None:
        parts = [table.cells[k] for k in data if k != i and k not in totals]
        found = list(
            zip(table.columns, table.cells[i], sums(parts, len(table.columns)), strict=True)
        )
        if all(stated == actual + ignored.get(line, 0) for line, stated, actual in found):
            return None
        return next((entry for entry in found if entry[1] != entry[2]), None)

    if not totals and labels and len(data) > 2:
        totals = [
            i
            for i in (data[-1], data[0])
            if may_be_total(labels[i])
            and not means_no(labels[i], table.labels)
            and any(table.cells[i])
            and not mismatch(i)
        ][:1]
    for i in totals:
        line = table.rows[i]
        if wrong := mismatch(i):
            largest = line if len(data) > 2 else table.rows[max(data, key=table.cells.__getitem__)]
            raise InputError(
                f"the totals do not add up: {line.name} says {wrong[1]} for {wrong[0].name}, whose "
                f"counts sum to {wrong[2]}. Correct the table; or if {largest.name} holds "
                f"the group sizes and an outcome is left out, give --trials {largest.handle}. "
                "If these are no totals, give them another label"
            )
        remarks.note(f"{line.name} holds totals: checked and left out")
    if totals and len(data) - len(totals) < 2 and not spared:
        line = table.rows[totals[0]]
        raise InputError(
            f"a table needs at least two {line.direction}s besides its totals. If they are the "
            f"group sizes, give --trials {line.handle}"
        )
    return table.without(totals)
