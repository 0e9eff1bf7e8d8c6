"""Python values to counts, with nothing rounded."""

import operator
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted

MAX_CELLS = 10_000
MAX_COUNT = 10**15  # below 2**53, so a whole double in range is the integer that was meant


def as_count(value: Any, place: str) -> int:
    """`value` as a non-negative int, or an `InputError` that names `place` and the cause."""
    if type(value) is int and 0 <= value <= MAX_COUNT:
        return value
    number = _as_number(value, place)
    is_nan = number.is_nan() if isinstance(number, Decimal) else number != number
    if is_nan:
        raise InputError(f"{place} is NaN; write 0 if nothing was counted")
    if number in (float("inf"), float("-inf")):
        raise InputError(f"{place} is infinite, not a count")
    if number < 0:
        raise InputError(f"{place} is negative; counts are 0 or more")
    if number > MAX_COUNT:
        raise TooLargeError(f"{place} is past the largest count, {MAX_COUNT:,}")
    if number != int(number):
        raise InputError(f"{place} is fractional ({str(number)[:40]}); counts are whole numbers")
    return int(number)


def _as_number(value: Any, place: str) -> Any:
    """NumPy's and pandas' types are known by name, so that neither need be loaded."""
    kind = type(value).__name__
    if kind in ("bool", "bool_"):
        raise InputError(f"{place} is the boolean {value}, not a count")
    if value is None or kind in ("NAType", "NaTType", "MaskedConstant"):
        raise InputError(f"{place} is missing; write 0 if nothing was counted")
    if isinstance(value, str):
        raise InputError(f"{place} is the text {quoted(value)}, not a count")
    if isinstance(value, Real | Decimal):
        return value
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{place} is of type {kind}, not a count") from None


def checked_rows(source: Any, most: int) -> list[Sequence[Any]]:
    """The rows of nested sequences or of an array. More than `most` rows or columns are refused.

    `most` is `MAX_CELLS` or more.
    """
    lines = _sequence(source, "the table", most)
    rows = [_sequence(row, f"row {i}", most) for i, row in enumerate(lines, start=1)]
    if not any(rows):
        raise InputError("the table is empty")
    return rows


def checked_counts(
    source: Any, row_labels: Sequence[str] | None, column_labels: Sequence[str] | None
) -> tuple[tuple[int, ...], ...]:
    """Rows of counts, all of one length, which fit their labels."""
    rows = checked_rows(source, MAX_CELLS)
    for i, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"the rows are ragged: row 1 has {len(rows[0])} counts and row {i} has {len(row)}"
            )
    check_cells(len(rows) * len(rows[0]))
    for labels, length in ((row_labels, len(rows)), (column_labels, len(rows[0]))):
        if labels is not None and len(labels) != length:
            raise InputError(f"there are {len(labels)} labels for {length} rows or columns")
    return tuple(
        tuple(as_count(value, f"row {i}, column {j}") for j, value in enumerate(row, start=1))
        for i, row in enumerate(rows, start=1)
    )


def check_cells(cells: int) -> None:
    """Refuse a table that is too large to be worth reading."""
    if cells > MAX_CELLS:
        raise TooLargeError(f"a table may have {MAX_CELLS:,} cells, and this has {cells:,}")


def _sequence(source: Any, what: str, most: int) -> Sequence[Any]:
    items = source.tolist() if hasattr(source, "tolist") else source
    if isinstance(items, str | bytes | bytearray) or not isinstance(items, Sequence):
        raise InputError(
            f"{what} is of type {type(items).__name__}, not a sequence; "
            "a table is rows of counts, such as [[2, 6], [7, 2]]"
        )
    if len(items) > most:
        check_cells(len(items))
    return items
