"""The three layouts that a table can have, and their parts."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from exactm.reading.cells import InputCell, are_labels
from exactm.reading.grid import width_of


class InputRow(NamedTuple):
    """One line of a grid that is not empty."""

    line: int
    cells: list[InputCell]
    after_gap: bool = False
    is_heading: bool = False
    """Whether it came as one label, with not even empty cells beside it."""

    @property
    def filled(self) -> list[InputCell]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell.text]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return width_of(self.cells)


class InputColumn(NamedTuple):
    """The cells under one name. The name is None if there is no header."""

    name: str | None
    cells: Sequence[InputCell]

    @property
    def holds_labels(self) -> bool:
        """Whether it has words and no counts."""
        return are_labels(self.cells)

    @property
    def texts(self) -> list[str]:
        """Its cells as labels."""
        return [cell.as_label() for cell in self.cells]

    def filled_down(self) -> "InputColumn":
        """An outer label is written once, for all the rows that it spans."""
        cells = [self.cells[0]]
        for cell in self.cells[1:]:
            cells.append(cell if cell.text else cells[-1])
        return self._replace(cells=cells)


class FirstCounts(Enum):
    """Where the first row or column of counts stands, which decides if it could be labels."""

    AFTER_LABELS = auto()
    """Or the source or the user says that there are none."""
    AT_THE_EDGE = auto()
    AFTER_NUMBERING = auto()
    """Before it are only 1, 2, 3 and so on, which programs add by themselves."""
    AFTER_SCATTERED_NUMBERS = auto()
    """Before it may be the numbering of a frame that was sorted or filtered."""


class WideLayout(NamedTuple):
    """A column of counts for each group, or for each outcome."""

    body: tuple[InputRow, ...]
    """The rows under the header."""
    label_columns: tuple[InputColumn, ...]
    count_columns: tuple[InputColumn, ...]
    row_labels: tuple[str, ...] | None
    axes: tuple[str, str]
    """The names of the variables that the rows and the columns stand for."""
    first_row: FirstCounts
    first_column: FirstCounts
    columns: tuple[InputColumn, ...]
    """All that the user did not leave out."""
    captions: tuple[str, ...]
    """The text above and below the table."""
    notes: tuple[str, ...]


class LongLayout(NamedTuple):
    """A row for each outcome in each group, with its count."""

    outcomes: InputColumn
    groups: InputColumn
    counts: InputColumn
    has_empty_labels: bool
    """Whether the first column of labels was filled down."""
    has_grand_total: bool
    """Whether the last row holds the sum of all counts."""
    left_out: tuple[str, ...] = ()
    """The names of the columns that the user left out."""
    captions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class SubjectLayout(NamedTuple):
    """A row for each subject, or for several, under a header with the names that the user gave."""

    header: tuple[str, ...]
    positions: tuple[int, ...]
    """Those of the outcome, the group and perhaps the count."""
    rows: Iterator[tuple[int, Sequence[Any] | None]]
    """Each after the number of its line. There may be millions, so they are read once."""
    captions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


TableLayout = WideLayout | LongLayout | SubjectLayout
