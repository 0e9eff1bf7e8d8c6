"""Signs that a valid table is not the one that was meant."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading import vocabulary
from exactm.reading.checks.percentages import (
    half_in_percent,
    is_base,
    is_in_percent,
    make_hundreds,
    shares_of,
)
from exactm.reading.counts.labelled_cells import Crossed, Line
from exactm.reading.counts.numbers import parts
from exactm.reading.counts.totals import sums
from exactm.reading.grid import IF_SUBJECTS, Cell, spelling
from exactm.reading.messages import GROUPS_ADVICE, Remarks, listed
from exactm.tables.table import summed_rows

_AS_COUNTS = "it was read as counts"

# Small counts are sums of each other by chance. These are the fewest trials that raise a doubt.
_AT_THE_EDGE, _IN_THE_MIDDLE, _UNLABELLED = 8, 30, 50
_LONGEST_RUN = 4

_Cells = dict[tuple[Line, Line], Cell]


def doubt_cells(table: Crossed, remarks: Remarks) -> None:
    """What the rows' labels and cells show before any number is read."""
    direction = table.rows[0].direction
    for label, times in Counter(map(spelling, filter(None, table.labels))).most_common(1):
        if times > 1:
            remarks.doubt(
                f"the {direction} label {quoted(label)} stands {times} times",
                "each was counted on its own",
                f"Give each {direction} its own label, and each file one table. {IF_SUBJECTS}",
                grave=True,
            )
    percentages = [
        line
        for line, cells in zip(table.rows, table.cells, strict=True)
        if vocabulary.names_percentages(line.label or "") and not any(parts(c)[2] for c in cells)
    ]
    if percentages:
        options = " ".join(f"--ignore {line.handle}" for line in percentages[:6])
        raise InputError(f"{percentages[0].name} holds percentages, not counts; give {options}")
    for line, cells in zip(table.rows, table.cells, strict=True):
        leave_out = f"If it is not meant, give --ignore {line.handle}"
        if any(cell.hidden for cell in cells) and _is_hidden(table, cells):
            remarks.doubt(f"{line.name} is hidden", "it was read with the rest", leave_out)
        if (
            direction == "column"
            and len(cells) > 1
            and all(c.kind == "word" and c.value is None for c in cells)
        ):
            raise InputError(
                f"{line.name} holds text, such as {quoted(cells[0].text)}, and no counts. "
                f"{leave_out}. {IF_SUBJECTS}"
            )
        if remarks.options.missing_as_zero and not any(cell.is_numeric for cell in cells):
            remarks.doubt(f"{line.name} has no count at all", "it was read as zeros", leave_out)


def _is_hidden(table: Crossed, cells: list[Cell]) -> bool:
    """Whether it is this row that hides the cells, and not a column that crosses it."""
    columns = zip(cells, table.transposed().cells, strict=True)
    alone = any(cell.hidden and not all(c.hidden for c in column) for cell, column in columns)
    return alone or all(cell.hidden for cell in cells)


def doubt_lines(
    table: Crossed, cells: _Cells, had_totals: Sequence[bool], remarks: Remarks
) -> None:
    """Each row and column that may hold no counts of an outcome in a group."""
    sides = table, table.transposed()
    # In `41 (83.7)` the count comes first, whatever a label says of percentages.
    annotated = {line for pair, cell in cells.items() if parts(cell)[2] for line in pair}
    if not annotated and any(map(_announces_percentages, table.axes)):
        finding = "the corner says that the cells are percentages"
        _doubt_percentages(finding, remarks)
    elif not annotated and any(make_hundreds(side.cells) for side in sides):
        for text in filter(vocabulary.hints_at_percentages, remarks.captions):
            _doubt_percentages(f"{quoted(text)} suggests that the cells are percentages", remarks)
    summed = [summed_rows(side.cells) for side in sides]
    for k, side in enumerate(sides):
        # One line can be a sum by chance, but hardly if the other direction has totals too.
        confirmed = bool(summed[1 - k]) or had_totals[1 - k]
        subtotals, repeated = _subtotals(side), half_in_percent(side.cells)
        for i, line in enumerate(side.rows):
            if i in summed[k] and not vocabulary.means_no(line.label or "", side.labels):
                _doubt_sum(side, i, confirmed, remarks)
            elif i in repeated:
                _doubt_line(line, "percentages", remarks)
            elif line.label is not None and i in subtotals:
                _doubt_line(line, "a subtotal: it is the sum of some others", remarks)
            elif line.label is not None:
                _doubt_label(side, i, line in annotated, remarks)


def _announces_percentages(corner: str) -> bool:
    ends_so = corner.endswith("(%)") and vocabulary.hints_at_percentages(corner)
    return ends_so or vocabulary.names_percentages(corner)


def _doubt_line(line: Line, what: str, remarks: Remarks) -> None:
    advice = f"If so, give --ignore {line.handle}"
    remarks.doubt(f"{line.name} looks like {what}", _AS_COUNTS, advice)


def _doubt_percentages(finding: str, remarks: Remarks) -> None:
    remarks.doubt(finding, "they were read as counts", "If they are, give the counts instead")


