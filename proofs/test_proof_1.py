"""Proof 1, the first line of equation (3): with no success, P = 1/(N+1).

Assumes whole group sizes >= 0. For any m the binomials are 1, and the integral sees only N.
"""

from exactm.cross_checks.integrals import definition, theta
from exactm.model.recursions import two_sided_base
from proofs.calculus import prove_by_antiderivative
from proofs.prover import counts, prove_equal

n_j, others = counts("n_j others")
N = n_j + others


def test_the_base_case_is_the_integral():
    no_success = definition([[0, 0], [n_j, others]])
    prove_by_antiderivative(no_success, two_sided_base(N, 2), -((1 - theta) ** (N + 1)) / (N + 1))


def test_it_is_the_printed_formula():
    prove_equal(two_sided_base(N, 2), 1 / (N + 1))
