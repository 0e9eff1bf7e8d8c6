"""Tables for an identity that takes a whole table, and numbers to put in place of symbols."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, prod
from random import Random

import sympy

from proofs.prover import table_of_counts

SHAPES = (2, 2), (3, 3), (2, 6), (7, 2), (6, 4)
"""The outcomes and groups of the tables of symbols."""

NUMBER_SHAPES = [*product(range(2, 13), range(1, 13)), (2, 100), (100, 2), (30, 30)]

LARGEST_BITS = 60_000
"""A binomial much longer than this would slow the tests down."""


class OutOfReach(Exception):
    """These numbers lie outside what the proofs assume, or give too long a result."""


def whole_tables():
    """Tables of symbols, on which an identity is proved, and then of numbers, which check it."""
    return [*symbol_tables(), *number_tables()]


def symbol_tables():
    return [table_of_counts(*shape) for shape in SHAPES]


@cache
def number_tables():
    """Seeded, and of every shape to 12×12. Many repeat a group's size, or a row's sum."""
    random, tables = Random(0), []
    for d, m in NUMBER_SHAPES:
        most = max(3, random.choice([30, 300, 3000]) // (d * m))
        table = [[random.randint(0, most) for _ in range(m)] for _ in range(d)]
        match random.choice(["sizes", "row sums", "neither"]):
            case "sizes":
                for row, other in zip(table, reversed(table), strict=True):
                    row[-1] = other[0] if m > 1 else row[-1]
            case "row sums":
                table[-1] = table[0][::-1]
        tables.append(table)
    return tables


def evaluate(expression, numbers):
    """The exact value at `numbers`, in Python's own arithmetic: neither gmpy2's nor SymPy's."""
    if expression.is_Symbol:
        return numbers[expression]
    if expression.is_Rational:
        return expression.p if expression.q == 1 else Fraction(expression.p, expression.q)
    if isinstance(expression, sympy.Sum):
        *inner, (index, *ends) = expression.limits
        term = sympy.Sum(expression.function, *inner) if inner else expression.function
        first, last = (evaluate(end, numbers) for end in ends)
        if not 0 <= last - first <= 300:
            raise OutOfReach
        return sum(evaluate(term, numbers | {index: i}) for i in range(first, last + 1))
    parts = [evaluate(part, numbers) for part in expression.args]
    match expression, *parts:
        case sympy.Add(), *_:
            return sum(parts)
        case sympy.Mul(), *_:
            return prod(parts)
        case sympy.Pow(), base, exponent if abs(exponent) <= 3000 and (base or exponent >= 0):
            return base**exponent if exponent >= 0 else Fraction(base) ** exponent
        case sympy.binomial(), n, k if 0 <= k <= n:
            if min(k, n - k) * n.bit_length() <= LARGEST_BITS:
                return comb(n, k)
        case unknown, *_ if not isinstance(unknown, sympy.Pow | sympy.binomial):
            raise NotImplementedError(f"add {unknown.func} to `evaluate`")
    raise OutOfReach
