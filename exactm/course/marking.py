"""What counts as the same answer. As for a teacher, the value matters and its form does not.

A right answer is one of these.

an exact number   The student's may be of any type, or text. A float may be off by rounding error.
a `Rounded`       The exercise states a precision.
a string          Case, punctuation and words such as "the" and "test" are ignored.
a `OneOf`         Several answers are right.
a tuple           Each part is marked in turn. A table is a tuple of rows.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any, SupportsFloat

import numpy as np
import sympy

from exactm.inference.result import Result
from exactm.tables.table import Table

FLOAT_ERROR = Fraction(1, 10**12)
"""The relative error that rounding may leave in a float which stands for an exact number."""

FILLER_WORDS = {"exact", "s", "test", "the", "trial"}


class Mark(IntEnum):
    """From best to worst. An answer in several parts gets the worst of their marks."""

    RIGHT = 0
    IMPRECISE = 1
    WRONG = 2
    UNANSWERED = 3


@dataclass(frozen=True)
class Rounded:
    """A number that is asked for to `places` decimals.

    Where `value` is exact and not a float, a student's fraction must equal it.
    """

    value: Any
    places: int


@dataclass(frozen=True)
class OneOf:
    """Answers that are all right."""

    choices: tuple[Any, ...]


def mark(given: Any, right: Any) -> Mark:
    """How the student's answer compares with the right one."""
    if given is ...:
        return Mark.UNANSWERED
    if isinstance(right, OneOf):
        return min(mark(given, choice) for choice in right.choices)
    if isinstance(right, tuple):
        parts = _parts(given)
        if len(parts) != len(right):
            return Mark.WRONG
        return max(mark(*pair) for pair in zip(parts, right, strict=True))
    if isinstance(right, str):
        return Mark.RIGHT if _words(given) == _words(right) else Mark.WRONG
    number = _number(given)
    if number is None:
        return Mark.WRONG
    if isinstance(right, Rounded):
        return _mark_rounded(number, right)
    exact = Fraction(str(right))
    is_float = isinstance(given, float | sympy.Float)
    allowed = FLOAT_ERROR * abs(exact) if is_float else 0
    return Mark.RIGHT if abs(number - exact) <= allowed else Mark.WRONG


def _mark_rounded(number: Fraction, right: Rounded) -> Mark:
    value = Fraction(str(right.value))
    # A fraction that no decimal equals, such as 1/21, is meant exactly.
    is_decimal = 10 ** number.denominator.bit_length() % number.denominator == 0
    if not is_decimal and not isinstance(right.value, float):
        return Mark.RIGHT if number == value else Mark.WRONG
    if abs(number - value) <= Fraction(1, 2 * 10**right.places):
        return Mark.RIGHT
    with_fewer_places = [round(value, places) for places in range(1, right.places)]
    if number != 0 and number in with_fewer_places:
        return Mark.IMPRECISE
    return Mark.WRONG


def _parts(given: Any) -> list[Any]:
    """The items of a sequence, or the rows of a table in any form. Anything else has none."""
    if isinstance(given, Result):
        given = given.table
    elif isinstance(given, Table):
        given = given.counts
    elif isinstance(given, str):  # a table as the command line takes it: "2 6; 7 2"
        given = [row.split() for row in given.split(";")]
    elif hasattr(given, "__array__"):  # an array, a data frame or a matrix
        given = np.asarray(given).tolist()
    return list(given) if isinstance(given, tuple | list) else []


def _words(given: Any) -> list[str]:
    """The words that matter. A function goes by its name, and True and False by theirs."""
    text = str(getattr(given, "__name__", given))
    return [word for word in re.findall(r"[^\W_]+", text.lower()) if word not in FILLER_WORDS]


def _number(given: Any) -> Fraction | None:
    """The finite number that an answer stands for. A test's result stands for its p-value."""
    given = getattr(given, "pvalue", given)
    if isinstance(given, sympy.Expr):
        given = given.doit()
        if not given.is_Rational:
            given = given.n(30)
    if isinstance(given, bool | np.bool_):
        return None
    text = str(given).strip()
    try:
        if text.endswith("%"):
            return Fraction(text.removesuffix("%")) / 100
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        return _float_value(given)


def _float_value(given: Any) -> Fraction | None:
    """For what prints more than its number, as `worst_size` does."""
    if not isinstance(given, SupportsFloat):
        return None
    try:
        return Fraction(float(given))
    except (TypeError, ValueError, OverflowError):  # a formula, a NaN or an infinity
        return None
