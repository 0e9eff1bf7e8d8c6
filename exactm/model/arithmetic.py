"""The operations that formulas are built from: gmpy2's for integers, SymPy's for symbols."""

from collections.abc import Callable, Iterable
from typing import Any

from gmpy2 import comb, mpq, mpz

Exact = Any
"""An integer, a gmpy2 rational or a SymPy expression. Never a float."""

_NUMBERS = (int, mpz, mpq)


def binomial(n: Exact, k: Exact) -> Exact:
    """C(n, k). Call this and not gmpy2's `comb`, which on Windows takes no k past 2^32."""
    if isinstance(n, _NUMBERS) and isinstance(k, _NUMBERS) and k <= n < 2 * k:
        return comb(n, n - k)
    if isinstance(n, _NUMBERS) and isinstance(k, _NUMBERS):
        return comb(n, k)
    import sympy

    return sympy.binomial(n, k)


def multinomial(counts: Iterable[Exact]) -> Exact:
    """(Σ counts)! / ∏ count!, built from binomials so that a lopsided one is cheap.

    >>> multinomial([2, 1, 1])
    mpz(12)
    """
    product, placed = 1, 0
    for count in counts:
        placed += count
        product *= binomial(placed, count)
    return product


def quotient(numerator: Exact, denominator: Exact) -> Exact:
    """An exact quotient, where `/` on two integers would give a float."""
    if isinstance(numerator, _NUMBERS) and isinstance(denominator, _NUMBERS):
        return mpq(numerator, denominator)
    return numerator / denominator


def sum_up_to(last: Exact, term: Callable[[Exact], Exact]) -> Exact:
    """term(0) + term(1) + … + term(last)."""
    if isinstance(last, _NUMBERS):
        return sum(map(term, range(last + 1)))
    import sympy

    index = sympy.Dummy("i", integer=True, nonnegative=True)
    return sympy.Sum(term(index), (index, 0, last))
