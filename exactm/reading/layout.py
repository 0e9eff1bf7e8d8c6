"""Cells to a table."""

from collections import Counter
from dataclasses import replace

from exactm.errors import InputError
from exactm.reading.block import find_block
from exactm.reading.cells import Cell, Hints, Row
from exactm.reading.intake import cell_name, labelled_table
from exactm.reading.labels import find_labels, numbers_rows
from exactm.reading.long_form import widen
from exactm.reading.numbers import Numbers
from exactm.tables.design import check_cells
from exactm.tables.table import Labels, Table
from exactm.writing.escape import quoted

_IF_NO_DATA = ". If it is a header, give --header; if it is a title, put an empty line under it"


def table_from_rows(rows: list[Row], hints: Hints, separator: str | None = None) -> Table:
    """The table in `rows`. `separator` is that of a text file, with a space for aligned text."""
    block, notes = find_block(rows, aligned=separator == " ")
    block = _rectangular(block, hints)
    if hints.row_labels is not False and _has_row_numbers(block):
        block = [Row(row.line, row.cells[1:]) for row in block]
        notes.append("the first column numbers the rows, and was left out")
    if hints.row_labels is None and (long_form := widen(block)):
        block, hints = long_form[0], Hints(header=True, row_labels=True)
        notes += long_form[1]
    grid = [row.cells for row in block]
    check_cells((len(grid) - 1) * (len(grid[0]) - 1))
    header, labelled, doubts = find_labels(grid, hints)

    body = [cells[labelled:] for cells in grid[header:]]
    row_labels = tuple(cells[0].text for cells in grid[header:]) if labelled else None
    column_labels = tuple(cell.text for cell in grid[0][labelled:]) if header else None
    numbers = Numbers([cell for cells in body for cell in cells], separator)
    values = [
        [
            numbers.read(cell, cell_name(row_labels, column_labels, i, j))
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(body)
    ]
    table = labelled_table(values, row_labels, column_labels)
    for line, labels in (("row", row_labels), ("column", column_labels)):
        _check_distinct(labels or (), line)
    return replace(table, notes=(*notes, *doubts, *numbers.notes, *table.notes))


def _has_row_numbers(rows: list[Row]) -> bool:
    """R and pandas number the rows in an unnamed column, before a column of words."""
    first, *body = (row.cells for row in rows)
    return (
        len(first) > 3
        and not first[0].text
        and numbers_rows([cells[0] for cells in body])
        and all(
            cells[1].is_word and cells[1].text.lower() not in ("true", "false") for cells in body
        )
    )


def _check_distinct(labels: Labels, line: str) -> None:
    for label, times in Counter(filter(None, labels)).most_common(1):
        if times > 1:
            raise InputError(
                f"the {line} label {quoted(label)} stands {times} times. Give each {line} its own "
                "label, and each file one table"
            )


def _rectangular(rows: list[Row], hints: Hints) -> list[Row]:
    widest = max(rows, key=lambda row: row.width)
    first, *body = rows
    if body and first.width == widest.width - 1 and _lacks_its_corner(first, body, hints):
        first = Row(first.line, [Cell(""), *first.cells])
    for row in (first, *body):
        if len(row.cells) < widest.width:
            raise InputError(
                f"the rows are ragged: line {row.line} has {len(row.cells)} cells and line "
                f"{widest.line} has {widest.width}{_IF_NO_DATA * (row is first)}"
            )
    return [Row(row.line, row.cells[: widest.width]) for row in (first, *body)]


def _lacks_its_corner(first: Row, body: list[Row], hints: Hints) -> bool:
    """R's `write.table` and printed tables put nothing over the row labels."""
    if False in hints or not first.cells[0].text:
        return False
    side = [row.cells[0] for row in body]
    named = not any(cell.is_count for cell in side)
    if first.cells[0].is_word and any(cell.is_count for cell in first.filled):
        return bool(hints.header)  # more likely a row of counts that is one short
    return True in hints or named or (first.cells[0].is_word and numbers_rows(side))
