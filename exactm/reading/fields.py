"""Text to rows of cells. It splits as CSV does, but keeps which cells were quoted."""

import re
from collections.abc import Iterator

from exactm.errors import TooLargeError
from exactm.reading.cells import TOO_MANY_CELLS, Cell, Row
from exactm.tables.design import MAX_CELLS

BLANKS = " \t\xa0\u200b\ufeff\u3000"
_MOST_FIELDS = 5 * MAX_CELLS  # the long form has four for each count
_QUOTED = r'"((?:[^"]|"")*+)"'


def split_rows(text: str, separator: str) -> list[Row]:
    """`separator` is a pattern."""
    rows = list(_split(text, separator))
    if any(cell.is_numeric and cell.kind == "plain" for row in rows for cell in row.cells):
        return rows
    # Quotes around every number say nothing of which ones are labels.
    return [Row(row.line, [Cell(cell.text) for cell in row.cells]) for row in rows]


def _split(text: str, separator: str) -> Iterator[Row]:
    field = re.compile(rf"(?: *+{_QUOTED} *?|([^\n]*?))(?:({separator})|\n|\Z)")
    cells: list[Cell] = []
    line = start = 1
    for count, found in enumerate(field.finditer(re.sub(r"(?m)^ ++$", "", text))):
        if count > _MOST_FIELDS:
            raise TooLargeError(TOO_MANY_CELLS)
        if found[1] is None:
            cells.append(Cell(found[2].strip(BLANKS)))
        else:
            inner = found[1].replace('""', '"').strip(BLANKS)
            cells.append(Cell(inner, "plain" if re.search(r"\d[,; ]\d", inner) else "quoted"))
        line += found[0].count("\n")
        if not found[3]:
            yield Row(start, cells)
            cells, start = [], line
