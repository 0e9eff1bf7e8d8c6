"""Proof 4: the factor when one trial of group j goes from outcome 2 to outcome 1, for d×m.

Assumes whole counts >= 0 and o2 >= 1. Any d and m go by symbolic totals: as in the paper, the two
outcomes take the innermost integral, and nothing outside it changes but group j's multinomial.
"""

from itertools import permutations

from sympy import Integral, Symbol

from exactm.cross_checks.integrals import definition
from exactm.model.arithmetic import multinomial
from exactm.model.recursions import two_sided_step
from proofs.calculus import by_beta, prove_by_antiderivative
from proofs.prover import changed, counts, prove_equal, table_of_counts

o1, o, rest_of_group, rest_of_row1, rest_of_row2 = counts("o1 o rest_of_group rest1 rest2")
o2 = o + 1
R1, R2 = o1 + rest_of_row1, o2 + rest_of_row2
x, left = Symbol("x"), Symbol("left")  # the paper's l_(d-1) and l_(d-2)


def innermost(a, b):
    return Integral((left - x) ** a * x**b, (x, 0, left))


def test_by_parts():
    before = multinomial([o1, o2, rest_of_group]) * innermost(R1, R2)
    constant = multinomial([o1 + 1, o2 - 1, rest_of_group])
    after = constant * innermost(R1 + 1, R2 - 1)
    u, v = (left - x) ** (1 + R1), x**R2 / R2
    prove_by_antiderivative(after, two_sided_step(o1, o2, R1, R2) * before, constant * u * v)


def test_between_any_two_of_three_outcomes():
    """The paper's "without loss of generality", on the whole integral."""
    cells = table_of_counts(3, 2)
    for source, target in permutations(range(3), 2):
        before, after = changed(cells, (source, 0, 1)), changed(cells, (target, 0, 1))
        to_row, from_row = before[target], before[source]
        step = two_sided_step(to_row[0], from_row[0], sum(to_row), sum(from_row))
        prove_equal(by_beta(definition(after)), step * by_beta(definition(before)))
