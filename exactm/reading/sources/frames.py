"""Frames, arrays, sequences and mappings to a grid.

pandas, polars, pyarrow and NumPy are read through the documented interface of each. None of them is
imported here: whoever has one of their objects has imported its library.
"""

import math
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence
from itertools import chain
from typing import Any

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import EMPTY, InputCell, cell_of, spelling, typed_cell
from exactm.reading.grid import MAX_GRID, MAX_SUBJECTS, InputGrid, check_subjects, too_many_cells
from exactm.reading.options import ReadingOptions
from exactm.reading.vocabulary import may_name_counts
from exactm.tables.counts import checked_rows

_COLUMNS = {
    "pandas": ("Series", "Index"),
    "pandas.api.extensions": ("ExtensionArray",),
    "polars": ("Series",),
    "pyarrow": ("Array", "ChunkedArray"),
}
_SLICE = 50_000  # values that are held as Python objects at once


def object_grid(source: Any, options: ReadingOptions) -> InputGrid:
    """The grid of any Python object that can hold a table."""
    if _is_a(source, "pandas", "Series"):
        source = source.to_frame("count" if source.name is None else source.name)
    is_arrow = _is_a(source, "pyarrow", "Table", "RecordBatch")
    is_pandas, is_polars = (_is_a(source, library, "DataFrame") for library in ("pandas", "polars"))
    cells = 0
    if is_arrow:  # an old RecordBatch has no shape
        cells = source.num_rows * source.num_columns
    elif is_pandas or is_polars or _is_a(source, "numpy", "ndarray"):
        cells = math.prod(source.shape)
    if cells > MAX_GRID and not options.columns:
        raise too_many_cells()
    if is_pandas:
        return _pandas_grid(source, options)
    if is_polars:
        return _columns_grid(source.to_dict().items(), options)
    if is_arrow:
        return _columns_grid(zip(source.schema.names, source.columns, strict=True), options)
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
    if not _is_column(source) or not len(source):
        return False
    if _is_a(source, "pandas", "Series"):
        return not isinstance(source.index[0], tuple)
    first = next(_values_of(source))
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


def _columns_grid(columns: Iterable[tuple[Any, Any]], options: ReadingOptions) -> InputGrid:
    named = [(_label(name), column) for name, column in columns]
    for name, column in named:
        if not _is_column(column):  # its missing values and its categories cannot be known
            raise InputError(
                f"{quoted(name.text)} is of type {type(column).__name__}, not a sequence; give a "
                "list, or a column of NumPy, pandas, polars or pyarrow"
            )
    if len(lengths := {len(column) for _, column in named}) > 1:
        raise InputError("the columns are ragged: they differ in length")
    check_subjects(max(lengths, default=0))
    wanted = {name for name, _ in named if spelling(name.text) in map(spelling, options.columns)}
    if len(wanted) == len(options.columns) > 0:  # no need to read the rest of a wide frame
        named = [(name, c) for name, c in named if name in wanted or may_name_counts(name.text)]
    levels = {name.text: list(c.dtype.categories) for name, c in named if _declares_levels(c)}
    body = zip(*(_values_of(column) for _, column in named), strict=True)
    return _built(chain([[name for name, _ in named]], body), header=True)._replace(levels=levels)


def _pandas_grid(frame: Any, options: ReadingOptions) -> InputGrid:
    def was_numbered_by_pandas(index: Any) -> bool:
        return _is_a(index, "pandas", "RangeIndex") and index.name is None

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
    grid = _columns_grid([*labels, *frame.items()], options)
    if lacks_header and len(frame.columns) > 1:
        return grid._replace(rows=list(grid.rows)[1:], header=False, row_labels=True)
    axis = " ".join(str(name) for name in frame.columns.names if name is not None)
    return grid._replace(row_labels=True if labels else None, column_axis=axis)


def _mapping_grid(columns: Mapping[Any, Any], options: ReadingOptions) -> InputGrid:
    has_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in columns)
    if has_pairs and not any(isinstance(count, Mapping | Sequence) for count in columns.values()):
        rows = [[*_labels(pair), count] for pair, count in columns.items()]
        return _built([_labels(["", "", "count"]), *rows], header=True)
    if not all(isinstance(column, Mapping) for column in columns.values()):
        return _columns_grid(columns.items(), options)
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


def _is_a(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def _is_column(column: Any) -> bool:
    if _is_a(column, "numpy", "ndarray"):
        return bool(column.ndim == 1)
    if isinstance(column, Sequence | MappingView):
        return not isinstance(column, str | bytes)
    return any(_is_a(column, library, *classes) for library, classes in _COLUMNS.items())


def check_indexes(columns: Iterable[Any]) -> None:
    """Refuse pandas columns whose rows may not match."""
    indexes = [column.index for column in columns if _is_a(column, "pandas", "Series")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("the columns have different indexes, so their rows may not match")


def _values_of(column: Any) -> Iterator[Any]:
    """Plain Python values. Every NaN becomes None, so that they are all equal."""
    values = column
    if not isinstance(column, Sequence | MappingView):
        slices = (_slice(column, start) for start in range(0, len(column), _SLICE))
        values = chain.from_iterable(slices)
    if isinstance(column, Sequence) and len(column) and _is_a(column[0], "pyarrow", "Scalar"):
        values = (scalar.as_py() for scalar in column)
    return (None if type(value) is float and value != value else value for value in values)


def _slice(column: Any, start: int) -> Any:
    if _is_a(column, "polars", "Series"):
        return column.slice(start, _SLICE).to_list()
    if _is_a(column, "pyarrow", "Array", "ChunkedArray"):
        return column.slice(start, _SLICE).to_pylist()
    positions = column.iloc if _is_a(column, "pandas", "Series") else column
    return positions[start : start + _SLICE].tolist()


def _declares_levels(column: Any) -> bool:
    """A polars Categorical or an Arrow dictionary does not: other columns may share its strings."""
    kind = getattr(column, "dtype", None)
    return _is_a(kind, "pandas", "CategoricalDtype") or _is_a(kind, "polars", "Enum")
