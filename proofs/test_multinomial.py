"""`multinomial` is (Σ counts)! / ∏ count!. Assumes whole counts >= 0."""

from math import prod

from sympy import factorial

from exactm.model.arithmetic import multinomial
from proofs.instances import whole_tables
from proofs.prover import counts, prove_equal


def test_one_more_count_multiplies_it_by_a_binomial():
    """The induction step for any length: `rest` is the total of the counts so far."""
    s, rest = counts("s rest")
    prove_equal(multinomial([rest, s]), factorial(rest + s) / (factorial(rest) * factorial(s)))


def test_whole_rows():
    for cells, *_ in whole_tables():
        prove_equal(multinomial(cells), factorial(sum(cells)) / prod(map(factorial, cells)))
