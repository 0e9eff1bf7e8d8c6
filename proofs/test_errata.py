"""A counterexample to each printed form in docs/errata.md, and the corrected form beside it.

A counterexample is one instance. The corrected forms are proved for symbols in the files named.
"""

from sympy import Integral, Rational, binomial, factorial, integrate, symbols

from exactm.cross_checks.integrals import exact_value
from exactm.model.recursions import one_sided_step, two_sided_base, two_sided_step

theta1, theta2 = symbols("theta1 theta2")


def integral(table):
    """P from its definition, by SymPy."""
    return exact_value(table, "two-sided")


def test_the_base_case_of_proof_3():
    """Corrected in test_proof_3.py."""
    d, total = 3, 1
    printed = factorial(d - 1) / (1 + total)
    assert printed == 1
    assert integral([[0], [0], [1]]) == two_sided_base(total, d) == Rational(1, 3)


def test_the_inner_limits_of_the_first_definition():
    """Corrected in test_dirichlet_integral.py."""

    def one_trial(low, high):
        outcomes = theta1, theta2, 1 - theta1 - theta2
        return [2 * integrate(p, (theta2, low, high), (theta1, 0, 1)) for p in outcomes]

    third = Rational(1, 3)
    assert one_trial(1 - theta1, 1) == [2 * third, 2 * third, -third]
    assert one_trial(0, 1 - theta1) == [third, third, third]


def test_the_probabilities_sum_to_one_over_d_outcomes_not_m():
    """With d = 3 and m = 2, θ1 + θ2 = 1 would leave nothing for the third outcome.

    Corrected in test_dirichlet_integral.py.
    """
    theta3 = 1 - theta1 - theta2
    assert Integral(theta3.subs(theta2, 1 - theta1), (theta1, 0, 1)).doit() == 0
    assert integral([[0, 0], [0, 0], [1, 0]]) == Rational(1, 3)


def test_the_last_line_of_proof_2():
    """It prints 1 + s_i for 1 + s_j, and Σ_i f_j for Σ_i f_i. Corrected in test_proof_2.py."""
    s, f, j = [1, 2], [3, 4], 0
    factor = integral([[2, 2], [2, 4]]) / integral([s, f])
    assert factor == two_sided_step(s[j], f[j], sum(s), sum(f)) == Rational(6, 7)
    printed = [Rational(f[j] * (1 + sum(s)), (1 + s_i) * len(f) * f[j]) for s_i in s]
    assert printed == [1, Rational(2, 3)]


def test_the_statement_of_proof_4():
    """It prints Σ_i o_1, i for Σ_i o_(1,i). No cell of the first row will do for that o_1.

    Corrected in test_proof_4.py.
    """
    o1, o2, o3, j = [1, 2], [3, 4], [1, 1], 0
    factor = integral([[2, 2], [2, 4], o3]) / integral([o1, o2, o3])
    assert factor == two_sided_step(o1[j], o2[j], sum(o1), sum(o2)) == Rational(6, 7)
    printed = [Rational(o2[j] * (1 + len(o1) * cell), (o1[j] + 1) * sum(o2)) for cell in o1]
    assert printed == [Rational(9, 14), Rational(15, 14)]


def test_the_last_note():
    """It prints (f_1+1)! for (f_2+1)!. Corrected in test_multinomial.py."""
    f1, s2, f2 = 0, 1, 1
    n2 = s2 + f2

    def middle_term(f):
        return factorial(n2 + 1) / ((n2 + 1) * factorial(s2) * factorial(f + 1))

    assert middle_term(f1) == 2
    assert middle_term(f2) == binomial(n2, s2 - 1) / s2 == 1


def test_the_proofs_that_the_implementation_cites():
    """The step of Proofs 6 and 7 does not hold for P. That of Proof 4 does: test_proof_4.py."""
    before, after = integral([[0, 0], [1, 1]]), integral([[1, 0], [0, 1]])
    assert one_sided_step(before, integral([[1, 0], [1, 1]]), 1) == Rational(5, 12)
    assert after == two_sided_step(0, 1, 0, 2) * before == Rational(1, 6)
