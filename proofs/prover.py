"""The rules that the proofs may use. Each raises `Unproved` unless SymPy settles the claim.

A count is a symbol known only to be a whole number, 0 or more. A count that must be at least 1
is written `f + 1`. So each proof's assumptions are in its expressions, and are checked: no
factorial may have a negative argument, and no count may be divided by unless it is positive.
"""

import sympy
from sympy import Add, Integral, Mul, Pow, Sum, binomial, factorial


class Unproved(AssertionError):
    """A claim that is false, or that SymPy could not decide."""


def counts(names):
    """Symbols for whole numbers, 0 or more."""
    return sympy.symbols(names, integer=True, nonnegative=True)


def table_of_counts(d, m):
    """A d×m table with a symbol in each cell."""
    return [list(counts(f"o{i}_1:{m + 1}")) for i in range(1, d + 1)]


def changed(table, *changes):
    """A copy of a table, with `amount` added for each (row, column, amount)."""
    copy = [list(row) for row in table]
    for i, j, amount in changes:
        copy[i][j] += amount
    return copy


def ratio(pair):
    """A numerator and a denominator as one fraction."""
    top, bottom = pair
    prove_positive(bottom)
    return top / bottom


def prove_equal(left, right):
    """Bring the difference to a polynomial in independent quantities, which must be 0."""
    left, right = map(_in_factorials, (left, right))
    difference = _split_powers(_shift_factorials(left) - _shift_factorials(right))
    opaque = {atom: sympy.Dummy() for atom in difference.atoms(Sum, Integral, factorial)}
    numerator, _ = sympy.together(difference.xreplace(opaque)).as_numer_denom()
    if sympy.expand(numerator) != 0:
        raise Unproved("the two sides are not shown to be equal")


def prove_positive(expression):
    """The sign must follow from the signs of the terms."""
    expression = _in_factorials(expression)
    if not (expression.is_positive or sympy.expand(expression).is_positive):
        raise Unproved(f"{expression} is not shown to be positive")


def _in_factorials(expression):
    """Peel the last terms off each sum, write out the binomials, and check the divisors."""
    expression = sympy.sympify(expression).replace(lambda e: isinstance(e, Sum), _peeled)
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.Float):
        raise Unproved(f"{expression} is not exact and finite")
    expression = expression.xreplace(
        {b: _quotient_of_factorials(*b.args) for b in _outside_sums(expression, binomial)}
    )
    for power in _outside_sums(expression, Pow):
        # A real variable may divide: two polynomials that agree almost everywhere are equal.
        if power.exp.is_negative and all(x.is_integer for x in power.base.free_symbols):
            prove_positive(power.base)
    return expression


def _outside_sums(expression, kind):
    return expression.xreplace({s: sympy.Dummy() for s in expression.atoms(Sum)}).atoms(kind)


def _peeled(total):
    """Σ to x+k is Σ to x and k more terms. Equal sums get the same spelling."""
    ((index, first, last),) = total.limits
    extra, last = last.as_coeff_Add()
    if extra < 0 or first != 0 or not last.is_nonnegative:
        raise Unproved(f"{total} has limits that are not understood")
    i = counts("summation_index")
    head = Sum(total.function.subs(index, i), (i, 0, last))
    return head + Add(*(total.function.subs(index, last + k + 1) for k in range(extra)))


def _quotient_of_factorials(n, k):
    for argument in (k, n - k):
        prove_positive(argument + 1)
    return factorial(n) / (factorial(k) * factorial(n - k))


def _shift_factorials(expression):
    """(x+k)! = x! (x+1)…(x+k)."""
    shifted = {}
    for each in _outside_sums(expression, factorial):
        k, x = sympy.expand(each.args[0]).as_coeff_Add()
        prove_positive(x + 1)
        prove_positive(k + 1)
        shifted[each] = factorial(x) * Mul(*(x + i + 1 for i in range(k)))
    return expression.xreplace(shifted)


def _split_powers(expression):
    """(uv)^(a+b+k) = u^a u^b v^a v^b (uv)^k for whole a and b. Each u^a becomes a new symbol."""
    symbols, split = {}, {}
    for power in expression.atoms(Pow):
        if power.exp.is_number or not power.exp.is_integer:
            continue
        k, rest = sympy.expand(power.exp).as_coeff_Add()
        split[power] = power.base**k
        for base, times in sympy.factor_terms(power.base).as_powers_dict().items():
            for count, multiple in rest.as_coefficients_dict().items():
                symbol = symbols.setdefault((base, count), sympy.Dummy())
                split[power] *= symbol ** (times * multiple)
    integrals = {integral: integral for integral in expression.atoms(Integral)}
    return expression.xreplace(split | integrals)
