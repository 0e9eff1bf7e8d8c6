"""Each rule refuses what is false, what is undecided, and what needs an unstated assumption."""

import pytest
from sympy import (
    Function,
    Integral,
    Rational,
    Sum,
    atan,
    binomial,
    cos,
    factorial,
    floor,
    oo,
    sin,
    sqrt,
    tan,
)

from exactm.cross_checks.integrals import q, theta
from exactm.model.arithmetic import sum_up_to
from proofs.calculus import beta, by_beta, joined, prove_by_antiderivative, prove_derivative
from proofs.prover import Unproved, counts, prove_count, prove_equal, prove_positive, ratio

a, b, i = counts("a b i")
g, half = Function("g"), Rational(1, 2)
power = Integral(theta**a, (theta, 0, 1))
longer = Integral(theta**a, (theta, 0, 2))
antiderivative = theta ** (a + 1) / (a + 1)


def same(expression):
    """Even this is false of an expression that has no value."""
    prove_equal(expression, expression)


def integral_is(integrand, low, high, value, antiderivative):
    prove_by_antiderivative(Integral(integrand, (theta, low, high)), value, antiderivative)


def double_sum(term):
    return sum_up_to(a, lambda i: 2 * sum_up_to(b, lambda j: term(i, j)))


CLAIMS = {
    # Equalities
    "false": lambda: prove_equal(binomial(a + b, a), binomial(a + b + 1, a)),
    "true only for small counts": lambda: prove_equal(a * (a - 1) * (a - 2), 0),
    "true but undecided": lambda: prove_equal(sin(a) ** 2 + cos(a) ** 2, 1),
    "rounded": lambda: prove_equal(0.5 * a, a / 2),
    "infinite": lambda: same(oo),
    "divides by a count that may be 0": lambda: prove_equal((a**2 + a) / a, a + 1),
    "divides by a variable that may be 0": lambda: prove_equal((q**2 + q) / q, q + 1),
    "divides by a mixture": lambda: prove_equal(a * (q + 1) / (a * q + a), 1),
    "divides by a hidden 0": lambda: same(1 / ((q + 1) ** 2 - q**2 - 2 * q - 1)),
    "a ratio over 0": lambda: ratio((a, a)),
    "a factorial of -1": lambda: prove_equal(a * factorial(a - 1), factorial(a)),
    "a factorial of a fraction": lambda: same(factorial(a / 2)),
    "a binomial out of range": lambda: prove_equal(binomial(a, b), binomial(a, a - b)),
    # Powers
    "different powers": lambda: prove_equal(theta**a * q**b, theta**b * q**a),
    "a power that may divide by 0": lambda: prove_equal(a ** (b - 1) * a, a**b),
    "0 to a power that may be 0": lambda: prove_equal(0**a, 0),
    "a root of a square": lambda: prove_equal(sqrt(q**2), q),
    "a root of a product": lambda: prove_equal(sqrt(q * theta), sqrt(q) * sqrt(theta)),
    # Sums
    "different sums": lambda: prove_equal(sum_up_to(a, factorial), sum_up_to(b, factorial)),
    "a term too few": lambda: prove_equal(sum_up_to(a + 1, g), sum_up_to(a, g)),
    "a sum from 1": lambda: prove_equal(Sum(g(i), (i, 1, a)), sum_up_to(a, g)),
    "a sum to -1": lambda: same(sum_up_to(a - 1, g)),
    "a first term that divides by 0": lambda: same(sum_up_to(a, lambda i: 1 / i)),
    "a last term that divides by 0": lambda: same(sum_up_to(a, lambda i: 1 / (a - i))),
    "divides by a sum that may be 0": lambda: same(1 / sum_up_to(a, lambda i: i)),
    "one index for another": lambda: prove_equal(
        double_sum(lambda i, j: i * g(j)), double_sum(lambda i, j: j * g(i))
    ),
    # Signs
    "may be 0": lambda: prove_positive(a * b),
    "may be negative": lambda: prove_positive(a - b + 1),
    "positive where it has a value": lambda: prove_positive(1 + 1 / a**2),
    "a binomial that may be 0": lambda: prove_positive(binomial(a, b)),
    "not whole": lambda: prove_count(a + half),
    # The fundamental theorem
    "a wrong antiderivative": lambda: prove_by_antiderivative(power, 1, theta ** (a + 1)),
    "a wrong boundary term": lambda: prove_by_antiderivative(power, 0, antiderivative),
    "a wrong derivative": lambda: prove_derivative(theta ** (a + 1), theta, theta**a),
    "a pole inside the range": lambda: integral_is(theta**-2, -1, 1, -2, -1 / theta),
    "a pole off the centre": lambda: integral_is(
        (2 * theta - 1) ** -2, 0, 1, -1, 1 / (2 - 4 * theta)
    ),
    "a pole of symbolic order": lambda: integral_is(
        theta ** (-2 * a - 2), -1, 1, -2 / (2 * a + 1), -(theta ** (-2 * a - 1)) / (2 * a + 1)
    ),
    "a pole of a function": lambda: integral_is(1 + tan(theta) ** 2, 0, 2, tan(2), tan(theta)),
    "an antiderivative that jumps": lambda: integral_is(
        1, -1, 1, 2 + 4 * atan(1), theta + atan(theta) + atan(1 / theta)
    ),
    "an integrand that jumps": lambda: same(Integral(floor(theta), (theta, 0, 2))),
    "an infinite range": lambda: integral_is(theta, -oo, oo, 0, theta**2 / 2),
    "a range that holds its variable": lambda: integral_is(1, 0, theta, theta, theta),
    "a divergent inner integral": lambda: same(Integral(q * Integral(1 / q, (q, 0, 1)), (q, 0, 1))),
    "a pole in an inner limit": lambda: same(Integral(1, (q, 0, theta**-2), (theta, -1, 1))),
    "a product of integrals": lambda: prove_by_antiderivative(power**2, 0, 0),
    "different ranges": lambda: prove_by_antiderivative(power, longer, 0),
    "a factor that is not constant": lambda: joined(theta * power),
    "an integral that varies with an index": lambda: joined(Sum(power, (a, 0, b))),
    # The Beta integral
    "not a Beta integral": lambda: by_beta(Integral(q**a * (1 - q) ** b, (q, 0, theta))),
    "a Beta integral from 1": lambda: by_beta(Integral(q**a, (q, 1, 2))),
    "a divergent Beta integral": lambda: by_beta(Integral(q ** (a - 1), (q, 0, 1))),
    "an exponent that varies": lambda: by_beta(Integral(q**q, (q, 0, 1))),
    "an exponent that is not whole": lambda: beta(a + half, b),
}


@pytest.mark.parametrize("claim", CLAIMS)
def test_it_refuses(claim):
    with pytest.raises(Unproved):
        CLAIMS[claim]()


def test_it_accepts_their_true_neighbours():
    integral_is(theta**2, -1, 1, Rational(2, 3), theta**3 / 3)
    same(sum_up_to(a, lambda i: 1 / ((i + 1) * (a + 1 - i))))
    prove_equal(double_sum(lambda i, j: i * g(j)), double_sum(lambda i, j: i * g(j)))
    prove_equal((a + 1) ** (b - 1) * (a + 1), (a + 1) ** b)
