"""One Python value to one exact probability, such as a level alpha."""

import re
from fractions import Fraction
from numbers import Rational
from typing import Any

from gmpy2 import mpq

from exactm.errors import InputError
from exactm.quoting import quoted

_NUMBER = re.compile(r"[0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")
_LONGEST = 1000


def as_probability(value: Any, name: str, example: str = "0.05 or 1/20") -> mpq:
    """`value` as a rational from 0 to 1. A float means the decimal that it prints as.

    >>> as_probability(0.03, "alpha"), as_probability("1/20", "alpha")
    (mpq(3,100), mpq(1,20))
    """
    number = None
    if isinstance(value, Rational) and not isinstance(value, bool):
        # A Fraction may hold gmpy2's integers, which mpq(value) does not survive.
        number = value = mpq(int(value.numerator), int(value.denominator))
    elif len(text := _printed(value).strip()) <= _LONGEST and _NUMBER.fullmatch(text):
        number = mpq(Fraction(text))
    if number is None or not 0 <= number <= 1:
        raise InputError(
            f"{name} must be a number from 0 to 1, such as {example}, not {quoted(str(value))}"
        )
    return number


def _printed(value: Any) -> str:
    """`str(value)`, whatever print options NumPy and precision mpmath are set to."""
    if isinstance(value, float):
        return repr(float(value))
    if hasattr(value, "bc") and hasattr(value, "context"):  # an mpf, with `bc` bits of its own
        return str(value.context.nstr(value, max(15, int(value.bc * 0.30103) - 1)))
    return str(value)
