"""Cells and rows, and what they seem to hold."""

import re
from typing import Literal, NamedTuple

from exactm.tables.design import MAX_CELLS

TOO_MANY_CELLS = f"a table may have {MAX_CELLS:,} cells, and this has far more"
MISSING = frozenset({"na", "n/a", "#n/a", "<na>", "null", "nan", "inf", "-inf", "-", ".", "?"})
_LONGEST_NUMBER = 100
_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’\xa0\u202f\u2009]*( \d{3}[\d.,]*)*([eE][-+]?\d+)?")


class Cell(NamedTuple):
    """One cell. `kind` is what the file itself says of it."""

    text: str
    kind: Literal["plain", "quoted", "string", "number"] = "plain"
    """`quoted` among unquoted numbers is likely a label; a `string` is never a count."""

    @property
    def is_numeric(self) -> bool:
        """Whether it is written like a number, a valid count or not."""
        short = len(self.text) <= _LONGEST_NUMBER
        return short and self.kind != "string" and _NUMERIC.fullmatch(self.text) is not None

    @property
    def is_count(self) -> bool:
        """Whether it is written like a number, with no quotes that would mark it as a label."""
        return self.is_numeric and self.kind != "quoted"

    @property
    def is_word(self) -> bool:
        """Whether it can only be a label: neither a number nor a mark for a missing one."""
        missing = self.kind != "quoted" and self.text.lower() in MISSING
        return bool(self.text) and not self.is_numeric and not missing


class Row(NamedTuple):
    """One line of a file."""

    line: int
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell.text]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return max((j + 1 for j, cell in enumerate(self.cells) if cell.text), default=0)


class Hints(NamedTuple):
    """What the user says of the first row and the first column; None leaves it to the reader."""

    header: bool | None = None
    row_labels: bool | None = None
