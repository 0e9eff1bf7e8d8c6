"""A grid to its layout."""

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import answers_to
from exactm.reading.grid import InputGrid, too_many_cells
from exactm.reading.layout.block import find_block
from exactm.reading.layout.evidence import coded_columns, subjects_advice
from exactm.reading.layout.forms import InputColumn, TableLayout, WideLayout
from exactm.reading.layout.header import find_header
from exactm.reading.layout.long_form import long_layout
from exactm.reading.layout.row_labels import find_row_labels
from exactm.reading.layout.subjects import subject_layout
from exactm.reading.messages import Refusal, listed
from exactm.reading.options import ReadingOptions
from exactm.tables.counts import MAX_CELLS


def find_layout(grid: InputGrid, options: ReadingOptions) -> TableLayout:
    """Where the labels and the counts are, or an `InputError` if there are no counts."""
    if options.columns:
        return subject_layout(grid, options.columns)
    block = find_block(grid, options)
    header = find_header(block.rows, grid, options)
    notes = (*block.notes, *header.notes)
    ignored = [column for column in header.columns if answers_to(options.ignore, column.name)]
    wanted = [column for column in header.columns if column not in ignored] or header.columns

    is_a_bare_matrix = grid.in_memory and grid.header is False
    if not is_a_bare_matrix and (long_form := long_layout(wanted, options)):
        return long_form._replace(
            left_out=tuple(column.name or "" for column in ignored),
            captions=block.captions,
            notes=notes,
        )

    has_row_labels, first = header.has_row_labels, wanted[0]
    if has_row_labels is not False:
        _refuse_subjects(wanted)
    if coded_columns(wanted):  # then no first column of codes is weighed as labels
        has_row_labels = has_row_labels or first.holds_labels or first.name == ""
    side = find_row_labels(wanted, has_row_labels, grid, options)
    counts = [c for c in header.columns if not any(c is used for used in side.used_columns)]
    if len(counts) * len(header.body) > MAX_CELLS:
        raise too_many_cells()
    if not counts:
        raise InputError("the table has labels but no counts")
    return WideLayout(
        body=tuple(header.body),
        label_columns=side.label_columns,
        count_columns=tuple(counts),
        row_labels=side.labels,
        axes=(side.axis, header.axis),
        first_row=header.first_row,
        first_column=side.first_column,
        columns=tuple(wanted),
        captions=block.captions,
        notes=(*notes, *side.notes),
    )


def _refuse_subjects(columns: list[InputColumn]) -> None:
    """Columns of words that repeat are variables. Only the user knows which ones to cross."""
    worded = [column for column in columns if column.holds_labels]
    if len(worded) == len(columns):
        example = next(cell.text for cell in reversed(columns[-1].cells) if cell.is_label)
        finding = f"it holds no counts, only text such as {quoted(example)}"
    elif len(worded) > 1 and (coded := coded_columns(columns)):
        finding = f"columns {listed(coded, 4)} hold only a few codes"
    else:
        return
    if names := [column.name for column in columns if column.name]:
        finding += f". The columns are {listed(names)}"
    raise Refusal(finding, subjects_advice(columns))
