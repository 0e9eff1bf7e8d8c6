"""`multinomial` is (Σ counts)! / ∏ count!, and the paper's binomial Notes.

Assumes whole counts >= 0. In the Notes, a count that loses a trial is at least 1.
"""

from math import prod

from sympy import factorial

from exactm.model.arithmetic import binomial, multinomial
from proofs.prover import counts, prove_equal

s, f, rest = counts("s f rest")


def test_multinomial_of_up_to_five_counts():
    for length in range(1, 6):
        cells = counts(f"o1:{length + 1}")
        prove_equal(multinomial(cells), factorial(sum(cells)) / prod(map(factorial, cells)))


def test_one_more_count_multiplies_it_by_a_binomial():
    """The induction step for any length: `rest` is the total of the counts so far."""
    prove_equal(multinomial([rest, s]), factorial(rest + s) / (factorial(rest) * factorial(s)))


def test_note_to_proof_2():
    failures = f + 1
    n = s + failures
    prove_equal(binomial(n, s + 1), failures / (s + 1) * binomial(n, s))


def test_note_to_proof_4():
    """`rest` is the total of the other outcomes, whose own factorials are alike on both sides."""
    o1, o2 = s, f + 1
    prove_equal(multinomial([o1 + 1, o2 - 1, rest]), o2 / (o1 + 1) * multinomial([o1, o2, rest]))


def test_note_to_proof_6():
    s1, f1 = s, f + 1
    n1 = s1 + f1
    prove_equal(binomial(n1, s1 + 1) * (s1 + 1) / f1, binomial(n1, s1))
    prove_equal(binomial(n1, s1 + 1) / f1, binomial(n1 + 1, s1 + 1) / (n1 + 1))


def test_note_to_proof_7():
    s2, f2 = s + 1, f
    n2 = s2 + f2
    prove_equal(binomial(n2, s2 - 1) * (f2 + 1) / s2, binomial(n2, s2))
    prove_equal(binomial(n2, s2 - 1) / s2, binomial(n2 + 1, s2) / (n2 + 1))
