"""No two-sided test has more average power than the m-test at the same or a smaller average size.

This is the Neyman-Pearson lemma. The m-test rejects the tables with P <= c, for some c > 0. Let
φ be 1 on those and 0 elsewhere, and let a rival reject each table with a chance ψ from 0 to 1.
A test's average size is Σ ψ·P, and by test_bayes.py its average power is Σ ψ/K. Each table has

    c·(φ - ψ)  =  (φ - ψ)·P  +  (φ - ψ)·(c - P)

and the last term is never negative. Summed over the tables, c·K times the m-test's lead in power
is at least its lead in size, which is not negative. If the m-test rejects nothing, its size is 0,
and so the rival rejects nothing either, since every P is positive.
"""

import sympy

from exactm.model.closed_forms import two_sided
from proofs.instances import whole_tables
from proofs.prover import prove_equal, prove_positive


def surplus(phi, psi, probability, cutoff):
    """A table's part in c·K times the lead in power, less its part in the lead in size."""
    return cutoff * (phi - psi) - (phi - psi) * probability


def test_no_table_favours_the_rival():
    """The surplus is linear in ψ, so ψ = 0 and ψ = 1 settle it."""
    probability, gap, psi = sympy.symbols("P gap psi", positive=True)
    below, above = (probability, probability + gap), (probability + gap, probability)
    prove_positive(surplus(1, 0, *below))
    prove_positive(surplus(0, 1, *above))
    prove_equal(surplus(1, psi, *below), (1 - psi) * surplus(1, 0, *below))
    prove_equal(surplus(0, psi, *above), psi * surplus(0, 1, *above))
    prove_equal(surplus(1, psi, probability, probability), 0)


def test_a_surplus_and_no_less_size_give_no_less_power():
    cutoff, tables = sympy.symbols("c K", positive=True)
    lead_in_size, total_surplus = sympy.symbols("lead_in_size total_surplus", nonnegative=True)
    lead_in_power = sympy.Symbol("lead_in_power")
    summed = cutoff * tables * lead_in_power - lead_in_size - total_surplus
    (solved,) = sympy.solve(summed, lead_in_power)
    assert solved.is_nonnegative


def test_every_table_is_possible():
    for table in whole_tables():
        prove_positive(two_sided(table))
