"""Two rules for integrals of polynomials with symbolic exponents, which SymPy cannot do unaided."""

import sympy
from sympy import Integral, Mul

from exactm.model.closed_forms import simplex_average
from proofs.prover import Unproved, prove_equal, prove_positive


def prove_by_antiderivative(left, right, antiderivative):
    """The fundamental theorem of calculus. In an integration by parts, the antiderivative is uv.

    The integrals in left - right are joined into one. Its integrand must be the derivative of
    `antiderivative`, and the boundary terms must cancel whatever stands outside the integral.
    """
    integrand, (variable, low, high), outside = joined(left - right)
    prove_equal(integrand, sympy.diff(antiderivative, variable))
    prove_equal(outside + _at(antiderivative, variable, high), _at(antiderivative, variable, low))


def joined(expression):
    """A sum of multiples of integrals over one range, as (integrand, range, the other terms)."""
    marks = {}
    walk = sympy.preorder_traversal(expression)
    for part in walk:
        if isinstance(part, Integral):
            marks.setdefault(part, sympy.Dummy())
            walk.skip()
    ranges = {integral.limits[-1] for integral in marks}
    if len(ranges) != 1:
        raise Unproved(f"the integrals must share one range, and have {ranges}")
    (limits,), marked, integrand = ranges, expression.xreplace(marks), 0
    for integral, mark in marks.items():
        multiple, inner = marked.diff(mark), integral.limits[:-1]
        if multiple.has(limits[0], *marks.values()):
            raise Unproved(f"{multiple} is not a constant multiple")
        function = Integral(integral.function, *inner) if inner else integral.function
        integrand += multiple * function
    return integrand, limits, marked.xreplace(dict.fromkeys(marks.values(), 0))


def beta(a, b):
    """∫ t^a (1-t)^b dt from 0 to 1, as test_beta_integral.py proves."""
    for exponent in (a, b):
        prove_positive(exponent + 1)
    return simplex_average([a, b])


def by_beta(expression):
    """Evaluate nested integrals from the inside, each by a change of scale and `beta`.

    With x = Lt, ∫ x^a (L-x)^b dx from 0 to L is L^(a+b+1) beta(a, b).
    """
    return expression.replace(Integral, _by_beta)


def _by_beta(integrand, *limits):
    length, t = sympy.symbols("length t", cls=sympy.Dummy)
    for x, low, high in limits:
        constant, varying = integrand.as_independent(x, as_Add=False)
        powers = varying.as_powers_dict()
        a, b = (powers.pop(base, sympy.S.Zero) for base in (x, high - x))
        if low != 0 or Mul(*(base**exponent for base, exponent in powers.items())) != 1:
            raise Unproved(f"{varying} from {low} to {high} is not a Beta integral")
        scaled = (length * t) ** a * (length - length * t) ** b * sympy.diff(length * t, t)
        prove_equal(scaled, length ** (a + b + 1) * t**a * (1 - t) ** b)
        integrand = constant * high ** (a + b + 1) * beta(a, b)
    return integrand


def _at(function, variable, end):
    """The value at one end. An integral over no range is 0."""
    value = sympy.sympify(function).xreplace({variable: end})
    return value.xreplace({i: 0 for i in value.atoms(Integral) if i.limits[0][1] == i.limits[0][2]})
