"""Proof 3, corrected: when every trial has the last outcome, P = (d-1)! / ((N+1)…(N+d-1)).

Assumes whole N >= 0 and d >= 2. By induction on d, from Proof 1: each further outcome is one
more integration of a power. test_errata.py refutes the printed form.
"""

from sympy import Integral, Symbol, factorial

from exactm.cross_checks.integrals import definition
from exactm.model.recursions import two_sided_base
from proofs.calculus import by_beta, prove_by_antiderivative
from proofs.prover import counts, prove_equal

N, more, n1, n2 = counts("N more n1 n2")
d = more + 2


def test_the_innermost_integral_raises_the_power():
    """What is left is the same integral with d outcomes for d+1, and N+1 for N."""
    x, left = Symbol("x"), Symbol("left")
    innermost = Integral(x**N, (x, 0, left))
    prove_by_antiderivative(innermost, left ** (N + 1) / (N + 1), x ** (N + 1) / (N + 1))


def test_the_formula_takes_the_same_step():
    """The factor d turns (d-1)! into d!."""
    prove_equal(two_sided_base(N, d + 1), d / (N + 1) * two_sided_base(N + 1, d))


def test_it_is_the_corrected_formula():
    prove_equal(two_sided_base(N, d), factorial(d - 1) * factorial(N) / factorial(N + d - 1))


def test_whole_integrals_with_up_to_five_outcomes():
    for outcomes in range(2, 6):
        table = [[0, 0]] * (outcomes - 1) + [[n1, n2]]
        prove_equal(by_beta(definition(table)), two_sided_base(n1 + n2, outcomes))