def _subtotals(table: Crossed) -> set[int]:
    """The rows that are the sum of a few that stand together, and hardly by chance."""
    rows = table.cells
    beside: defaultdict[tuple[int, ...], set[int]] = defaultdict(set)  # the runs with each sum
    for k in range(2, _LONGEST_RUN + 1):
        for start in range(len(rows) - k + 1):
            if sum(map(any, run := rows[start : start + k])) > 1:
                beside[tuple(sums(run, len(table.columns)))] |= {start - 1, start + k}
    found = set()
    for i, (label, row) in enumerate(zip(table.labels, rows, strict=True)):
        neighbours = beside[tuple(row)]
        placed = i == len(rows) - 1 or i in neighbours
        telling = sum(row) >= _UNLABELLED and any(n % 5 for n in row) and placed
        if neighbours and (telling or vocabulary.hints_at_a_sum(label)):
            found.add(i)
    return found


def _doubt_sum(table: Crossed, i: int, confirmed: bool, remarks: Remarks) -> None:
    line, trials = table.rows[i], sum(table.cells[i])
    at_edge = i in (0, len(table.rows) - 1)
    if line.label is not None:
        telling = trials >= (_AT_THE_EDGE if at_edge else _IN_THE_MIDDLE)
    else:
        telling = at_edge and trials >= _UNLABELLED and any(n % 5 for n in table.cells[i])
    finding = f"{line.name} looks like totals: it is the sum of the others"
    otherwise = f"If it holds totals, give --ignore {line.handle}"
    if telling or (confirmed and at_edge):
        remarks.doubt(finding, _AS_COUNTS, otherwise)
    elif line.label is not None:
        remarks.note(f"{finding}, but small counts often are; {_AS_COUNTS}. {otherwise}")


def _doubt_label(table: Crossed, i: int, annotated: bool, remarks: Remarks) -> None:
    line, label, counts = table.rows[i], table.labels[i], table.cells[i]
    hinted = vocabulary.hints_at_percentages(label) and not annotated
    if vocabulary.is_absence(label) and any(table.labels):
        finding = f"{line.name} may count the subjects whose value is missing"
        remarks.doubt(finding, _AS_COUNTS, f"To leave them out, give --ignore {line.handle}")
    elif max(counts) <= 100 and (hinted or is_in_percent(table, i)):
        _doubt_line(line, "percentages", remarks)
    elif is_base(table, i):
        others = f"the other {line.direction}s"
        _doubt_percentages(f"{others} add up to 100, as percentages of {line.name} would", remarks)
    elif i and vocabulary.names_a_part(label):
        _doubt_line(line, f"a part of another {line.direction}", remarks)
    elif _holds_trials(table, i):
        remarks.doubt(
            f"{line.name} looks like the number of trials, which includes the events",
            _AS_COUNTS,
            f"If it holds the group sizes, give --trials {line.handle}",
        )


def _holds_trials(table: Crossed, i: int) -> bool:
    """Whether the row is named like trials, and is nowhere below the events that it goes with."""
    label, others = table.labels[i], table.without([i])
    if not vocabulary.names_trials(label, table.labels):
        unrelated = (not vocabulary.names_trials_of(label, other) for other in others.labels)
        others = others.without([k for k, drop in enumerate(unrelated) if drop])
    pairs = [pair for row in others.cells for pair in zip(table.cells[i], row, strict=True)]
    return bool(pairs) and all(trials >= events for trials, events in pairs)


def doubt_sizes(table: Crossed, cells: _Cells, remarks: Remarks) -> bool:
    """Hold the counts against `41 (83.7%)` and `drug (N=49)`. Return whether these go by rows."""
    for side in (table, table.transposed()):
        for line, counts in zip(side.rows, side.cells, strict=True):
            if vocabulary.stated_size(line.label or "") not in (None, sum(counts)):
                _doubt_size(f"the counts of {line.name} sum to {sum(counts):,}", remarks)
    shares = [
        (percentage, i, j)
        for i, row in enumerate(table.rows)
        for j, column in enumerate(table.columns)
        if (row, column) in cells and (percentage := parts(cells[row, column])[2])
    ]
    if not shares:
        return False
    if (whole := shares_of(shares, table.cells)) is None:
        _doubt_size("the percentages beside the counts are not shares of their sums", remarks)
    return whole == "rows"


def _doubt_size(finding: str, remarks: Remarks) -> None:
    remarks.doubt(
        finding,
        "the sums were taken as the group sizes",
        "Each subject must stand in one cell. If an outcome is left out, add a line with the "
        "group sizes and name it with --trials",
    )


def doubt_direction(table: Crossed, shares_by_row: bool, remarks: Remarks) -> None:
    """Whether the groups run down the rows."""
    rows, columns = table.axes
    if not columns:  # a corner may name both
        rows, columns, *_ = (*re.split(r" *[\\/] *", rows), "")
    labels, column_labels = table.labels, table.transposed().labels
    if vocabulary.has_controls(column_labels) or vocabulary.are_groups(column_labels):
        return
    if vocabulary.role(rows) > vocabulary.role(columns):
        side, name = ("rows", rows) if vocabulary.role(rows) > 0 else ("columns", columns)
        finding = f"the {side} are named {quoted(name)}"
    elif vocabulary.are_groups(labels) and vocabulary.role(rows) == vocabulary.role(columns):
        finding = f"the rows are {listed(labels, 2)}"
    elif shares_by_row:
        finding = "the percentages are those of the rows"
    else:
        return
    remarks.doubt(finding, "the columns were taken as the groups", GROUPS_ADVICE)
