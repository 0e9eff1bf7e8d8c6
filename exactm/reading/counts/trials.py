"""Group sizes that a table states, which give its last outcome and the direction of its groups."""

import re
from collections.abc import Sequence

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.counts.labelled_cells import Crossed, Line
from exactm.reading.counts.numbers import Numbers
from exactm.reading.grid import Cell
from exactm.reading.messages import Remarks


def trials_line(table: Crossed, remarks: Remarks) -> Line | None:
    """The row or column that --trials names."""
    if (wanted := remarks.options.trials) is None:
        return None
    found = [side.rows[i] for side in (table, table.transposed()) for i in side.find(wanted)]
    if not found:
        raise table.unknown("--trials", wanted)
    if remarks.options.groups and len(found) > 1:
        direction = "row" if remarks.options.groups == "columns" else "column"
        found = [line for line in found if line.direction == direction]
    if len(found) != 1:
        raise InputError(
            f"more than one row or column is named {quoted(wanted)}; give --groups, or leave "
            "the others out with --ignore"
        )
    return found[0]


def with_trials(
    table: Crossed,
    trials: Line | None,
    cells: dict[tuple[Line, Line], Cell],
    numbers: Numbers,
    remarks: Remarks,
) -> tuple[Crossed, bool | None]:
    """Complete a table that states its group sizes, which also show whether groups are rows."""
    kept = [cells[row, column] for row in table.rows for column in table.columns]
    if not trials and not any(cell.kind == "fraction" for cell in kept):
        return table, None
    readings = []
    for by_rows, side in ((False, table), (True, table.transposed())):
        if trials in side.rows:
            sizes = side.cells[i := side.rows.index(trials)]
            readings = [(by_rows, side.without([i]), sizes)]
            break
        stated = [
            {
                numbers.read(cell, side.place(i, j), part=1)
                for i, row in enumerate(side.rows)
                if (cell := cells[max(row, column), min(row, column)]).kind == "fraction"
            }
            for j, column in enumerate(side.columns)
        ]
        if len(side.columns) > 1 and all(len(sizes) == 1 for sizes in stated):
            readings.append((by_rows, side, [sizes.pop() for sizes in stated]))
    if not readings:
        raise InputError("the fractions of one group must have one denominator, its size")

    def rank(reading: tuple[bool, Crossed, list[int]]) -> tuple[bool, bool]:
        by_rows, side, sizes = reading
        return list(map(sum, side.transposed().cells)) == sizes, by_rows == said_rows

    said_rows = remarks.options.groups == "rows"
    by_rows, side, sizes = max(readings, key=rank)
    whole = _with_remainder(side, sizes, trials.name if trials else "the denominators", remarks)
    if not trials and len(whole.rows) > len(side.rows) > 1:
        remarks.doubt(
            "the fractions of a group do not add up to 1",
            "they were read as outcomes that exclude each other",
            "If one subject can have several, test one at a time, with --ignore for the others",
        )
    for line in side.rows if not trials else ():
        if re.search(r"\w/\w", line.label or "") and "n/n" not in (line.label or "").lower():
            remarks.doubt(
                f"each cell of {line.name} may be two counts",
                "it was read as events out of trials",
                "If they are two counts, give each its own cell",
            )
    return whole.transposed() if by_rows else whole, by_rows


def _with_remainder(table: Crossed, sizes: Sequence[int], source: str, remarks: Remarks) -> Crossed:
    """Add the outcome of those among the `sizes` trials that no row counts."""
    if not table.rows:
        raise InputError(f"there are no counts besides {source}")
    events = list(map(sum, table.transposed().cells))
    for column, size, counted in zip(table.columns, sizes, events, strict=True):
        if counted > size:
            raise InputError(
                f"{column.name} has more events ({counted:,}) than trials ({size:,}, from {source})"
            )
    rest = [size - counted for size, counted in zip(sizes, events, strict=True)]
    # An outcome that never occurs would change the p-value.
    if len(table.rows) > 1 and not any(rest):
        remarks.note(f"the group sizes from {source} are the sums of the counts")
        return table
    first = table.rows[0]
    label = f"not {first.label}" if len(table.rows) == 1 else "the rest"
    line = Line(first.direction, table.rows[-1].number + 1, first.label and label)
    remarks.note(f"the last outcome is the group sizes, from {source}, less the other counts")
    return table._replace(rows=[*table.rows, line], cells=[*table.cells, rest])
