"""Proof 7, the third line of equation (5): P⁻ when a success of group 2 becomes a failure.

Assumes whole counts >= 0 and s2 >= 1.
"""

from exactm.cross_checks.integrals import definition, one_sided_integral, q, theta
from exactm.model.arithmetic import binomial
from exactm.model.recursions import one_sided_step
from proofs.calculus import joined, prove_by_antiderivative
from proofs.prover import counts, prove_equal

s1, f1, s, f2 = counts("s1 f1 s f2")
s2 = s + 1
n1, n2 = s1 + f1, s2 + f2


def test_by_parts_in_the_inner_integral():
    """The two sides have the same integrand at every θ."""
    before = one_sided_integral([[s1, s2], [f1, f2]])
    after = one_sided_integral([[s1, s2 - 1], [f1, f2 + 1]])
    enlarged = definition([[s1, s2], [f1, f2 + 1]])
    at_theta, _, outside = joined(after - one_sided_step(before, enlarged, n2))
    prove_equal(outside, 0)
    constant = binomial(n1, s1) * binomial(n2, s2 - 1) * theta**s1 * (1 - theta) ** f1
    u, v = (1 - q) ** (f2 + 1), q**s2 / s2
    prove_by_antiderivative(at_theta, 0, constant * u * v)
