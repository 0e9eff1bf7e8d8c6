"""Sequences, arrays, frames and mappings to a grid."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from exactm.errors import InputError
from exactm.reading.cells import EMPTY, InputCell, cell_of, spelling, typed_cell
from exactm.reading.grid import MAX_GRID, MAX_SUBJECTS, InputGrid, check_subjects, too_many_cells
from exactm.reading.options import ReadingOptions
from exactm.reading.sources import frames
from exactm.reading.vocabulary import may_name_counts
from exactm.tables.counts import checked_rows


def object_grid(source: Any, options: ReadingOptions) -> InputGrid:
    """The grid of any Python object that can hold a table."""
    if frames.is_a(source, "pandas", "Series"):
        source = source.to_frame("count" if source.name is None else source.name)
    columns = frames.named_columns(source)
    has_shape = columns is not None or frames.is_a(source, "numpy", "ndarray")
    if has_shape and not options.columns and math.prod(source.shape) > MAX_GRID:
        raise too_many_cells()
    if columns is not None and frames.is_a(source, "pandas", "DataFrame"):
        return _pandas_grid(source, columns, options)
    if columns is not None:
        return _columns_grid(columns, options)
    if isinstance(source, Mapping) and source:
        return _mapping_grid(source, options)
    if isinstance(source, list) and source and all(isinstance(row, Mapping) for row in source):
        check_subjects(len(source))
        # R's jsonlite puts the labels of the rows last, as `_row`.
        names = sorted(dict.fromkeys(chain.from_iterable(source)), key=lambda name: name != "_row")
        records = ([record.get(name) for name in names] for record in source)
        return _built(chain([_labels(names)], records), header=True)
    rows = checked_rows(source, MAX_SUBJECTS if options.columns else MAX_GRID)
    if any(isinstance(value, str) for row in rows[:MAX_GRID] for value in row):
        return InputGrid(rows, typed_cell)
    return _built(rows, header=False, row_labels=False)


def is_one_column(source: Any) -> bool:
    """Whether it is a flat run of values, and no rows or Series with two levels of labels."""
    if not frames.is_column(source) or not len(source):
        return False
    if frames.is_a(source, "pandas", "Series"):
        return not isinstance(source.index[0], tuple)
    first = next(frames.values_of(source))
    return isinstance(first, str) or not isinstance(first, Iterable)


def labelled_grid(rows: Any, row_labels: Any, column_labels: Any, row_axis: str = "") -> InputGrid:
    """The grid of counts whose labels, if there are any, come apart from them."""
    rows = checked_rows(rows, MAX_GRID)
    for labels, length in ((row_labels, len(rows)), (column_labels, len(rows[0]))):
        if labels is not None and len(labels) != length:
            raise InputError(f"there are {len(labels)} labels for {length} rows or columns")
    corner = []
    if row_labels is not None:
        corner = [_label(row_axis)]
        rows = [[label, *row] for label, row in zip(_labels(row_labels), rows, strict=True)]
    if column_labels is not None:
        rows = [corner + _labels(column_labels), *rows]
    return _built(rows, header=column_labels is not None, row_labels=row_labels is not None)


def _built(
    rows: Iterable[Sequence[Any]], header: bool, row_labels: bool | None = None
) -> InputGrid:
    return InputGrid(rows, typed_cell, header, row_labels, in_memory=True)


def _columns_grid(columns: list[tuple[Any, Any]], options: ReadingOptions) -> InputGrid:
    named = [(_label(name), column) for name, column in columns]
    for name, column in named:
        frames.check_column(name.text, column)
    if len(lengths := {len(column) for _, column in named}) > 1:
        raise InputError("the columns are ragged: they differ in length")
    check_subjects(max(lengths, default=0))
    wanted = {name for name, _ in named if spelling(name.text) in map(spelling, options.columns)}
    if len(wanted) == len(options.columns) > 0:  # no need to read the rest of a wide frame
        named = [(name, c) for name, c in named if name in wanted or may_name_counts(name.text)]
    declared = {name.text: frames.declared_levels(column) for name, column in named}
    body = zip(*(frames.values_of(column) for _, column in named), strict=True)
    grid = _built(chain([[name for name, _ in named]], body), header=True)
    return grid._replace(levels={name: levels for name, levels in declared.items() if levels})


def _pandas_grid(frame: Any, columns: list[tuple[Any, Any]], options: ReadingOptions) -> InputGrid:
    def was_numbered_by_pandas(index: Any) -> bool:
        return frames.is_a(index, "pandas", "RangeIndex") and index.name is None

    index = frame.index
    lacks_header = was_numbered_by_pandas(frame.columns) and not options.columns
    if lacks_header and was_numbered_by_pandas(index):
        return object_grid(frame.astype(object).to_numpy(), options)
    labels = []
    for level in range(0 if was_numbered_by_pandas(index) else index.nlevels):
        values = index.get_level_values(level)
        # Unnamed integers may only number the rows, and any other index holds labels.
        may_be_numbering = index.nlevels == 1 and not values.name and values.dtype.kind == "i"
        if not (options.columns or may_be_numbering):
            values = _labels(values)
        labels.append((index.names[level] or "", values))
    grid = _columns_grid([*labels, *columns], options)
    if lacks_header and len(columns) > 1:
        return grid._replace(rows=list(grid.rows)[1:], header=False, row_labels=True)
    axis = " ".join(str(name) for name in frame.columns.names if name is not None)
    return grid._replace(row_labels=True if labels else None, column_axis=axis)


def _mapping_grid(columns: Mapping[Any, Any], options: ReadingOptions) -> InputGrid:
    has_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in columns)
    if has_pairs and not any(isinstance(count, Mapping | Sequence) for count in columns.values()):
        rows = [[*_labels(pair), count] for pair, count in columns.items()]
        return _built([_labels(["", "", "count"]), *rows], header=True)
    if not all(isinstance(column, Mapping) for column in columns.values()):
        return _columns_grid(list(columns.items()), options)
    keys = list(dict.fromkeys(chain.from_iterable(columns.values())))
    if not options.columns and len(keys) * len(columns) > MAX_GRID:
        raise too_many_cells()
    check_subjects(len(keys) * len(columns))
    # JSON has no integer keys, so those that number the rows come as text.
    labels = [cell_of(key) if str(key).isdecimal() else _label(key) for key in keys]
    filled = [(name, [column.get(key) for key in keys]) for name, column in columns.items()]
    return _columns_grid([("", labels), *filled], options)


def _labels(values: Iterable[Any]) -> list[InputCell]:
    return list(map(_label, values))


def _label(value: Any) -> InputCell:
    """A cell that is a label whatever it holds. Several levels are joined."""
    levels = value if isinstance(value, tuple) else (value,)
    text = " / ".join(filter(None, (cell_of(level).text for level in levels)))
    # That is what pandas calls a column that had no name in its file.
    return InputCell(text, "word") if text and not re.fullmatch(r"Unnamed: \d+", text) else EMPTY
