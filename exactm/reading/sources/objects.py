"""Sequences, arrays, frames and mappings to a grid. Neither NumPy nor pandas is imported."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.grid import (
    EMPTY,
    MAX_GRID,
    MAX_SUBJECTS,
    TOO_MANY_CELLS,
    TOO_MANY_SUBJECTS,
    Cell,
    Grid,
    cell_of,
    spelling,
)
from exactm.reading.options import Options
from exactm.reading.vocabulary import names_counts
from exactm.tables.counts import checked_rows

_SLICE = 50_000


def object_grid(source: Any, options: Options) -> Grid:
    """The grid of any Python object that can hold a table."""
    if not options.columns and math.prod(getattr(source, "shape", ())) > MAX_GRID:
        raise TooLargeError(TOO_MANY_CELLS)
    if hasattr(source, "to_frame") and hasattr(source, "index"):
        source = source.to_frame("count" if source.name is None else source.name)
    if all(hasattr(source, name) for name in ("index", "columns", "iloc")):
        return _from_frame(source, options)
    if hasattr(source, "get_columns"):  # polars
        return columns_grid([(column.name, column) for column in source.get_columns()], options)
    if isinstance(source, Mapping) and source:
        return _from_mapping(source, options)
    if isinstance(source, list) and source and all(isinstance(row, Mapping) for row in source):
        # R's jsonlite puts the labels of the rows last, as `_row`.
        names = sorted(dict.fromkeys(chain.from_iterable(source)), key=lambda name: name != "_row")
        records = ([record.get(name) for name in names] for record in source)
        return Grid(chain([_labels(names)], records), True, typed=True, in_memory=True)
    rows = checked_rows(source, MAX_SUBJECTS if options.columns else MAX_GRID)
    if any(isinstance(value, str) for row in rows[:MAX_GRID] for value in row):
        return Grid(rows, typed=True)
    return Grid(rows, False, False, typed=True, in_memory=True)


def labelled_grid(rows: Any, row_labels: Any, column_labels: Any) -> Grid:
    """The grid of counts whose labels, if there are any, come apart from them."""
    rows = checked_rows(rows, MAX_GRID)
    for labels, length in ((row_labels, len(rows)), (column_labels, len(rows[0]))):
        if labels is not None and len(labels) != length:
            raise InputError(f"there are {len(labels)} labels for {length} rows or columns")
    if row_labels is not None:
        rows = [[label, *row] for label, row in zip(_labels(row_labels), rows, strict=True)]
    if column_labels is not None:
        rows = [[EMPTY] * (row_labels is not None) + _labels(column_labels), *rows]
    return Grid(rows, column_labels is not None, row_labels is not None, typed=True, in_memory=True)


def columns_grid(columns: list[tuple[Any, Any]], options: Options) -> Grid:
    """The grid of columns, each after its name."""
    names = _labels(name for name, _ in columns)
    for name, (_, column) in zip(names, columns, strict=True):
        if isinstance(column, str | bytes | Mapping | set) or not hasattr(column, "__len__"):
            raise InputError(
                f"{quoted(name.text)} is of type {type(column).__name__}, not a sequence"
            )
    if len(lengths := {len(column) for _, column in columns}) > 1:
        raise InputError("the columns are ragged: they differ in length")
    if max(lengths, default=0) > MAX_SUBJECTS:
        raise TooLargeError(TOO_MANY_SUBJECTS)
    named = [(name, column) for name, (_, column) in zip(names, columns, strict=True)]
    wanted = [(n, c) for n, c in named if spelling(n.text) in map(spelling, options.columns)]
    if len(wanted) == len(options.columns) > 0:  # no need to read the rest of a wide frame
        named = [(n, c) for n, c in named if n in dict(wanted) or names_counts(n.text)]
    levels = {
        name.text: list(categories)
        for name, column in named
        if (categories := getattr(getattr(column, "dtype", None), "categories", None)) is not None
    }
    rows = chain([[name for name, _ in named]], zip(*(_values(c) for _, c in named), strict=True))
    return Grid(rows, True, levels=levels, typed=True, in_memory=True)


def _values(column: Any) -> Iterator[Any]:
    """Plain Python values, a slice at a time. Every NaN becomes None, so that they are equal."""
    if not hasattr(column, "dtype"):
        yield from (None if type(v) is float and v != v else v for v in column)
        return
    for start in range(0, len(column), _SLICE):
        part = getattr(column, "iloc", column)[start : start + _SLICE]
        yield from _values(part.tolist() if hasattr(part, "tolist") else part.to_list())


def _from_frame(frame: Any, options: Options) -> Grid:
    index, unnamed = frame.index, type(frame.columns).__name__ == "RangeIndex"
    unnamed = unnamed and frame.columns.name is None and not options.columns
    numbered = (
        type(index).__name__ == "RangeIndex" and index.name is None
    )  # by pandas, not the user
    if unnamed and numbered:
        return object_grid(frame.astype(object).to_numpy(), options)
    stub = []
    for level in range(0 if numbered else index.nlevels):
        values = index.get_level_values(level)
        # Unnamed integers may only number the rows, and any other index holds labels.
        if not options.columns and (index.nlevels > 1 or values.name or values.dtype.kind != "i"):
            values = _labels(values)
        stub.append((index.names[level] or "", values))
    columns = [(name, frame.iloc[:, j]) for j, name in enumerate(frame.columns)]
    grid = columns_grid([*stub, *columns], options)
    if unnamed and len(columns) > 1:
        return grid._replace(rows=list(grid.rows)[1:], header=False, row_labels=True)
    axis = " ".join(str(name) for name in frame.columns.names if name is not None)
    return grid._replace(row_labels=bool(stub) or None, column_axis=axis)


def _from_mapping(columns: Mapping[Any, Any], options: Options) -> Grid:
    if all(isinstance(key, tuple) and len(key) == 2 for key in columns) and not any(
        isinstance(count, Mapping | Sequence) for count in columns.values()
    ):
        rows = [[*_labels(pair), count] for pair, count in columns.items()]
        return Grid([_labels(["", "", "count"]), *rows], True, typed=True, in_memory=True)
    if not all(isinstance(column, Mapping) for column in columns.values()):
        return columns_grid(list(columns.items()), options)
    keys = list(dict.fromkeys(chain.from_iterable(columns.values())))
    if len(keys) * len(columns) > (MAX_SUBJECTS if options.columns else MAX_GRID):
        raise TooLargeError(TOO_MANY_SUBJECTS if options.columns else TOO_MANY_CELLS)
    # JSON has no integer keys, so those that number the rows come as text.
    labels = [cell_of(key) if str(key).isdecimal() else _label(key) for key in keys]
    filled = [(name, [column.get(key) for key in keys]) for name, column in columns.items()]
    return columns_grid([("", labels), *filled], options)


def _labels(values: Iterable[Any]) -> list[Cell]:
    return list(map(_label, values))


def _label(value: Any) -> Cell:
    """A cell that is a label whatever it holds. Several levels are joined."""
    levels = value if isinstance(value, tuple) else (value,)
    text = " / ".join(filter(None, (cell_of(level, typed=True).text for level in levels)))
    # That is what pandas calls a column that had no name in its file.
    return Cell(text, "word") if text and not re.fullmatch(r"Unnamed: \d+", text) else EMPTY
