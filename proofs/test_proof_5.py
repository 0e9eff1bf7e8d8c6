"""Proof 5, the first line of equation (5): P⁻ with no success in group 1, no failure in group 2.

Assumes whole n1, n2 >= 0 and the Beta integral.
"""

from exactm.cross_checks.integrals import one_sided_integral
from exactm.model.closed_forms import one_sided
from exactm.model.recursions import one_sided_base
from proofs.calculus import by_beta
from proofs.prover import counts, prove_equal

n1, n2 = counts("n1 n2")


def test_the_base_case_is_the_integral():
    prove_equal(one_sided_base(n1, n2), by_beta(one_sided_integral([[0, n2], [n1, 0]])))


def test_it_is_the_closed_form():
    prove_equal(one_sided_base(n1, n2), one_sided(0, n1, n2, 0))
