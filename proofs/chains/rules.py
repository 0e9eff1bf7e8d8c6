"""The ways in which one line may follow from the line before.

A rule takes the two lines and their `Scope`, and raises `Unproved` unless they are equal for the
reason that it stands for. Besides its own work, each may do `algebra`.
"""

from dataclasses import dataclass, field

import sympy
from sympy import Integral, Mul

from proofs.calculus import at, by_beta, joined, outermost_integrals, prove_derivative
from proofs.chains.notation import SUM, VARIABLES
from proofs.prover import Unproved, prove_defined, prove_equal


def algebra(before, after, scope):
    """Rearrange. Sums and constant factors may pass through an integral sign."""
    _prove_linear(scope(before), scope(after))


def definition(before, after, scope):
    """Write out P, P⁻ or a multinomial coefficient, or recognise one."""
    for whole in scope.on_tables():
        _prove_linear(whole(before), whole(after))


def integration(before, after, scope):
    """As `definition`, and then evaluate every integral as a Beta integral."""
    for whole in scope.on_tables():
        prove_equal(by_beta(whole(before)), by_beta(whole(after)))


@dataclass
class Antiderivative:
    """The fundamental theorem of calculus, for the integral over `variable`."""

    function: str
    variable: str = "θ"

    def __call__(self, before, after, scope):
        def evaluated(integrand, x, low, high):
            function = scope(self.function)
            prove_derivative(function, x, integrand)
            return at(function, x, high) - at(function, x, low)

        _prove_linear(_rewritten(scope(before), scope(self.variable), evaluated), scope(after))


@dataclass
class ByParts:
    """∫ u dv = [uv] - ∫ v du. The page shows all four parts."""

    u: str
    du: str
    v: str
    dv: str
    variable: str = "θ"

    def __call__(self, before, after, scope):
        def by_parts(integrand, x, low, high):
            u, du, v, dv = map(scope, (self.u, self.du, self.v, self.dv))
            prove_derivative(u, x, du)
            prove_derivative(v, x, dv)
            prove_equal(integrand, u * dv)
            return at(u * v, x, high) - at(u * v, x, low) - Integral(v * du, (x, low, high))

        _prove_linear(_rewritten(scope(before), scope(self.variable), by_parts), scope(after))


def stretch(before, after, scope):
    """Substitute x = Lt in an integral from 0 to L."""

    def stretched(integrand, x, low, high):
        t = VARIABLES["t"]
        if low != 0 or integrand.has(t) or high.has(t):
            raise Unproved("the integral must start at 0, and hold no t")
        return Integral(at(integrand, x, high * t) * high, (t, 0, 1))

    _prove_linear(_rewritten(scope(before), scope("x"), stretched), scope(after))


@dataclass
class By:
    """Use an earlier theorem. Its symbols keep their names, but for those in `where`."""

    theorem: object
    where: dict = field(default_factory=dict)

    def __call__(self, before, after, scope):
        _prove_by(scope.instance(self.theorem, self.where), scope(before), scope(after))


@dataclass
class Hypothesis:
    """Use the theorem itself, in the step of its induction. That count must stay as it is."""

    where: dict

    def __call__(self, before, after, scope):
        if scope.induction is None or scope.induction in self.where:
            raise Unproved("this is not the induction hypothesis")
        By(scope.theorem, self.where)(before, after, scope)


def termwise(before, after, scope):
    """Finite sums may pass through integrals, and through factors that do not vary with them."""
    (whole,) = scope.on_tables()
    (left, left_sums), (right, right_sums) = (_one_term(whole(line)) for line in (before, after))
    if left_sums != right_sums:
        raise Unproved("the sums run over different counts")
    _prove_linear(left, right)


def binomial_theorem(before, after, scope):
    """The binomial probabilities sum to 1."""

    def one(term, s, f):
        variables = term.free_symbols - {s, f}
        if len(variables) != 1:
            raise Unproved(f"{term} is not a binomial probability")
        (x,) = variables
        prove_equal(term, sympy.binomial(s + f, s) * x**s * (1 - x) ** f)
        return sympy.S.One

    _prove_linear(scope(before).replace(SUM, one), scope(after))


def _prove_linear(left, right):
    difference = prove_defined(left) - prove_defined(right)
    if not outermost_integrals(difference):
        return prove_equal(left, right)
    integrand, _, outside = joined(difference)
    prove_equal(outside, 0)
    _prove_linear(integrand, 0)


def _prove_by(claim, before, after):
    left, right = claim
    if not (before.has(left) or after.has(left)):
        raise Unproved(f"{left} is in neither line")
    _prove_linear(before.xreplace({left: right}), after.xreplace({left: right}))


def _rewritten(expression, variable, rewrite):
    """Rewrite the one integral over a variable. SymPy merges it with those directly around it."""
    found = [i for i in prove_defined(expression).atoms(Integral) if i.variables[0] == variable]
    if len(found) != 1:
        raise Unproved(f"there must be one integral over {variable}")
    (integral,) = found
    limits, *around = integral.limits
    result = rewrite(integral.function, *limits)
    return expression.xreplace({integral: Integral(result, *around) if around else result})


def _one_term(expression):
    """The general term of a product of sums, and the pairs of counts that they run over."""
    if not expression.has(SUM):
        return expression, frozenset()
    if expression.func == SUM:
        term, sums = _one_term(expression.args[0])
        others, sums = [sympy.Tuple(*pair) for pair in sums], sums | {expression.args[1:]}
        _refuse_capture({expression.args[1:]}, others)
        return term, sums
    if isinstance(expression, Integral):
        term, sums = _one_term(expression.function)
        _refuse_capture(sums, expression.limits)
        return Integral(term, *expression.limits), sums
    if not isinstance(expression, Mul):
        raise Unproved(f"{expression} is not a product of sums")
    parts = [_one_term(factor) for factor in expression.args]
    for i, (_, sums) in enumerate(parts):
        _refuse_capture(sums, expression.args[:i] + expression.args[i + 1 :])
    return Mul(*(term for term, _ in parts)), frozenset().union(*(sums for _, sums in parts))


def _refuse_capture(sums, others):
    if any(other.has(*pair) for pair in sums for other in others):
        raise Unproved("a count of one sum is also used outside it")
