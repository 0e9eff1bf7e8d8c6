"""Proof 2, the second line of equation (3): the factor when a failure of group j succeeds.

Assumes whole counts >= 0 and f_j >= 1. Any m goes by symbolic totals: the other groups are
pooled, which changes both sides by the same constant factor.
"""

from exactm.cross_checks.integrals import definition, theta
from exactm.model.arithmetic import binomial
from exactm.model.recursions import two_sided_step
from proofs.calculus import prove_by_antiderivative
from proofs.prover import counts, prove_equal

s_j, f, other_s, other_f = counts("s_j f other_s other_f")
f_j = f + 1
S, F = s_j + other_s, f_j + other_f


def test_by_parts():
    before = definition([[s_j, other_s], [f_j, other_f]])
    after = definition([[s_j + 1, other_s], [f_j - 1, other_f]])
    constant = binomial(s_j + f_j, s_j + 1) * binomial(other_s + other_f, other_s)
    u, v = theta ** (1 + S), -((1 - theta) ** F) / F
    prove_by_antiderivative(after, two_sided_step(s_j, f_j, S, F) * before, constant * u * v)


def test_it_is_the_printed_formula():
    prove_equal(two_sided_step(s_j, f_j, S, F), f_j * (1 + S) / ((s_j + 1) * F))
