"""One Python value to one count, with nothing rounded."""

import operator
from decimal import Decimal
from numbers import Real
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.writing.escape import quoted

MAX_COUNT = 10**15  # below 2**53, so a whole double in range is the integer that was meant


def as_count(value: Any, place: str) -> int:
    """`value` as a non-negative int, or an `InputError` that names `place` and the cause."""
    kind = type(value).__name__
    if kind in ("bool", "bool_"):
        raise InputError(f"{place} is the boolean {value}, not a count")
    if value is None or kind in ("NAType", "NaTType", "MaskedConstant"):
        raise InputError(f"{place} is missing; write 0 if nothing was counted")
    if isinstance(value, str):
        raise InputError(f"{place} is the text {quoted(value)}, not a count")
    if not isinstance(value, Real | Decimal):
        try:
            value = operator.index(value)
        except TypeError:
            raise InputError(f"{place} is of type {kind}, not a count") from None
    number: Any = value
    if number.is_nan() if isinstance(number, Decimal) else number != number:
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
