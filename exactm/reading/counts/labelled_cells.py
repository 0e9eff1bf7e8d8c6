"""Cells or counts between labelled rows and columns."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from exactm.quoting import quoted
from exactm.reading.cells import answers_to, spelling
from exactm.reading.messages import listed
from exactm.reading.vocabulary import is_absence

_LONGEST_HANDLE = 60
_Entry = TypeVar("_Entry")


class TableLine(NamedTuple):
    """A row or a column, counted from 1 among those that hold no labels."""

    direction: str
    number: int
    label: str | None
    is_unique: bool = True
    """Whether an option that gives its label names no other line."""

    @property
    def is_added(self) -> bool:
        """Whether it is the outcome that stated group sizes imply, which the source lacks."""
        return self.number == 0

    @property
    def text(self) -> str:
        """Its label, if it has one."""
        return self.label or ""

    @property
    def name(self) -> str:
        """For a message."""
        return f"{self.direction} {quoted(self.label) if self.label else self.number}"

    @property
    def place(self) -> str:
        """What options call it, if not by its label."""
        return f"{self.direction} {self.number}"

    @property
    def handle(self) -> str:
        """What advice tells the user to call it."""
        fits = 0 < len(self.text) <= _LONGEST_HANDLE and self.text.isprintable()
        return self.text if fits and self.is_unique else self.place

    def is_among(self, wanted: Collection[str]) -> bool:
        """Whether one of an option's values names it."""
        return answers_to(wanted, self.label, self.place)


class LabelledCells(NamedTuple, Generic[_Entry]):
    """`cells[i][j]` stands in `rows[i]` and `columns[j]`."""

    rows: Sequence[TableLine]
    columns: Sequence[TableLine]
    cells: Sequence[Sequence[_Entry]]
    axes: tuple[str, str] = ("", "")
    """The names of the variables that the rows and the columns stand for."""

    @property
    def labels(self) -> list[str]:
        """Those of the rows."""
        return [line.text for line in self.rows]

    def transposed(self) -> "LabelledCells[_Entry]":
        """Each rule is written for rows, and then applied again to this."""
        cells = [[row[j] for row in self.cells] for j in range(len(self.columns))]
        return LabelledCells(self.columns, self.rows, cells, (self.axes[1], self.axes[0]))

    def sides(self) -> "tuple[LabelledCells[_Entry], LabelledCells[_Entry]]":
        """The table and its transpose."""
        return self, self.transposed()

    def lines(self) -> Iterator[tuple[TableLine, Sequence[_Entry]]]:
        """Each row and then each column, with its cells."""
        for side in self.sides():
            yield from zip(side.rows, side.cells, strict=True)

    def entries(self) -> Iterator[tuple[TableLine, TableLine, _Entry]]:
        """Each cell, after its row and its column."""
        for row, cells in zip(self.rows, self.cells, strict=True):
            for column, cell in zip(self.columns, cells, strict=True):
                yield row, column, cell

    def without(self, unwanted: Collection[TableLine]) -> "LabelledCells[_Entry]":
        """All but these rows and columns."""
        rows = [i for i, line in enumerate(self.rows) if line not in unwanted]
        columns = [j for j, line in enumerate(self.columns) if line not in unwanted]
        cells = [[self.cells[i][j] for j in columns] for i in rows]
        return LabelledCells(
            [self.rows[i] for i in rows], [self.columns[j] for j in columns], cells, self.axes
        )

    def in_words(self) -> str:
        """What an option can name, for an error."""
        rows, columns = (listed(x.label or x.place for x in side.rows) for side in self.sides())
        return f"the rows are {rows}; the columns {columns}"


def labelled(
    row_labels: Sequence[str | None],
    column_labels: Sequence[str | None],
    cells: Sequence[Sequence[_Entry]],
    axes: tuple[str, str],
) -> LabelledCells[_Entry]:
    """The cells between these labels."""
    spelt = [spelling(label) for label in (*row_labels, *column_labels) if label]
    uses = Counter(name for label in spelt for name in {label, *label.split(" / ")})

    def line(direction: str, number: int, label: str | None) -> TableLine:
        # Whoever leaves out the missing values wants them gone on both sides.
        is_unique = uses[spelling(label or "")] < 2 or is_absence(label or "")
        return TableLine(direction, number, label, is_unique)

    rows = [line("row", *numbered) for numbered in enumerate(row_labels, 1)]
    columns = [line("column", *numbered) for numbered in enumerate(column_labels, 1)]
    return LabelledCells(rows, columns, cells, axes)
