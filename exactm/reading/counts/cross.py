"""A layout to labelled cells, without the rows and columns that the user leaves out."""

from collections.abc import Collection
from typing import NamedTuple

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import InputCell, answers_to
from exactm.reading.counts.labelled_cells import LabelledCells, TableLine, labelled
from exactm.reading.counts.pairs import SubjectRows, cross_long_form, cross_subjects
from exactm.reading.grid import InputGrid
from exactm.reading.layout.forms import LongLayout, TableLayout, WideLayout
from exactm.reading.messages import option_name
from exactm.reading.options import ReadingOptions


class FoundCells(NamedTuple):
    """All that is known of a table before its cells are read as counts."""

    grid: InputGrid
    options: ReadingOptions
    layout: TableLayout
    whole: LabelledCells[InputCell]
    cells: LabelledCells[InputCell]
    """`whole`, without the lines that are left out."""
    subjects: SubjectRows | None
    notes: tuple[str, ...]

    def without(self, lines: Collection[TableLine]) -> "FoundCells":
        """As if the user had left out these lines too."""
        return self._replace(cells=self.cells.without(lines))


def find_cells(grid: InputGrid, layout: TableLayout, options: ReadingOptions) -> FoundCells:
    """A cell for each row and column."""
    subjects = None
    notes: list[str] = []
    other_columns: Collection[str] = ()
    if isinstance(layout, WideLayout):
        columns = layout.count_columns
        whole = labelled(
            layout.row_labels or [None] * len(layout.body),
            [column.name for column in columns],
            list(zip(*(column.cells for column in columns), strict=True)),
            layout.axes,
        )
    elif isinstance(layout, LongLayout):
        whole, notes = cross_long_form(layout, grid, options)
        other_columns = layout.left_out
    else:
        whole, notes, subjects = cross_subjects(layout, grid, options)
        other_columns = [name for j, name in enumerate(layout.header) if j not in layout.positions]

    lines = [*whole.rows, *whole.columns]
    for wanted in options.ignore:
        if not answers_to([wanted], *other_columns) and not any(
            x.is_among([wanted]) for x in lines
        ):
            option = option_name("ignore", options.as_flags)
            raise InputError(f"{option} names {quoted(wanted)}, but {whole.in_words()}")
    ignored = [line for line in lines if line.is_among(options.ignore)]
    notes += [f"{line.name} was left out, as asked" for line in ignored]
    cells = whole.without(set(ignored))
    if not (cells.rows and cells.columns):
        raise InputError(f"{option_name('ignore', options.as_flags)} leaves nothing of the table")
    every_note = (*grid.notes, *layout.notes, *notes)
    return FoundCells(grid, options, layout, whole, cells, subjects, every_note)
