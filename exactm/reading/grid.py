"""Cells, and what a source knows about them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from exactm.tables.counts import MAX_CELLS

MAX_SUBJECTS = 5_000_000
MAX_GRID = 5 * MAX_CELLS  # the long form has up to four cells for each count
COUNT_THE_ROWS = "--outcome-column NAME --group-column NAME"
NAME_THE_COLUMNS = f"{COUNT_THE_ROWS} --count-column NAME"
IF_SUBJECTS = f"If each row is one subject, give {COUNT_THE_ROWS}"
MARK_THE_CELLS = "put the labels in double quotes, or separate the cells with commas or tabs"
TOO_MANY_CELLS = f"a table may have {MAX_CELLS:,} cells, and this has more. {IF_SUBJECTS}"
TOO_MANY_SUBJECTS = f"at most {MAX_SUBJECTS:,} rows can be counted, and this has more"

BLANKS = " \t\n\xa0\u200b\ufeff\u3000"
ANNOTATED = (
    r"(\d[\d.,'’\xa0\u202f]*)(?: ?/ ?(\d[\d.,'’\xa0\u202f]*))?(?:\s*[(\[] *([\d.,·]+) ?%?[)\]])?"
)
"""A count, out of how many, and its percentage: `41/49 (83.7%)`."""

_MISSING = {"na", "n/a", "#n/a", "#null!", "<na>", "null", "nan", "-", "–", "—", ".", "?"}
_NUMBER = r"[-+−]?[.,]?\d[\d.,'’\xa0\u202f\u2009]*( \d{3}[\d.,]*)*([eE][-+]?\d+)?|-?[iI]nf"
_LONGEST_NUMBER = 100

Kind = Literal["empty", "missing", "word", "number", "fraction", "share", "percentage", "fault"]
DRESSED: tuple[Kind, ...] = ("fraction", "share", "percentage")
"""`41/49`, `41 (83.7%)` and `83.7%`. Each is a label in some tables, and a number in others."""


class Cell(NamedTuple):
    """One cell. The text of a `fault` says what is wrong with it."""

    text: str
    kind: Kind
    value: Any = None
    """What the source held, if that was not text."""
    quoted: bool = False
    """Quotes among unquoted numbers suggest a label."""
    hidden: bool = False

    def __bool__(self) -> bool:
        return bool(self.text)

    @property
    def is_numeric(self) -> bool:
        """Whether it stands for a number, a valid count or not."""
        return self.kind not in ("empty", "missing", "word")

    @property
    def is_count(self) -> bool:
        """Whether it stands for a number, with no quotes that would mark it as a label."""
        return self.is_numeric and not self.quoted

    @property
    def is_label(self) -> bool:
        """Whether it is a word, or in quotes."""
        return self.kind == "word" or (self.quoted and self.kind != "empty")


EMPTY = Cell("", "empty")


class Grid(NamedTuple):
    """What every source becomes."""

    rows: Iterable[Sequence[Any] | None]
    """Text, Python values or cells, read once. None is a ruled line, which leaves no gap."""
    header: bool | None = None
    row_labels: bool | None = None
    """Whether the first row and the first column hold labels, if the source knows."""
    column_axis: str = ""
    """The name of the variable that the columns stand for."""
    levels: Mapping[str, Sequence[Any]] = {}
    """The categories of the columns that have them."""
    typed: bool = False
    """Whether numbers come as numbers, so that text is never a count."""
    in_memory: bool = False
    """Whether the caller built it, so that its shape was meant and nothing surrounds it."""
    separator: str | None = None
    """That of a text file, with a space for printed text."""
    decimal_marks: str = ".,"
    unaligned: bool = False
    """Whether only the gaps in each line of printed text showed where its cells end."""


class Row(NamedTuple):
    """One line of a grid that is not empty."""

    line: int
    cells: list[Cell]
    after_gap: bool = False

    @property
    def filled(self) -> list[Cell]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell.text]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return max((j + 1 for j, cell in enumerate(self.cells) if cell.text), default=0)


class Column(NamedTuple):
    """The cells under one name. The name is None if there is no header."""

    name: str | None
    cells: Sequence[Cell]

    @property
    def holds_labels(self) -> bool:
        """Whether it has words and no counts."""
        return are_labels(self.cells)


def are_labels(cells: Sequence[Cell]) -> bool:
    """Whether there are words among the cells, and no counts."""
    return any(cell.is_label for cell in cells) and not any(cell.is_count for cell in cells)


def has_two_numbers(cells: Sequence[Cell]) -> bool:
    """Whether two of them stand side by side, as they do in a row of counts."""
    return any(left.is_numeric and right.is_numeric for left, right in pairwise(cells))


def cell_of(value: Any, typed: bool = False) -> Cell:
    """The cell that holds `value`. If it is `typed`, digits in a string are a word."""
    if isinstance(value, Cell):
        return value
    if isinstance(value, str):
        return _from_text(value, typed)
    kind = type(value).__name__
    if value is None or kind in ("NAType", "NaTType", "MaskedConstant"):
        return Cell("NA", "missing")
    if kind in ("bool", "bool_") or not hasattr(value, "__float__"):
        return Cell(str(value), "word", value)
    if isinstance(value, int) and value.bit_length() > 1000:  # too long for `str`
        return Cell("a huge number", "number", value)
    text = str(value).removesuffix(".0")
    return Cell("NaN", "missing") if text.lower() == "nan" else Cell(text, "number", value)


def spelling(label: str) -> str:
    """What all Unicode spellings of a label have in common."""
    return unicodedata.normalize("NFKC", label)


def _may_be_number(text: str) -> bool:
    has_digits = not text[0].isalpha() and any(map(str.isdecimal, text))
    return has_digits or text.lower() in ("inf", "-inf")


def _from_text(text: str, typed: bool) -> Cell:
    text = text.strip(BLANKS)
    if text.isdecimal() and len(text) <= _LONGEST_NUMBER:
        return Cell(text, "word" if typed else "number")
    if not text:
        return EMPTY
    if "**" in text:  # Markdown's bold
        text = re.sub(r"\*\*([^*]+)\*\*", r"\1", text)
    kind: Kind = "word"
    if text.lower() in _MISSING and not typed:
        kind = "missing"
    elif len(text) <= _LONGEST_NUMBER and _may_be_number(text):
        if re.fullmatch(_NUMBER, text):
            kind = "word" if typed else "number"
        elif found := re.fullmatch(ANNOTATED, text):
            kind = "fraction" if found[2] else "share"
        elif re.fullmatch(r"\(?[\d.,]+\s?%\)?", text):
            kind = "percentage"
    return Cell(unicodedata.normalize("NFC", text), kind)
