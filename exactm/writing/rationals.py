"""Exact numbers as text and as doubles. All rounding happens here, once, half to even."""

from collections.abc import Callable

import gmpy2
from gmpy2 import mpq, mpz

from exactm.errors import InputError

MAX_DIGITS = 1_000_000
SHOWN_DIGITS = 10


def check_digits(digits: object) -> None:
    """Refuse what is no number of significant digits."""
    is_whole = isinstance(digits, int) and not isinstance(digits, bool)
    if not is_whole or digits not in range(1, MAX_DIGITS + 1):
        raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS:,}, not {digits!r}")


def fraction_text(value: mpq) -> str:
    """`numerator/denominator` in lowest terms, of any length.

    >>> fraction_text(mpq(1))
    '1/1'
    """
    value = mpq(value)
    return f"{value.numerator}/{value.denominator}"


def abridged_integer(value: int, longest: int = 36) -> str:
    """An integer, with the middle of a long one left out.

    >>> abridged_integer(2**200)
    '16069380...35301376 (61 digits)'
    """
    text = str(mpz(value))
    return text if len(text) <= longest else f"{text[:8]}...{text[-8:]} ({len(text):,} digits)"


def abridged_fraction(value: mpq) -> str:
    """A fraction that fits on a line."""
    parts = abridged_integer(value.numerator), abridged_integer(value.denominator)
    if any("..." in part for part in parts):
        return " / ".join(parts)
    return "/".join(parts)


def scientific(value: mpq, digits: int) -> str:
    """`value` correctly rounded to `digits` significant digits, at any magnitude.

    >>> scientific(mpq(2, 3 * 10**400), 4)
    '6.667e-401'
    """
    sign, figures, exponent = _rounded(value, digits)
    point = "." if digits > 1 else ""
    return f"{sign}{figures[0]}{point}{figures[1:]}e{exponent:+03d}"


def readable(value: mpq, digits: int = SHOWN_DIGITS) -> str:
    """Like `scientific`, but positional from 0.0001 up, and an exact decimal is not padded.

    >>> readable(mpq(19, 105), 4), readable(mpq(1, 20)), readable(mpq(1, 10**9), 2)
    ('0.1810', '0.05', '1.0e-09')
    """
    sign, figures, exponent = _rounded(value, digits)
    if not -4 <= exponent < digits:
        return scientific(value, digits)
    padded = "0" * max(-exponent, 0) + figures
    point = max(exponent, 0) + 1
    whole, decimals = padded[:point], padded[point:]
    is_exact = abs(value) * mpz(10) ** len(decimals) == mpz(figures)
    if is_exact:
        decimals = decimals.rstrip("0")
    return f"{sign}{whole}.{decimals}".rstrip(".")


def percentage(part: int, whole: int) -> str:
    """`part` of a positive `whole`, to one decimal. Only none reads 0.0% and only all 100.0%.

    >>> percentage(41, 49), percentage(0, 7), percentage(1, 10**15), percentage(9999, 10000)
    ('83.7%', '0.0%', '<0.1%', '>99.9%')
    """
    tenths, rest = divmod(1000 * part, whole)
    if 2 * rest > whole or (2 * rest == whole and tenths % 2):
        tenths += 1
    if tenths == 0 and part > 0:
        return "<0.1%"
    if tenths == 1000 and part < whole:
        return ">99.9%"
    return f"{tenths // 10}.{tenths % 10}%"


def nearest_double(value: mpq) -> float:
    """The nearest double, which may be subnormal or 0."""
    # Python rounds the true quotient of two ints once, also in the subnormal range.
    return int(value.numerator) / int(value.denominator)


def natural_log(value: mpq) -> float:
    """The double nearest to the natural logarithm of a positive `value`.

    >>> natural_log(mpq(1, 10**400)), natural_log(1 - mpq(1, 10**40))
    (-921.0340371976183, -1e-40)
    """
    return _logarithm(gmpy2.log, value)


def common_log(value: mpq) -> float:
    """The double nearest to the logarithm to base 10 of a positive `value`.

    >>> common_log(mpq(1, 10**400)), common_log(mpq(1))
    (-400.0, 0.0)
    """
    return _logarithm(gmpy2.log10, value)


def _logarithm(log: Callable[[gmpy2.mpfr], gmpy2.mpfr], value: mpq) -> float:
    # Round down and up at rising precision until both bounds give the same double.
    precision = 128
    while True:
        bounds = []
        for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
            with gmpy2.context(precision=precision, round=rounding):
                bounds.append(nearest_double(mpq(log(gmpy2.mpfr(value)))))
        if bounds[0] == bounds[1]:
            return bounds[1]
        precision *= 2


def _rounded(value: mpq, digits: int) -> tuple[str, str, int]:
    """The sign, the significant digits and the power of ten of the first one."""
    check_digits(digits)
    if value == 0:
        return "", "0" * digits, 0
    top, bottom = abs(mpz(value.numerator)), mpz(value.denominator)
    # num_digits may be one too many, so start above the exponent and come down to it.
    exponent = top.num_digits() - bottom.num_digits() + 1
    while True:
        shift = digits - 1 - exponent
        divisor = bottom * mpz(10) ** max(-shift, 0)
        figures, rest = divmod(top * mpz(10) ** max(shift, 0), divisor)
        if figures >= mpz(10) ** (digits - 1):
            break
        exponent -= 1
    if 2 * rest > divisor or (2 * rest == divisor and figures % 2):
        figures += 1
    text = str(figures)  # one digit longer if 99…9 was rounded up
    sign = "-" if value < 0 else ""
    return sign, text[:digits], exponent + len(text) - digits
