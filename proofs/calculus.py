"""The rules for integrals of polynomials with symbolic exponents, which SymPy cannot do unaided.

`prove_defined` admits no other integrand, so no rule meets a pole, a jump or an infinite range.
"""

import sympy
from sympy import Integral, Mul, Sum, factorial

from proofs.prover import (
    Unproved,
    prove_count,
    prove_defined,
    prove_equal,
    prove_polynomial,
    prove_same_where_defined,
)


def prove_by_antiderivative(left, right, antiderivative):
    """The fundamental theorem of calculus. In an integration by parts, the antiderivative is uv.

    The integrals in left - right are joined into one. Its integrand must be the derivative of
    `antiderivative`, and the boundary terms must cancel whatever stands outside the integral.
    """
    integrand, (variable, low, high), outside = joined(prove_defined(left) - prove_defined(right))
    antiderivative = prove_defined(antiderivative)
    prove_derivative(antiderivative, variable, integrand)
    prove_equal(outside + at(antiderivative, variable, high), at(antiderivative, variable, low))


def prove_derivative(function, variable, derivative):
    """SymPy writes the derivative of θ^a as aθ^a/θ, which has no value at 0.

    That does no harm: two polynomials that agree at all but a few points are the same.
    """
    for each in function, derivative:
        prove_polynomial(prove_defined(each), variable)
    for power in function.atoms(sympy.Pow):
        varies = power.base.has(variable) and not power.exp.is_number
        if varies and any(symbol.is_integer for symbol in power.base.free_symbols):
            raise Unproved(f"{power.base} may be 0 at every {variable}")
    prove_same_where_defined(sympy.diff(function, variable), sympy.sympify(derivative))


def joined(expression):
    """A sum of multiples of integrals over one range, as (integrand, range, the other terms)."""
    marks = {integral: sympy.Dummy() for integral in outermost_integrals(prove_defined(expression))}
    ranges = {integral.limits[-1] for integral in marks}
    if len(ranges) != 1:
        raise Unproved(f"the integrals must share one range, and have {ranges}")
    sums = {total: total for total in expression.atoms(Sum)}
    (limits,), marked, integrand = ranges, expression.xreplace(marks | sums), sympy.S.Zero
    for integral, mark in marks.items():
        multiple, inner = marked.diff(mark), integral.limits[:-1]
        if multiple.has(limits[0], *marks.values()):
            raise Unproved(f"{multiple} is not a constant multiple")
        function = Integral(integral.function, *inner) if inner else integral.function
        integrand += multiple * function
    return integrand, limits, marked.xreplace(dict.fromkeys(marks.values(), 0))


def outermost_integrals(expression):
    """Those in no other integral, and in no sum, where they would vary with the index."""
    if isinstance(expression, Integral | Sum):
        return {expression} if isinstance(expression, Integral) else set()
    return set().union(*map(outermost_integrals, expression.args))


def beta(a, b):
    """∫ t^a (1-t)^b dt from 0 to 1, as docs/proofs.md proves."""
    prove_count(a)
    prove_count(b)
    return factorial(a) * factorial(b) / factorial(a + b + 1)


def by_beta(expression):
    """Evaluate nested integrals from the inside, each as a scaled Beta integral.

    ∫ x^a (L-x)^b dx from 0 to L is L^(a+b+1) beta(a, b), as docs/proofs.md proves.
    """
    return prove_defined(expression).replace(Integral, _by_beta)


def _by_beta(integrand, *limits):
    for x, low, high in limits:
        constant, varying = integrand.as_independent(x, as_Add=False)
        powers = varying.as_powers_dict()
        a, b = (powers.pop(base, sympy.S.Zero) for base in (x, high - x))
        if low != 0 or Mul(*(base**exponent for base, exponent in powers.items())) != 1:
            raise Unproved(f"{varying} from {low} to {high} is not a Beta integral")
        integrand = constant * high ** (a + b + 1) * beta(a, b)
    return integrand


def at(function, variable, end):
    """The value at one end. An integral over no range is 0."""
    bound = {each for integral in function.atoms(Integral) for each in integral.variables}
    if bound & {variable, *sympy.sympify(end).free_symbols}:
        raise Unproved(f"{function} integrates over {variable} or over a symbol of {end}")
    value = function.xreplace({variable: end})
    return value.xreplace({i: 0 for i in value.atoms(Integral) if i.limits[0][1] == i.limits[0][2]})
