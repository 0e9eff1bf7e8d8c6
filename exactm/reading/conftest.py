"""Short ways to write a table in the examples of this package. `; ` parts the rows."""

from collections.abc import Callable, Iterator
from typing import Any

import pytest

from exactm.reading.checks.run import CELL_CHECKS
from exactm.reading.counts.cross import find_cells
from exactm.reading.counts.take import take_counts
from exactm.reading.grid import SheetChoice
from exactm.reading.layout.find import find_layout
from exactm.reading.layout.forms import InputColumn, InputRow
from exactm.reading.messages import Doubt
from exactm.reading.options import ReadingOptions
from exactm.reading.sources.delimited import field_cell
from exactm.reading.sources.text import text_grid


def rows(text: str) -> list[InputRow]:
    """The rows of comma-separated text."""
    lines = enumerate(text.split("; "), 1)
    return [InputRow(i, list(map(field_cell, line.split(",")))) for i, line in lines]


def columns(text: str) -> list[InputColumn]:
    """Its columns, under its first row."""
    cells = zip(*(row.cells for row in rows(text)), strict=True)
    return [InputColumn(name.text, below) for name, *below in cells]


def finding(
    check: Callable[[Any], Iterator[Doubt]],
    text: str,
    by: str = "",
    hidden_line: int = 0,
    hidden_sheet: str = "",
    **said: Any,
) -> None:
    """Print what a check finds first. `by` names the columns to count subjects by."""
    options = ReadingOptions(columns=tuple(by.split()), **said)
    grid = text_grid(iter(text.split("; ")), options)
    cells = [
        [grid.to_cell(value)._replace(hidden=line == hidden_line) for value in row or ()]
        for line, row in enumerate(grid.rows, 1)
    ]
    sheet = SheetChoice("new", hidden=hidden_sheet.split())
    grid = grid._replace(rows=cells, to_cell=lambda cell: cell, sheet=sheet)
    found = find_cells(grid, find_layout(grid, options), options)
    print(next(check(found if check in CELL_CHECKS else take_counts(found))).finding)


@pytest.fixture(autouse=True)
def _examples(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update(rows=rows, columns=columns, finding=finding)
