"""Euler's integral of the first kind (the Note to Proof 5).

    ∫ θ^a (1-θ)^b dθ from 0 to 1  =  a! b! / (a+b+1)!

Assumes whole a, b >= 0. The proof is by induction on a, for every b at once.
"""

from sympy import Integral, factorial

from exactm.cross_checks.integrals import theta
from exactm.model.closed_forms import simplex_average
from proofs.calculus import prove_by_antiderivative
from proofs.prover import counts, prove_equal

a, b = counts("a b")


def integral(a, b):
    return Integral(theta**a * (1 - theta) ** b, (theta, 0, 1))


def test_base_case():
    antiderivative = -((1 - theta) ** (b + 1)) / (b + 1)
    prove_by_antiderivative(integral(0, b), simplex_average([0, b]), antiderivative)


def test_the_integral_and_the_closed_form_take_the_same_step():
    step = (a + 1) / (b + 1)
    u, v = theta ** (a + 1), -((1 - theta) ** (b + 1)) / (b + 1)
    prove_by_antiderivative(integral(a + 1, b), step * integral(a, b + 1), u * v)
    prove_equal(simplex_average([a + 1, b]), step * simplex_average([a, b + 1]))


def test_the_closed_form_in_factorials():
    prove_equal(simplex_average([a, b]), factorial(a) * factorial(b) / factorial(a + b + 1))
