"""Nested sequences, NumPy arrays and pandas frames to a table. Neither library is imported."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

from exactm.errors import InputError
from exactm.reading.options import GROUPS, Reading, TableLike
from exactm.tables.counts import MAX_COUNT, as_count
from exactm.tables.design import check_cells, check_shape, one_of
from exactm.tables.doubts import warn_of_doubts
from exactm.tables.table import Counts, Labels, Table
from exactm.tables.totals import without_totals
from exactm.writing.escape import quoted


def as_table(source: TableLike, groups: str | None = None, **reading: Unpack[Reading]) -> Table:
    """A checked table with its groups in columns, or an `InputError` that names the cause."""
    by_rows = groups is not None and one_of("groups", groups, GROUPS) == "rows"
    if isinstance(source, Table):
        # Anyone can build a Table, so its counts are checked again; its totals were dealt with.
        counts = _counts(source.counts, source.outcome_labels, source.group_labels)
        table = replace(source, counts=counts)
    else:
        table = _from_object(source)
        warn_of_doubts(table, stacklevel=4)
    if by_rows:
        table = table.transpose()
    check_shape(len(table.counts), len(table.counts[0]))
    return table


def labelled_table(rows: Any, row_labels: Labels | None, column_labels: Labels | None) -> Table:
    """Check the counts, then check and leave out the totals that are labelled so."""
    table = Table(_counts(rows, row_labels, column_labels), row_labels, column_labels)
    return without_totals(table) if row_labels or column_labels else table


def cell_name(row_labels: Labels | None, column_labels: Labels | None, i: int, j: int) -> str:
    """A cell, for a message."""
    return f"row {_name(row_labels, i)}, column {_name(column_labels, j)}"


def _from_object(source: Any) -> Table:
    if isinstance(source, str | os.PathLike):
        raise InputError(
            "the table is text; give rows of counts, such as [[2, 6], [7, 2]], or read a file with "
            "exactm.read_table"
        )
    check_cells(math.prod(getattr(source, "shape", ())))
    if all(hasattr(source, name) for name in ("index", "columns", "to_numpy")):
        column_labels = _labels(source.columns)
        if "Unnamed: 0" in (column_labels or ()):
            raise InputError(
                "column 'Unnamed: 0' is a saved index, not counts; read the file with index_col=0"
            )
        rows = source.astype(object).to_numpy()  # as objects, so that no int becomes a float
        return labelled_table(rows, _labels(source.index), column_labels)
    return labelled_table(source, None, None)


def _counts(source: Any, row_labels: Labels | None, column_labels: Labels | None) -> Counts:
    lines = _sequence(source, "the table")
    rows = [_sequence(row, f"row {i}") for i, row in enumerate(lines, start=1)]
    if not any(rows):
        raise InputError("the table is empty")
    for i, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"the rows are ragged: row 1 has {len(rows[0])} counts and row {i} has {len(row)}"
            )
    check_cells(len(rows) * len(rows[0]))
    for labels, length in ((row_labels, len(rows)), (column_labels, len(rows[0]))):
        if labels is not None and len(labels) != length:
            raise InputError(f"there are {len(labels)} labels for {length} rows or columns")

    def count(i: int, j: int, value: Any) -> int:
        if type(value) is int and 0 <= value <= MAX_COUNT:
            return value
        return as_count(value, cell_name(row_labels, column_labels, i, j))

    return tuple(tuple(count(i, j, v) for j, v in enumerate(row)) for i, row in enumerate(rows))


def _sequence(source: Any, what: str) -> Sequence[Any]:
    items = source.tolist() if hasattr(source, "tolist") else source
    if isinstance(items, str | bytes | bytearray) or not isinstance(items, Sequence):
        raise InputError(
            f"{what} is of type {type(items).__name__}, not a sequence; "
            "a table is rows of counts, such as [[2, 6], [7, 2]]"
        )
    check_cells(len(items))
    return items


def _labels(index: Any) -> Labels | None:
    if type(index).__name__ == "RangeIndex" and index.name is None:
        return None  # pandas numbered these, not the user
    levels = (label if isinstance(label, tuple) else (label,) for label in index)
    return tuple(" / ".join(filter(None, map(str, parts))) for parts in levels)


def _name(labels: Labels | None, position: int) -> str:
    return quoted(labels[position]) if labels and labels[position] else str(position + 1)
