"""A counterexample to each slip in the paper. The numbers are those of docs/errata.md."""

from proofs.chains.rules import integration
from proofs.chains.theorem import Equation

PARTS = [
    r"""
## Counterexamples

Each shows that a printed form in the [errata](errata.md) is wrong, and has its number there.

**1. The base case.** The paper integrates over $l_i = 1 - \theta_1 - \cdots - \theta_i$, the
probability that the first $i$ outcomes leave. Each integration raises the power and brings a
divisor of its own, but the paper keeps only the first. With three outcomes and one group,
""",
    Equation(
        claim="""P([0], [0], [N]) == 2 * Int(Int(l2^N, l2, 0, l1), l1, 0, 1)
            == 2 * Int(l1^(N + 1) / (N + 1), l1, 0, 1) == 2 / ((N + 1) * (N + 2))""",
        given="N",
        rule=integration,
    ),
    "A single trial has three equally probable outcomes, but the printed form makes one certain:",
    Equation(claim="P([0], [0], [1]) == 1 / 3 != fact(3 - 1) / (1 + 1)"),
    r"""
**2. The inner limits.** As printed, they give that trial's outcomes these "probabilities":
""",
    Equation(
        claim="""2 * Int(Int(θ1, θ2, 1 - θ1, 1), θ1, 0, 1)
            == 2 * Int(Int(θ2, θ2, 1 - θ1, 1), θ1, 0, 1) == 2 / 3"""
    ),
    Equation(claim="2 * Int(Int(1 - θ1 - θ2, θ2, 1 - θ1, 1), θ1, 0, 1) == -1 / 3"),
    r"""
**3. The sum of the outcome probabilities.** With two groups, the printed sum is
$\theta_1 + \theta_2 = 1$. That would make a third outcome impossible, but
""",
    Equation(claim="P([0, 0], [0, 0], [1, 0]) == 1 / 3 != 0"),
    r"""
**4. The last line of Proof 2.** Even if we mend its first index, the printed factor, on the right,
is wrong:
""",
    Equation(
        claim="""P([2, 2], [2, 4]) / P([1, 2], [3, 4]) == 3 * (1 + 3) / ((1 + 1) * (3 + 4))
            != 3 * (1 + 3) / ((1 + 1) * (3 + 3))"""
    ),
    r"""
**5. The row sum in Proof 4.** Repeating one cell, as on the right, gives a wrong factor:
""",
    Equation(
        claim="""P([2, 2], [2, 4], [1, 1]) / P([1, 2], [3, 4], [1, 1])
            == 3 * (1 + 1 + 2) / ((1 + 1) * 7) != 3 * (1 + 1 + 1) / ((1 + 1) * 7)"""
    ),
    """
**6. The last Note** is our Lemma 7 for a failure, and its left side is $\\binom{n_2}{s_2 - 1}/s_2$.
With $f_1 = 0$ and $s_2 = f_2 = 1$, the printed form, on the right, is wrong:
""",
    Equation(
        claim="""C(2, 0) == 1 / 3 * (fact(3) / (fact(1) * fact(1 + 1)))
            != 1 / 3 * (fact(3) / (fact(1) * fact(0 + 1)))"""
    ),
    """
**7. The reference to Proofs 6 and 7.** The step of Proof 6 does not hold for the two-sided $P$:
""",
    Equation(
        claim="P([0, 0], [1, 1]) + P([1, 0], [1, 1]) / 2 == 5 / 12 != 1 / 6 == P([1, 0], [0, 1])"
    ),
]
