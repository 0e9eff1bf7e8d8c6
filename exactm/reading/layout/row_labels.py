"""The columns that name the rows, and those that only number them."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from exactm.reading.cells import cell_of, count_off
from exactm.reading.grid import InputGrid
from exactm.reading.layout.evidence import LabelEvidence, could_be_labels, weigh
from exactm.reading.layout.forms import FirstCounts, InputColumn
from exactm.reading.options import ReadingOptions
from exactm.reading.vocabulary import is_total, names_row_numbers


class RowLabels(NamedTuple):
    """The labels of the rows, if there are any, and the columns that hold no counts."""

    labels: tuple[str, ...] | None = None
    axis: str = ""
    """The name of the variable that the rows stand for."""
    label_columns: tuple[InputColumn, ...] = ()
    used_columns: tuple[InputColumn, ...] = ()
    """Those, and a column of row numbers."""
    first_column: FirstCounts = FirstCounts.AFTER_LABELS
    notes: tuple[str, ...] = ()


def has_row_numbers(columns: Sequence[InputColumn]) -> bool:
    """Whether the first column only numbers the rows, as R and pandas do under no name.

    >>> has_row_numbers(columns(",a; 7,41; 2,8")), has_row_numbers(columns("Obs,y; 1,no; 2,yes"))
    (True, True)
    """
    first = columns[0]
    if not first.name:
        return first.name == "" and all(c.text.strip("[,]").isdecimal() for c in first.cells)
    labels_follow = len(columns) > 1 and columns[1].holds_labels
    return count_off(first.cells) and (first.name == "index" or labels_follow)


def find_row_labels(
    columns: list[InputColumn], known: bool | None, grid: InputGrid, options: ReadingOptions
) -> RowLabels:
    """Part the labels of the rows from the counts. `known` is whether there are any."""
    first, *rest = columns
    is_numbered = has_row_numbers(columns)
    is_in_order = is_numbered and count_off(first.cells)
    if is_numbered and len(rest) > 2 and _labels_follow(rest, is_in_order, options.row_labels):
        side = find_row_labels(rest, True, grid, options)
        note = "the first column numbers the rows, and was left out"
        return side._replace(used_columns=(first, *side.used_columns), notes=(note,))
    if known is False:
        return RowLabels(used_columns=(first,) if is_in_order else ())

    shows_labels = first.holds_labels or any(is_total(cell.text) for cell in first.cells)
    has_named_corner = options.header is None and not grid.in_memory and _names_both_axes(columns)
    has_corner = is_numbered or first.name == "" or has_named_corner
    is_under_a_corner = has_corner and len(rest) > 1 and len(first.cells) > 1
    if not (known or shows_labels or is_under_a_corner):
        return RowLabels(first_column=FirstCounts.AT_THE_EDGE)

    # Under an outer label that is written once, the inner labels may be numbers.
    is_sparse = not all(cell.text for cell in first.cells)
    inner = takewhile(lambda c: c.holds_labels or (is_sparse and c.name == ""), rest[:-1])
    levels = (first, *inner)
    standing = FirstCounts.AFTER_LABELS
    if len(rest) > 2 and len(levels) == 1:
        if is_in_order:
            standing = FirstCounts.AFTER_NUMBERING
        elif rest[0].name and _may_be_scattered_numbers(first):
            standing = FirstCounts.AFTER_SCATTERED_NUMBERS
    return RowLabels(*_joined(levels), levels, levels, standing)


def _labels_follow(rest: list[InputColumn], is_in_order: bool, said: bool | None) -> bool:
    """Whether the column after the rows' numbers holds their labels."""
    if said is False:
        return False
    if rest[0].holds_labels:
        is_boolean = any(cell.text.lower() in ("true", "false") for cell in rest[0].cells)
        return is_in_order or not is_boolean
    return bool(said) and is_in_order and weigh(rest) >= LabelEvidence.SOME


def _may_be_scattered_numbers(column: InputColumn) -> bool:
    return names_row_numbers(column.name or "") and all(map(str.isdecimal, column.texts))


def _names_both_axes(columns: list[InputColumn]) -> bool:
    """A word in the corner of a header of numbers, over numbers in order.

    >>> _names_both_axes(columns("died,2019,2020; 0,41,15; 1,8,11"))
    True
    """
    corner, *names = (cell_of(column.name or "") for column in columns)
    are_numbers = all(name.is_numeric or is_total(name.text) for name in names)
    return corner.kind == "word" and are_numbers and could_be_labels(columns[0].cells)


def _joined(levels: Sequence[InputColumn]) -> tuple[tuple[str, ...], str]:
    """One label for each row, from one or more columns; and the name of their variable."""
    *outer, inner = levels
    labels, axis = inner.texts, inner.name or ""
    for level in reversed(outer):
        texts = level.filled_down().texts
        if len(values := {text for text in texts if not is_total(text)}) == 1:
            axis = axis or values.pop()  # SPSS writes the variable's name beside its values
            texts = [text if is_total(text) else "" for text in texts]
        labels = [" / ".join(filter(None, pair)) for pair in zip(texts, labels, strict=True)]
    return tuple(labels), axis
