"""Proof 6, the second line of equation (5): P⁻ when a failure of group 1 becomes a success.

Assumes whole counts >= 0 and f1 >= 1.
"""

from sympy import Integral

from exactm.cross_checks.integrals import definition, one_sided_integral, q, theta
from exactm.model.arithmetic import binomial
from exactm.model.recursions import one_sided_step
from proofs.calculus import prove_by_antiderivative
from proofs.prover import counts

s1, f, s2, f2 = counts("s1 f s2 f2")
f1 = f + 1
n1, n2 = s1 + f1, s2 + f2


def test_by_parts():
    before = one_sided_integral([[s1, s2], [f1, f2]])
    after = one_sided_integral([[s1 + 1, s2], [f1 - 1, f2]])
    enlarged = definition([[s1 + 1, s2], [f1, f2]])
    constant = binomial(n1, s1 + 1) * binomial(n2, s2)
    u = theta ** (s1 + 1) * Integral(q**s2 * (1 - q) ** f2, (q, 0, theta))
    v = -((1 - theta) ** f1) / f1
    prove_by_antiderivative(after, one_sided_step(before, enlarged, n1), constant * u * v)
