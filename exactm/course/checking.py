"""How an answer to an exercise is judged."""

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from numbers import Real
from typing import Any, NamedTuple

import sympy


class Answer(NamedTuple):
    """The right answer to one exercise, and what to tell a student who has another.

    `value` is an exact number, a `Rounded` one, a string, or a tuple or set of those. If the
    exercise asks for a function, `value` is one too, and both are called on each of `cases`.
    """

    value: Any
    hint: str
    cases: Sequence[tuple[Any, ...]] = ()


class Rounded(NamedTuple):
    """A decimal such as "0.0672". Any number that rounds to it is right."""

    digits: str


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` is right for an exercise such as "1.2". A wrong one raises no error."""
    print(f"Exercise {exercise}: {verdict(exercise, answer)}")


def verdict(exercise: str, answer: Any) -> str:
    """What `check` says."""
    notebook, _, number = str(exercise).partition(".")
    right = import_module(f"course.answers_{notebook}").ANSWERS[int(number)]
    if not right.cases or answer is ...:
        return _judged(answer, right.value, right.hint)
    if not callable(answer):
        return "not yet. Give the function itself, without calling it."
    for case in right.cases:
        hint = f"It fails for {', '.join(map(repr, case))}. {right.hint}"
        if (said := _judged(answer(*case), right.value(*case), hint)) != "right.":
            return said
    return "right."


def _judged(answer: Any, value: Any, hint: str) -> str:
    parts = answer if isinstance(answer, tuple | list) else [answer]
    if any(part is ... for part in parts):
        return "not answered."
    if _same(answer, value):
        return "right."
    if _same(answer, value, slack=Fraction(1, 1000)) and any(map(_is_float, parts)):
        return "close, but a float is rounded. Give an exact fraction, as with sympy.Rational."
    return f"not yet. {hint}"


def _same(answer: Any, value: Any, slack: Fraction = Fraction(0)) -> bool:
    if isinstance(value, Rounded):
        half = Fraction(1, 2 * 10 ** len(value.digits.partition(".")[2]))
        number = _number(answer)
        return number is not None and abs(number - Fraction(value.digits)) <= half
    if isinstance(value, tuple):
        fits = isinstance(answer, tuple | list) and len(answer) == len(value)
        return fits and all(_same(*pair, slack) for pair in zip(answer, value, strict=True))
    if isinstance(value, str | set):
        return isinstance(answer, type(value)) and answer == value
    number, exact = _number(answer), _number(value)
    return number is not None and abs(number - exact) <= slack * abs(exact)


def _number(value: Any) -> Fraction | None:
    """A finite number of Python, NumPy, gmpy2 or SymPy, as a fraction."""
    if isinstance(value, sympy.Expr):
        value = value.doit()
        value = value if value.is_Rational else value.n(30)
    try:
        return Fraction(str(value)) if isinstance(value, Real) else None
    except ValueError:  # True, infinity or not a number
        return None


def _is_float(value: Any) -> bool:
    return isinstance(value, float | sympy.Float)
