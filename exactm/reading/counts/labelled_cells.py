"""Cells between labelled rows and columns, before it is settled which of them are counts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.messages import answers_to, listed

_LONGEST_HANDLE = 60


class Line(NamedTuple):
    """A row or a column, counted from 1 among those that hold no labels."""

    direction: str
    number: int
    label: str | None

    @property
    def name(self) -> str:
        """For a message."""
        return f"{self.direction} {quoted(self.label) if self.label else self.number}"

    @property
    def place(self) -> str:
        """What options call it, if it has no label."""
        return f"{self.direction} {self.number}"

    @property
    def handle(self) -> str:
        """What to type after an option, quoted for a shell."""
        import shlex

        label = self.label or ""
        fits = 0 < len(label) <= _LONGEST_HANDLE and label.isprintable()
        return shlex.quote(label if fits else self.place)


class Crossed(NamedTuple):
    """`cells[i][j]` is a `Cell` at first, and a count once the numbers are read."""

    rows: list[Line]
    columns: list[Line]
    cells: list[list[Any]]
    axes: tuple[str, str] = ("", "")
    """The names of the variables that the rows and the columns stand for."""

    @property
    def labels(self) -> list[str]:
        """Those of the rows."""
        return [line.label or "" for line in self.rows]

    def transposed(self) -> "Crossed":
        """Each step is written for rows, and then taken again on this."""
        cells = [[row[j] for row in self.cells] for j in range(len(self.columns))]
        return Crossed(self.columns, self.rows, cells, (self.axes[1], self.axes[0]))

    def without(self, unwanted: Sequence[int]) -> "Crossed":
        """All but these rows."""
        kept = [i for i in range(len(self.rows)) if i not in unwanted]
        return self._replace(rows=[self.rows[i] for i in kept], cells=[self.cells[i] for i in kept])

    def find(self, wanted: str) -> list[int]:
        """The rows that an option's value names."""
        return [
            i for i, line in enumerate(self.rows) if answers_to(wanted, (line.label, line.place))
        ]

    def place(self, i: int, j: int) -> str:
        """A cell, for a message."""
        lines = sorted((self.rows[i], self.columns[j]), reverse=True)
        return f"{lines[0].name}, {lines[1].name}"

    def unknown(self, option: str, wanted: str) -> InputError:
        """The error for an option that names no row or column."""
        rows, columns = (
            listed(line.label or line.place for line in lines)
            for lines in (self.rows, self.columns)
        )
        return InputError(
            f"{option} names {quoted(wanted)}, but the rows are {rows}; the columns {columns}"
        )


def lines(direction: str, labels: Sequence[str | None]) -> list[Line]:
    """The rows or the columns that have these labels."""
    return [Line(direction, number, label) for number, label in enumerate(labels, 1)]
