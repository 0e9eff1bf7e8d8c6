"""Rows for subjects: the header that has the names that the user gave."""

from collections.abc import Sequence
from itertools import chain, islice

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import spelling
from exactm.reading.grid import MOST_TITLE_LINES, InputGrid
from exactm.reading.layout.forms import SubjectLayout
from exactm.reading.messages import listed


def subject_layout(grid: InputGrid, names: Sequence[str]) -> SubjectLayout:
    """The layout, or an error that lists the columns of the likeliest header."""
    wanted = list(map(spelling, names))

    def likeness(texts: list[str]) -> tuple[int, bool]:
        return len({*wanted} & {*texts}), len({*texts} - {""}) > 1

    rows = enumerate(grid.rows, 1)
    filled = ((line, row) for line, row in rows if row)
    header: list[str] = []
    for _, row in islice(filled, MOST_TITLE_LINES):
        header = max(header, [spelling(grid.to_cell(value).text) for value in row], key=likeness)
        if set(wanted) <= set(header):
            break
    for name in wanted:
        if header.count(name) != 1:
            raise InputError(
                f"there is {'more than one' if name in header else 'no'} column {quoted(name)}; "
                f"the columns are {listed(filter(None, header), 50)}"
            )
    first = list(islice(filled, 1))
    for _, row in first:
        if len(row) == len(header) + 1 and grid.to_cell(row[-1]).text:
            header.insert(0, "")  # R's `write.table` puts nothing over the rows' numbers
    return SubjectLayout(tuple(header), tuple(map(header.index, wanted)), chain(first, rows))
