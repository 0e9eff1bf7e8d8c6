"""The prover refuses what is false, what is undecided, and what needs an unstated assumption."""

import pytest
from sympy import Integral, binomial, cos, factorial, sin

from exactm.cross_checks.integrals import q, theta
from exactm.model.arithmetic import sum_up_to
from proofs.calculus import by_beta, prove_by_antiderivative
from proofs.prover import Unproved, counts, prove_equal, prove_positive

a, b = counts("a b")
power = Integral(theta**a, (theta, 0, 1))
longer = Integral(theta**a, (theta, 0, 2))
antiderivative = theta ** (a + 1) / (a + 1)

CLAIMS = {
    "false": lambda: prove_equal(binomial(a + b, a), binomial(a + b + 1, a)),
    "true only for small counts": lambda: prove_equal(a * (a - 1) * (a - 2), 0),
    "true but undecided": lambda: prove_equal(sin(a) ** 2 + cos(a) ** 2, 1),
    "rounded": lambda: prove_equal(0.5 * a, a / 2),
    "divides by a count that may be 0": lambda: prove_equal((a**2 + a) / a, a + 1),
    "a factorial of -1": lambda: prove_equal(a * factorial(a - 1), factorial(a)),
    "a binomial out of range": lambda: prove_equal(binomial(a, b), binomial(a, a - b)),
    "different powers": lambda: prove_equal(theta**a * q**b, theta**b * q**a),
    "different sums": lambda: prove_equal(sum_up_to(a, factorial), sum_up_to(b, factorial)),
    "may be 0": lambda: prove_positive(a * b),
    "may be negative": lambda: prove_positive(a - b + 1),
    "a wrong antiderivative": lambda: prove_by_antiderivative(power, 1, theta ** (a + 1)),
    "a wrong boundary term": lambda: prove_by_antiderivative(power, 0, antiderivative),
    "a product of integrals": lambda: prove_by_antiderivative(power**2, 0, 0),
    "different ranges": lambda: prove_by_antiderivative(power, longer, 0),
    "not a Beta integral": lambda: by_beta(Integral(q**a * (1 - q) ** b, (q, 0, theta))),
    "a divergent Beta integral": lambda: by_beta(Integral(q ** (a - 1), (q, 0, 1))),
}


@pytest.mark.parametrize("claim", CLAIMS)
def test_it_refuses(claim):
    with pytest.raises(Unproved):
        CLAIMS[claim]()
