"""The wide form: the columns that name the rows, and those that only number them."""

from collections.abc import Sequence
from itertools import takewhile

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import cell_of, count_off
from exactm.reading.grid import InputGrid, too_many_cells
from exactm.reading.layout.evidence import (
    LabelEvidence,
    coded_columns,
    could_be_labels,
    subjects_advice,
    weigh,
)
from exactm.reading.layout.forms import BeforeCounts, InputColumn, TableLayout, labelled
from exactm.reading.layout.header import HeadedBlock
from exactm.reading.messages import listed
from exactm.reading.options import ReadingOptions
from exactm.reading.vocabulary import is_total
from exactm.tables.counts import MAX_CELLS

_OVER_ROW_NUMBERS = ("", "index", "id", "obs", "x", "...1", "unnamed: 0")


def wide_layout(
    table: HeadedBlock, wanted: list[InputColumn], grid: InputGrid, options: ReadingOptions
) -> TableLayout:
    """The layout of a table, of whose columns the user did not leave out the `wanted`."""
    known, columns, notes = table.has_row_labels, wanted, []
    if known and columns[0] is not table.columns[0]:  # the source's labels were left out
        known = options.row_labels
    if known is not False:
        _refuse_subjects(columns)
    if coded_columns(columns):  # then no first column of codes is weighed as labels
        known = known or columns[0].holds_labels or columns[0].name == ""
    while _labels_follow_row_numbers(columns, options.row_labels):
        known, columns = True, columns[1:]
        notes = ["the first column numbers the rows, and was left out"]
    if known is False and has_row_numbers(columns) and count_off(columns[0].cells):
        columns = columns[1:]
    levels, before = _label_columns(columns, known, grid, options)
    used = wanted[: len(wanted) - len(columns) + len(levels)]
    counts = [column for column in table.columns if not any(column is other for other in used)]
    if len(counts) * len(table.body) > MAX_CELLS:
        raise too_many_cells()
    if not counts:
        raise InputError("the table has labels but no counts")
    labels, axis = _joined(levels) if levels else ([None] * len(table.body), "")
    cells = list(zip(*(column.cells for column in counts), strict=True))
    return TableLayout(
        "wide",
        grid,
        options,
        labelled(labels, [column.name for column in counts], cells, (axis, table.axis)),
        notes,
        source_columns=wanted,
        body=table.body,
        label_columns=levels,
        before_first_row=table.before_first_row,
        before_first_column=before,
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
    raise InputError(f"{finding}. {subjects_advice(columns)}")


def has_row_numbers(columns: Sequence[InputColumn]) -> bool:
    """Whether the first column only numbers the rows: `,a; 7,41; 2,8` or `Obs,y; 1,no; 2,yes`."""
    first = columns[0]
    if not first.name:
        return first.name == "" and all(c.text.strip("[,]").isdecimal() for c in first.cells)
    labels_follow = len(columns) > 1 and columns[1].holds_labels
    return count_off(first.cells) and (first.name == "index" or labels_follow)


def _label_columns(
    columns: list[InputColumn], known: bool | None, grid: InputGrid, options: ReadingOptions
) -> tuple[list[InputColumn], BeforeCounts]:
    """The columns that name the rows. `known` is whether there are any."""
    if known is False:
        return [], "labels"
    first, *rest = columns
    shows_labels = first.holds_labels or any(is_total(cell.text) for cell in first.cells)
    has_named_corner = options.header is None and not grid.in_memory and _names_both_axes(columns)
    has_corner = has_row_numbers(columns) or first.name == "" or has_named_corner
    is_under_a_corner = has_corner and len(rest) > 1 and len(first.cells) > 1
    if not (known or shows_labels or is_under_a_corner):
        return [], "nothing"

    # Under an outer label that is written once, the inner labels may be numbers.
    is_sparse = not all(cell.text for cell in first.cells)
    inner = list(takewhile(lambda c: c.holds_labels or (is_sparse and c.name == ""), rest[:-1]))
    if inner or len(rest) < 3:
        return [first, *inner], "labels"
    if has_row_numbers(columns) and count_off(first.cells):
        return [first], "numbering"
    may_be_numbering = rest[0].name and (first.name or "").lower() in _OVER_ROW_NUMBERS
    if may_be_numbering and all(map(str.isdecimal, first.texts)):
        return [first], "scattered numbers"
    return [first], "labels"


def _labels_follow_row_numbers(columns: list[InputColumn], said: bool | None) -> bool:
    first, *rest = columns
    if said is False or len(rest) < 3 or not has_row_numbers(columns):
        return False
    if rest[0].holds_labels:
        is_boolean = any(cell.text.lower() in ("true", "false") for cell in rest[0].cells)
        return count_off(first.cells) or not is_boolean
    return bool(said) and count_off(first.cells) and weigh(rest) >= LabelEvidence.SOME


def _names_both_axes(columns: list[InputColumn]) -> bool:
    """A word in the corner of a header of numbers, over numbers in order: `died,2019,2020`."""
    corner, *names = (cell_of(column.name or "") for column in columns)
    are_numbers = all(name.is_numeric or is_total(name.text) for name in names)
    return corner.kind == "word" and are_numbers and could_be_labels(columns[0].cells)


def _joined(levels: Sequence[InputColumn]) -> tuple[Sequence[str | None], str]:
    """One label for each row, from one or more columns; and the name of their variable."""
    *outer, inner = levels
    labels, axis = inner.texts, inner.name or ""
    for level in reversed(outer):
        texts = level.filled_down().texts
        if len(values := {text for text in texts if not is_total(text)}) == 1:
            axis = axis or values.pop()  # SPSS writes the variable's name beside its values
            texts = [text if is_total(text) else "" for text in texts]
        labels = [" / ".join(filter(None, pair)) for pair in zip(texts, labels, strict=True)]
    return labels, axis
