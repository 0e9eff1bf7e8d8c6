"""A counterexample to each slip in the paper. The numbers are those of docs/errata.md."""

from proofs.chains.rules import integration
from proofs.chains.theorem import Equation

PARTS = [
    r"""
## Errata

The paper's method and its equations (1) to (5) are right. These seven slips can mislead a reader,
and the first two change a result. The [list of errata](errata.md) sets each printed form beside its
correction.

**1. The base case of Proof 3** is printed as $(d-1)!/(1+N)$. The paper integrates over
$l_i = 1 - \theta_1 - \cdots - \theta_i$, the probability that the first $i$ outcomes leave. Each
integration raises the power and brings a divisor of its own, but the paper keeps only the first.
With three outcomes and one group,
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
**2. The first definition for more outcomes** lets $\theta_2$ run from $1-\theta_1$ to 1, where it
should run from 0 to $1-\theta_1$. That trial's outcomes then get these "probabilities":
""",
    Equation(
        claim="""2 * Int(Int(θ1, θ2, 1 - θ1, 1), θ1, 0, 1)
            == 2 * Int(Int(θ2, θ2, 1 - θ1, 1), θ1, 0, 1) == 2 / 3"""
    ),
    Equation(claim="2 * Int(Int(1 - θ1 - θ2, θ2, 1 - θ1, 1), θ1, 0, 1) == -1 / 3"),
    r"""
**3. The same definition** sums the $\theta_i$ to 1 over the $m$ groups, where it means the $d$
outcomes. With two groups, $\theta_1 + \theta_2 = 1$ would make a third outcome impossible, but
""",
    Equation(claim="P([0, 0], [0, 0], [1, 0]) == 1 / 3 != 0"),
    r"""
**4. The last line of Proof 2** sums $f_j$ in place of $f_i$, and has $1+s_i$ for $1+s_j$. Even if
we read that $i$ as $j$, the printed factor, on the right, is wrong:
""",
    Equation(
        claim="""P([2, 2], [2, 4]) / P([1, 2], [3, 4]) == 3 * (1 + 3) / ((1 + 1) * (3 + 4))
            != 3 * (1 + 3) / ((1 + 1) * (3 + 3))"""
    ),
    r"""
**5. Proof 4** prints $\sum_i o_1, i$ where it means the row sum $\sum_i o_{1,i}$. Repeating one
cell, as on the right, gives a wrong factor:
""",
    Equation(
        claim="""P([2, 2], [2, 4], [1, 1]) / P([1, 2], [3, 4], [1, 1])
            == 3 * (1 + 1 + 2) / ((1 + 1) * 7) != 3 * (1 + 1 + 1) / ((1 + 1) * 7)"""
    ),
    """
**6. The last Note**, our Lemma 7 for a failure, has $(f_1+1)!$ in place of $(f_2+1)!$.
Its left side is $\\binom{n_2}{s_2 - 1}/s_2$. With $f_1 = 0$ and $s_2 = f_2 = 1$,
""",
    Equation(
        claim="""C(2, 0) == 1 / 3 * (fact(3) / (fact(1) * fact(1 + 1)))
            != 1 / 3 * (fact(3) / (fact(1) * fact(0 + 1)))"""
    ),
    """
**7. The section "Implementation"** cites Proofs 6 and 7 for the general form of equation (3). It
means Proofs 3 and 4. The step of Proof 6 does not hold for the two-sided $P$:
""",
    Equation(
        claim="P([0, 0], [1, 1]) + P([1, 0], [1, 1]) / 2 == 5 / 12 != 1 / 6 == P([1, 0], [0, 1])"
    ),
]
