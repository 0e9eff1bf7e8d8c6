"""What pandas, polars, pyarrow and NumPy hold, through the documented interface of each.

None of them is imported here: whoever has one of their objects has imported its library.
"""

import sys
from collections.abc import Iterable, Iterator, MappingView, Sequence
from itertools import chain
from typing import Any

from exactm.errors import InputError
from exactm.quoting import quoted

_SLICE = 50_000  # values that are held as Python objects at once


def is_a(value: object, library: str, *classes: str) -> bool:
    """Whether `value` is an instance of one of the library's classes."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def named_columns(frame: Any) -> list[tuple[Any, Any]] | None:
    """Each column of a frame after its name, or None if it is no frame."""
    if is_a(frame, "pandas", "DataFrame"):
        return list(frame.items())
    if is_a(frame, "polars", "DataFrame"):
        return [(column.name, column) for column in frame.get_columns()]
    if is_a(frame, "pyarrow", "Table", "RecordBatch"):
        return list(zip(frame.schema.names, frame.columns, strict=True))
    return None


def is_column(column: Any) -> bool:
    """Whether `values_of` can read it."""
    if is_a(column, "numpy", "ndarray"):
        return bool(column.ndim == 1)
    is_sequence = isinstance(column, Sequence | MappingView) and not isinstance(column, str | bytes)
    if is_a(column, "pyarrow", "Array", "ChunkedArray"):
        return True
    return is_sequence or is_a(column, "polars", "Series") or _is_of_pandas(column)


def check_column(name: str, column: Any) -> None:
    """Refuse a column of any other kind, whose missing values and categories we cannot know."""
    if not is_column(column):
        raise InputError(
            f"{quoted(name)} is of type {type(column).__name__}, not a sequence; give a list, or a "
            "column of NumPy, pandas, polars or pyarrow"
        )


def check_indexes(columns: Iterable[Any]) -> None:
    """Refuse pandas columns whose rows may not match."""
    indexes = [column.index for column in columns if is_a(column, "pandas", "Series")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("the columns have different indexes, so their rows may not match")


def values_of(column: Any) -> Iterator[Any]:
    """Plain Python values. Every NaN becomes None, so that they are all equal."""
    values = column
    if not isinstance(column, Sequence | MappingView):
        slices = (_slice(column, start) for start in range(0, len(column), _SLICE))
        values = chain.from_iterable(slices)
    if isinstance(column, Sequence) and len(column) and is_a(column[0], "pyarrow", "Scalar"):
        values = (scalar.as_py() for scalar in column)
    return (None if type(value) is float and value != value else value for value in values)


def declared_levels(column: Any) -> list[Any] | None:
    """The categories of a pandas categorical or a polars Enum, used or not.

    Those of a polars Categorical or an Arrow dictionary were not declared: they are a store of
    strings, which other columns may share.
    """
    if _is_of_pandas(column) and is_a(column.dtype, "pandas", "CategoricalDtype"):
        return list(column.dtype.categories)
    if is_a(column, "polars", "Series") and is_a(column.dtype, "polars", "Enum"):
        return list(column.dtype.categories)
    return None


def _is_of_pandas(column: Any) -> bool:
    is_array = is_a(column, "pandas.api.extensions", "ExtensionArray")
    return is_array or is_a(column, "pandas", "Series", "Index")


def _slice(column: Any, start: int) -> Any:
    if is_a(column, "polars", "Series"):
        return column.slice(start, _SLICE).to_list()
    if is_a(column, "pyarrow", "Array", "ChunkedArray"):
        return column.slice(start, _SLICE).to_pylist()
    positions = column.iloc if is_a(column, "pandas", "Series") else column
    return positions[start : start + _SLICE].tolist()
