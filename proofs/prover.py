"""The rules of algebra. Each raises `Unproved` unless SymPy settles the claim.

A count is a symbol known only to be a whole number, 0 or more. A count that must be at least 1
is written `f + 1`. So each proof's assumptions are in its expressions, and every rule first
checks, by `prove_defined`, that they are enough to give those expressions a value.
"""

from functools import cache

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
    top, bottom = map(sympy.sympify, pair)
    prove_positive(bottom)
    return top / bottom


def prove_equal(left, right):
    """Both sides have a value, and it is the same."""
    prove_same_where_defined(prove_defined(left), prove_defined(right))


def prove_same_where_defined(left, right):
    """Bring the difference to a polynomial in independent quantities, which must be 0."""
    left, right = (_shift_factorials(_in_factorials(side)) for side in (left, right))
    difference = _split_powers(left - right)
    opaque = {atom: sympy.Dummy() for atom in difference.atoms(Sum, Integral, factorial)}
    numerator, _ = sympy.together(difference.xreplace(opaque)).as_numer_denom()
    if sympy.expand(numerator) != 0:
        raise Unproved("the two sides are not shown to be equal")


def prove_positive(expression):
    """The sign must follow from the signs of the terms."""
    _require(_is_positive(prove_defined(expression)), expression, "positive")


def prove_count(expression):
    """A whole number, 0 or more."""
    expression = prove_defined(expression)
    _require(expression.is_integer and _is_positive(expression + 1), expression, "a count")


def prove_defined(expression):
    """Exact and finite, with no divisor that may be 0 and no factorial of what may be no count.

    Only polynomials may be integrated, so every integral converges. Returns the expression.
    """
    expression = sympy.sympify(expression)
    _prove_defined(expression, ())
    return expression


def prove_polynomial(expression, variable):
    """Built by sums, products, integrals and powers whose exponents are counts."""
    if variable not in expression.free_symbols or expression == variable:
        return
    match expression:
        case Add() | Mul():
            parts = expression.args
        case Pow(base=base, exp=exponent) if variable not in exponent.free_symbols:
            prove_count(exponent)
            parts = [base]
        case Integral(function=function, limits=limits):
            parts = [function, *(end for _, *ends in limits for end in ends)]
        case Sum(function=function, limits=[(index, _, last)]) if not last.has(variable):
            # The exponents may rise with the index or fall with it, so each factor chooses.
            for factor in Mul.make_args(function):
                _for_each_term(lambda f: prove_polynomial(f, variable), factor, [(index, last)])
            parts = []
        case _:
            raise Unproved(f"{expression} is not shown to be a polynomial in {variable}")
    for part in parts:
        prove_polynomial(part, variable)


@cache
def _prove_defined(expression, sums):
    """`sums` holds the index and the last value of each sum that the expression stands in."""
    parts = expression.args
    match expression:
        case sympy.Float() | sympy.nan | sympy.zoo | sympy.oo | sympy.S.NegativeInfinity:
            raise Unproved(f"{expression} is not exact and finite")
        case Pow():
            _for_each_term(lambda pair: prove_power(*pair), sympy.Tuple(*parts), sums)
        case factorial():
            _for_each_term(prove_count, parts[0], sums)
        case Sum(function=function, limits=limits):
            for index, first, last in reversed(limits):
                _require(first == 0, expression, "a sum from 0")
                _for_each_term(prove_count, last, sums)
                sums = ((index, last), *sums)
            parts = [function]
        case Integral(function=function, limits=limits):
            for variable, *ends in limits:
                fixed = len(ends) == 2 and not any(end.has(variable) for end in ends)
                _require(fixed and not variable.is_integer, expression, "a definite integral")
                for part in *Mul.make_args(function), *(e for _, *es in limits for e in es):
                    _for_each_term(lambda f, x=variable: prove_polynomial(f, x), part, sums)
    for part in parts:
        _prove_defined(part, sums)


def prove_power(base, exponent):
    """A root needs a positive base, and a divisor one that is not 0."""
    if not exponent.is_integer:
        _require(_is_positive(base), base, "positive")
    elif not _is_positive(exponent + 1):
        _require(_is_positive(base) or _is_positive(-base), base, "other than 0")


def _for_each_term(prove, expression, sums):
    """Show a condition for each index: as any count, or else as any count below the last."""
    if not sums:
        return prove(expression)
    (index, last), *outer = sums
    count = sympy.Dummy(integer=True, nonnegative=True)
    try:
        _for_each_term(prove, expression.xreplace({index: count}), outer)
    except Unproved:
        _for_each_term(prove, expression.xreplace({index: last - count}), outer)


def _require(holds, expression, what):
    if not holds:
        raise Unproved(f"{expression} is not shown to be {what}")


@cache
def _is_positive(expression):
    expression = _in_factorials(expression)
    if expression.is_Rational:  # asked for its sign, SymPy may first test it for primality
        return expression.p > 0
    return expression.is_positive or sympy.expand(expression).is_positive


def _in_factorials(expression):
    """Peel the last terms off each sum, and write out the binomials."""
    expression = expression.replace(lambda e: isinstance(e, Sum), _peeled)
    return expression.xreplace(
        {b: _quotient_of_factorials(*b.args) for b in _outside_sums(expression, binomial)}
    )


def _outside_sums(expression, kind):
    return expression.xreplace({s: sympy.Dummy() for s in expression.atoms(Sum)}).atoms(kind)


def _peeled(total):
    """Σ to x+k is Σ to x and k more terms. Equal sums get the same spelling."""
    _require(len(total.limits) == 1, total, "a single sum")
    ((index, _, last),) = total.limits
    extra, last = last.as_coeff_Add()
    _require(extra.is_Integer and extra >= 0 and last.is_nonnegative, total, "a sum to a count")
    # An outer index is named apart from the inner ones, which would capture it.
    i = counts(f"summation_index_{total.function.count(Sum)}")
    head = Sum(total.function.subs(index, i), (i, 0, last))
    return head + Add(*(total.function.subs(index, last + k + 1) for k in range(extra)))


def _quotient_of_factorials(n, k):
    for argument in (k, n - k):
        prove_count(argument)
    return factorial(n) / (factorial(k) * factorial(n - k))


def _shift_factorials(expression):
    """(x+k)! = x! (x+1)…(x+k)."""
    shifted = {}
    for each in _outside_sums(expression, factorial):
        k, x = sympy.expand(each.args[0]).as_coeff_Add()
        prove_count(x)
        prove_count(k)
        shifted[each] = factorial(x) * Mul(*(x + i + 1 for i in range(k)))
    return expression.xreplace(shifted)


def _split_powers(expression):
    """(uv)^(a+b+k) = u^a u^b v^a v^b (uv)^k for whole a and b. Each u^a becomes a new symbol."""
    symbols, split = {}, {}
    for power in expression.atoms(Pow):
        k, rest = sympy.expand(power.exp).as_coeff_Add()
        terms = rest.as_coefficients_dict()
        if not rest or not all(each.is_integer for each in (k, *terms, *terms.values())):
            continue
        split[power] = power.base**k
        for base, times in sympy.factor_terms(power.base).as_powers_dict().items():
            for count, multiple in terms.items():
                symbol = symbols.setdefault((base, count), sympy.Dummy())
                split[power] *= symbol ** (times * multiple)
    whole = {each: each for each in expression.atoms(Integral, Sum)}
    return expression.xreplace(split | whole)
