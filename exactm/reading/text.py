"""Text to a table, once its separator is found."""

import re

from exactm.errors import TooLargeError
from exactm.reading.aligned import read_aligned
from exactm.reading.cells import TOO_MANY_CELLS, Hints, Row
from exactm.reading.fields import split_rows
from exactm.reading.layout import table_from_rows
from exactm.tables.design import MAX_CELLS
from exactm.tables.table import Table

_SEPARATORS = "\t;|,"
_SAMPLE = 20_000  # characters that the separator is chosen on
_MOST_LINES = MAX_CELLS + 100  # the long form has one for each count


def read_text(text: str, hints: Hints) -> Table:
    """The table in `text`, whose separator is found by trying each."""
    if len(re.findall(r"(?m)^.*\w", text)) > _MOST_LINES:
        raise TooLargeError(TOO_MANY_CELLS)
    if declared := re.match(r'"?sep=([^\w\n"])"?[;,\t]*(?=\n)', text):  # Excel's hint
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    if separator == " ":
        return read_aligned(text, hints)
    return table_from_rows(split_rows(text, re.escape(separator)), hints, separator)


def _separator(sample: str) -> str:
    """The one that leaves the most numbers in rows of several cells; a space is the last resort."""

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in split_rows(sample, re.escape(separator)) if len(row.cells) > 1]
        return sum(cell.is_numeric for row in rows for cell in row.cells[1:]), len(rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    numbers, rows = scores[best]
    words = split_rows(sample, " +")
    if best != ",":
        return best if numbers > 1 or (rows > 1 and rows * 2 >= len(words)) else " "
    # Commas may be thousands separators or decimal marks in aligned text.
    split_numbers = re.search(r"(?m)\d +\d+,\d|\d,\d+ +\d[\d,]* *$", sample)
    aligned = sum(cell.is_numeric for row in words for cell in row.cells[1:])
    if split_numbers and all(_ends_in_two_numbers(row) for row in words[-3:] if row.filled):
        return " "
    return "," if (rows > 1 and numbers > 1) or (rows and not aligned) else " "


def _ends_in_two_numbers(row: Row) -> bool:
    return len(row.filled) > 1 and all(cell.is_numeric for cell in row.filled[-2:])
