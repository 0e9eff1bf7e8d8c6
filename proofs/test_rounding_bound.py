"""The two-sided 2×2 engine: the margin within which its floating-point guide may not decide.

After k roundings, each by a factor between 1-e and 1+e, the guide is off by a factor between
1-ke and 1/(1-ke). Assumes e > 0 and (k+1)e < 1. By induction on k; at k = 0 all factors are 1.
"""

from sympy import Symbol

from proofs.prover import counts, prove_equal, prove_positive

e, k = Symbol("e", positive=True), counts("k")


def test_rounding_down_stays_above_the_lower_bound():
    prove_equal((1 - k * e) * (1 - e) - (1 - (k + 1) * e), k * e**2)


def test_rounding_up_stays_below_the_upper_bound():
    """(1+e) / (1-ke) < 1 / (1-(k+1)e), with the denominators cleared."""
    prove_positive((1 - k * e) - (1 + e) * (1 - (k + 1) * e))
