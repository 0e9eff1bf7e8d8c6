"""Delimited text to rows. It splits as CSV does, but keeps which cells were quoted."""

import re
from collections.abc import Iterator

from exactm.errors import TooLargeError
from exactm.reading.grid import MAX_GRID, TOO_MANY_CELLS, Cell, cell_of

_QUOTED = r'"((?:[^"]|"")*+)"'


def split_rows(text: str, separator: str) -> list[list[Cell]]:
    """One row for each line. `separator` is a pattern."""
    rows = list(_split(text, separator))
    if any(cell.is_count for row in rows for cell in row):
        return rows
    # Quotes around every number say nothing of which ones are labels.
    return [[cell._replace(quoted=False) for cell in row] for row in rows]


def _split(text: str, separator: str) -> Iterator[list[Cell]]:
    field = re.compile(rf"(?: *+{_QUOTED} *?|([^\n]*?))(?:({separator})|\n|\Z)")
    cells: list[Cell] = []
    for count, found in enumerate(field.finditer(re.sub(r"(?m)^ ++$", "", text))):
        if count > MAX_GRID:
            raise TooLargeError(TOO_MANY_CELLS)
        if found[1] is None:
            cells.append(cell_of(found[2]))
        else:
            cell = cell_of(found[1].replace('""', '"'))
            needs_quotes = cell.is_numeric and re.search("[,; ]", cell.text)
            cells.append(cell._replace(quoted=not needs_quotes))
        if not found[3]:
            yield cells
            cells = []
