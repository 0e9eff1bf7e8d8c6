"""The rows of the table among titles, footers and empty margins."""

import re
from itertools import pairwise, takewhile

from exactm.errors import InputError
from exactm.reading.cells import Row
from exactm.writing.escape import quoted

_RULE = re.compile(r"(?=.{0,20}[-=+:|_]{3})[-=+:|_ ]+")
_MOST_NOTES = 3


def find_block(rows: list[Row], aligned: bool) -> tuple[list[Row], list[str]]:
    """The table's rows, its header among them, and notes on the text around it.

    In `aligned` text every word is a cell, so a title may have any number of cells.
    """
    rows = [row for row in rows if row.filled and not _RULE.fullmatch(_text(row))]
    if not rows:
        raise InputError("the table is empty")
    end = len(rows)
    for i in reversed(range(1, len(rows))):
        if not _is_prose(rows[i], aligned):
            break
        if _gap(rows, i):
            end = i
    start = _start(rows[:end], aligned)
    block = rows[start:end]
    margin = min(next(j for j, cell in enumerate(row.cells) if cell.text) for row in block)
    notes = _notes(rows[:start], "above") + _notes(rows[end:], "below")
    return [Row(row.line, row.cells[margin:]) for row in block], notes


def _start(rows: list[Row], aligned: bool) -> int:
    width = rows[-1].width
    with_pairs = (i for i, row in enumerate(rows) if _has_two_numbers_in_a_row(row))
    with_one = (i for i, row in enumerate(rows) if row.width == width and row.filled[-1].is_numeric)
    start = next(with_pairs, next(with_one, 0))

    # A row that may be faulty data belongs to the table, where its fault will be named.
    while start and not all(cell.is_word for cell in rows[start - 1].filled):
        if rows[start - 1].width != width and _gap(rows, start):
            break
        start -= 1
    if not start:
        return start

    header = rows[start - 1]
    fits = header.width in (width, width - 1)
    if len(header.filled) > 1 and (fits or not (aligned or _gap(rows, start))):
        start -= 1
    elif aligned and width > 2:
        # Words that touch the table but do not fit it may still be its header, which would show
        # that a column holds labels or totals. So they stay in, to be refused.
        touching = takewhile(lambda i: not _gap(rows, i + 1), reversed(range(start)))
        start = next((i for i in touching if " " in _text(rows[i])), start)
    # A row of labels further up is no title: what stands below it is data with no counts.
    spanning = (i for i in range(start) if _spans(rows[i], width) and not _gap(rows, i + 1))
    return start if aligned else next(spanning, start)


def _has_two_numbers_in_a_row(row: Row) -> bool:
    return any(left.is_numeric and right.is_numeric for left, right in pairwise(row.cells))


def _spans(row: Row, width: int) -> bool:
    return row.width == width > 2 and all(cell.text for cell in row.cells[width - 2 : width])


def _is_prose(row: Row, aligned: bool) -> bool:
    cells = row.filled
    return cells[0].is_word and (
        len(cells) == 1 or (aligned and not _has_two_numbers_in_a_row(row))
    )


def _text(row: Row) -> str:
    return " ".join(cell.text for cell in row.filled)


def _gap(rows: list[Row], i: int) -> bool:
    """Whether an empty line comes before row i."""
    return rows[i].line > rows[i - 1].line + 1


def _notes(rows: list[Row], where: str) -> list[str]:
    if len(rows) > _MOST_NOTES:
        return [f"lines {rows[0].line} to {rows[-1].line}, {where} the table, were left out"]
    texts = ((row.line, quoted(_text(row))) for row in rows)
    return [f"line {line} ({text}), {where} the table, was left out" for line, text in texts]
