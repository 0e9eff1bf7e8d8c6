"""One Python value to one exact probability, such as a level alpha."""

import re
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactm.errors import InputError
from exactm.writing.escape import quoted

_NUMBER = re.compile(r"[0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")
_LONGEST = 1000


def as_probability(value: Any, name: str, example: str = "0.05 or 1/20") -> mpq:
    """`value` as a rational from 0 to 1. A float means the decimal that it prints as.

    >>> as_probability(0.03, "alpha"), as_probability("1/20", "alpha")
    (mpq(3,100), mpq(1,20))
    """
    number = None
    if isinstance(value, Fraction | mpq):
        number = value = mpq(value)
    elif len(text := str(value).strip()) <= _LONGEST and _NUMBER.fullmatch(text):
        number = mpq(Fraction(text))
    if number is None or not 0 <= number <= 1:
        raise InputError(
            f"{name} must be a number from 0 to 1, such as {example}, not {quoted(str(value))}"
        )
    return number
