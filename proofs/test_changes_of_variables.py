"""Two other forms of the integral over the simplex: the paper's l_i, and quadrature's unit cube.

Assumes whole row sums >= 0 and the Beta integral. Proved for d = 2 to 7. Each further outcome is
one more use of Lemma 4 in docs/proofs.md.
"""

from math import prod

from sympy import Integral, factorial, symbols

from exactm.cross_checks.integrals import simplex_integral
from exactm.cross_checks.quadrature import cube_exponents
from proofs.calculus import beta, by_beta
from proofs.prover import counts, prove_equal


def test_the_papers_second_definition():
    """l_i = 1 - θ_1 - … - θ_i, so l_0 = 1 and l_d = 0."""
    for d in range(2, 8):
        row_sums, left = counts(f"R1:{d + 1}"), [1, *symbols(f"l1:{d}"), 0]
        integrand = prod((left[i] - left[i + 1]) ** row_sums[i] for i in range(d))
        limits = [(left[i], 0, left[i - 1]) for i in range(d - 1, 0, -1)]
        in_l = factorial(d - 1) * Integral(integrand, *limits)
        prove_equal(by_beta(in_l), by_beta(simplex_integral(row_sums)))


def test_the_product_of_single_integrals():
    for d in range(2, 8):
        row_sums = counts(f"R1:{d + 1}")
        on_cube = factorial(d - 1) * prod(beta(a, b) for a, b in cube_exponents(row_sums))
        prove_equal(on_cube, by_beta(simplex_integral(row_sums)))
