"""Rows of cells as a table. The first row is the header, and cells are escaped here."""

import unicodedata
from collections.abc import Sequence

from exactm.quoting import for_terminal
from exactm.writing.escape import for_html


def text_grid(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Align the first `left` columns to the left and the others to the right.

    >>> print(text_grid([["", "a", "b"], ["yes", "10", "2"]]))
          a  b
    yes  10  2
    """
    cells = [[for_terminal(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(index: int, cell: str) -> str:
        padding = " " * (widths[index] - _width(cell))
        return cell + padding if index < left else padding + cell

    return "\n".join("  ".join(map(padded, range(len(row)), row)).rstrip() for row in cells)


def html_grid(rows: Sequence[Sequence[str]]) -> str:
    """An HTML table whose first row and first column are headings."""

    def cell(i: int, j: int) -> str:
        tag = "th" if i == 0 or j == 0 else "td"
        return f"<{tag}>{for_html(rows[i][j])}</{tag}>"

    lines = ("".join(cell(i, j) for j in range(len(row))) for i, row in enumerate(rows))
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
        for character in text
        if not unicodedata.combining(character)
    )
