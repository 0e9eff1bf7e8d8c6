"""The one-sided closed form equals its defining double integral, equation (4).

Assumes whole counts >= 0, and the Beta integral and Proof 6 of docs/proofs.md. By induction on
s1, with n1 fixed.
"""

from sympy import Integral

from exactm.cross_checks.integrals import definition, one_sided_integral, q, theta
from exactm.model.arithmetic import binomial
from exactm.model.closed_forms import one_sided, probability, two_sided
from exactm.model.recursions import one_sided_step
from proofs.calculus import joined, prove_by_antiderivative, prove_derivative
from proofs.prover import counts, prove_equal

s1, f1, s2, f2 = counts("s1 f1 s2 f2")


def up_to_theta(s, f):
    return binomial(s + f, s) * Integral(q**s * (1 - q) ** f, (q, 0, theta))


def test_base_case():
    """With s1 = 0, an integration by parts leaves a two-sided integral."""
    enlarged = [[0, s2], [f1 + 1, f2]]
    u, v = up_to_theta(s2, f2), -((1 - theta) ** (f1 + 1)) / (f1 + 1)
    integral = one_sided_integral([[0, s2], [f1, f2]])
    prove_by_antiderivative(integral, definition(enlarged) / (f1 + 1), u * v)
    prove_equal(one_sided(0, f1, s2, f2), two_sided(enlarged) / (f1 + 1))


def test_the_closed_form_takes_the_step_of_proof_6():
    enlarged = two_sided([[s1 + 1, s2], [f1 + 1, f2]])
    stepped = one_sided_step(one_sided(s1, f1 + 1, s2, f2), enlarged, s1 + f1 + 1)
    prove_equal(one_sided(s1 + 1, f1, s2, f2), stepped)


def test_less_and_greater_are_twice_p_minus():
    table, swapped = [[s1, s2], [f1, f2]], [[s2, s1], [f2, f1]]
    prove_equal(definition(table, "less"), 2 * one_sided_integral(table))
    prove_equal(probability(table, "less"), 2 * one_sided(s1, f1, s2, f2))
    prove_equal(definition(table, "greater"), 2 * one_sided_integral(swapped))
    prove_equal(probability(table, "greater"), 2 * one_sided(s2, f2, s1, f1))


def test_greater_integrates_over_the_other_half_of_the_square():
    """The two integrands add up to the derivative of the integral over a whole square."""
    table = [[s1, s2], [f1, f2]]
    both = (definition(table, "less") + definition(table, "greater")) / 2
    product = up_to_theta(s1, f1) * up_to_theta(s2, f2)
    integrand, _, _ = joined(both)
    prove_derivative(product, theta, integrand)
