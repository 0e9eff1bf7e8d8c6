"""`sum_up_to` is the sum from 0 to its last index, and differences telescope.

Assumes a whole last index >= 0, and nothing about the terms. By induction on the last index.
"""

from sympy import Function

from exactm.model.arithmetic import sum_up_to
from proofs.prover import counts, prove_equal

x, g = counts("x"), Function("g")


def test_it_starts_with_one_term_and_grows_by_one():
    prove_equal(sum_up_to(x, g).subs(x, 0).doit(), g(0))
    prove_equal(sum_up_to(x + 1, g), sum_up_to(x, g) + g(x + 1))


def test_differences_telescope():
    def remainder(last):
        return sum_up_to(last, lambda i: g(i + 1) - g(i)) - (g(last + 1) - g(0))

    prove_equal(remainder(0), 0)
    prove_equal(remainder(x + 1), remainder(x))
