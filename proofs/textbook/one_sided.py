"""Proofs 5 to 7."""

from proofs.chains.rules import Antiderivative, By, ByParts, definition
from proofs.chains.theorem import Equation, Step, Theorem
from proofs.textbook.two_outcomes import BETA, ONE_SUCCEEDS

# The package's integral keeps the paper's names for the two groups' probabilities of success.
THETAS = {"θ1": "θ", "θ2": "q"}
LET = THETAS | {
    "n1": "s1 + f1",
    "n2": "s2 + f2",
    "B": "C(n1, s1) * C(n2, s2)",
    "G": "Int(θ2^s2 * (1 - θ2)^f2, θ2, 0, θ1)",
}
BEFORE = "Pminus([s1, s2], [f1, f2])"
DEFINITION = "B * Int(θ1^s1 * (1 - θ1)^f1 * G, θ1, 0, 1)"

PROOF_5 = Theorem(
    name="Proof 5: the one-sided base case",
    says="""The paper's equation (5) has three lines, which we number (5a) to (5c). The first
    starts the walk at the table that speaks most strongly against the null hypothesis: the first
    group always fails, and the second always succeeds.""",
    equation="5a",
    claim="Pminus([0, n2], [n1, 0]) == 1 / ((n1 + n2 + 1) * (n1 + n2 + 2) * C(n1 + n2, n1))",
    given="n1 n2",
    let=THETAS,
    steps=[
        Step(
            "**Proof.** In equation (4), both coefficients are 1, and $s_1 = f_2 = 0$.",
            "Int((1 - θ1)^n1 * Int(θ2^n2, θ2, 0, θ1), θ1, 0, 1)",
            definition,
        ),
        Step(
            r"The inner integral is $\theta_1^{n_2+1}/(n_2+1)$, by the fundamental theorem.",
            "1 / (n2 + 1) * Int(θ1^(n2 + 1) * (1 - θ1)^n1, θ1, 0, 1)",
            Antiderivative("θ2^(n2 + 1) / (n2 + 1)", "θ2"),
        ),
        Step(
            "This is the Beta integral of Lemma 2.",
            "1 / (n2 + 1) * (fact(n2 + 1) * fact(n1) / fact(n1 + n2 + 2))",
            By(BETA, {"a": "n2 + 1", "b": "n1"}),
        ),
        Step(
            "Cancel $n_2+1$, and split the two largest factors off the factorial below.",
            "1 / ((n1 + n2 + 1) * (n1 + n2 + 2)) * (fact(n1) * fact(n2) / fact(n1 + n2))",
        ),
        Step(
            "The second fraction is a binomial coefficient, upside down.",
            "1 / ((n1 + n2 + 1) * (n1 + n2 + 2) * C(n1 + n2, n1))",
        ),
    ],
    code=("one_sided_base(n1, n2)", "one_sided(0, n1, n2, 0)"),
)

ONE_MORE = Theorem(
    name="Lemma 7: one more trial",
    says="The next two proofs each meet a table with an extra trial. If $n = s + f$, then",
    claim="C(n + 1, s + 1) == (n + 1) / (s + 1) * C(n, s)",
    given="s f",
    let={"n": "s + f"},
    steps=[
        Step(
            "**Proof.** The extra trial is a success, so there are still $f$ failures.",
            "fact(n + 1) / (fact(s + 1) * fact(f))",
        ),
        Step(
            "Split the largest factor off $(n+1)!$ and $(s+1)!$ alike.",
            "(n + 1) / (s + 1) * C(n, s)",
        ),
    ],
)

EXTRA_SUCCESS = "Int(θ1^(s1 + s2 + 1) * (1 - θ1)^(f1 + f2), θ1, 0, 1)"
PROOF_6 = Theorem(
    name="Proof 6: a step in the first group",
    says=r"""In equation (5b), one of the $f_1 \ge 1$ failures of the first group
    becomes a success. The step adds a term instead of multiplying by a factor. That term holds the
    two-sided $P$ of a table that has gained the success, but has not yet lost the failure.""",
    equation="5b",
    claim=f"Pminus([s1 + 1, s2], [f1 - 1, f2]) == {BEFORE} + P([s1 + 1, s2], [f1, f2]) / (n1 + 1)",
    given="s1 f1>=1 s2 f2",
    let=LET,
    steps=[
        Step(
            r"**Proof.** The second group does not change, and neither does $G(\theta_1)$. So",
            "C(n1, s1 + 1) * C(n2, s2) * Int(θ1^(s1 + 1) * (1 - θ1)^(f1 - 1) * G, θ1, 0, 1)",
            definition,
        ),
        Step(
            """By Lemma 1, the two coefficients are $B f_1/(s_1+1)$. Keep $f_1$ next to the power
            that it will help to integrate.""",
            "B / (s1 + 1) * Int(θ1^(s1 + 1) * G * f1 * (1 - θ1)^(f1 - 1), θ1, 0, 1)",
            By(ONE_SUCCEEDS, {"s": "s1", "f": "f1"}),
        ),
        Step(
            r"""Integrate by parts. This time $u$ is a product, so $du$ has two terms; the second
            holds the derivative of $G(\theta_1)$, which is $\theta_1^{s_2} (1-\theta_1)^{f_2}$. The
            bracket $[uv]$ is 0 at both ends, since $u$ vanishes at 0 and $v$ vanishes at 1.
            Take""",
            """B / (s1 + 1) * Int(
                (1 - θ1)^f1 * ((s1 + 1) * θ1^s1 * G + θ1^(s1 + s2 + 1) * (1 - θ1)^f2), θ1, 0, 1)""",
            ByParts(
                u="θ1^(s1 + 1) * G",
                du="(s1 + 1) * θ1^s1 * G + θ1^(s1 + s2 + 1) * (1 - θ1)^f2",
                v="-(1 - θ1)^f1",
                dv="f1 * (1 - θ1)^(f1 - 1)",
                variable="θ1",
            ),
        ),
        Step(
            "Split the integral in two. In the first part, $s_1+1$ cancels.",
            f"{DEFINITION} + B / (s1 + 1) * {EXTRA_SUCCESS}",
        ),
        Step(
            "The first term is equation (4) for the table before the move.",
            f"{BEFORE} + 1 / (s1 + 1) * C(n1, s1) * C(n2, s2) * {EXTRA_SUCCESS}",
            definition,
        ),
        Step(
            """The exponents that remain belong to a table with one more success. Lemma 7 gives the
            first group the coefficient to match.""",
            f"{BEFORE} + 1 / (n1 + 1) * C(n1 + 1, s1 + 1) * C(n2, s2) * {EXTRA_SUCCESS}",
            By(ONE_MORE, {"s": "s1", "f": "f1"}),
        ),
        Step(
            "What follows the fraction is equation (2) for that larger table.",
            f"{BEFORE} + P([s1 + 1, s2], [f1, f2]) / (n1 + 1)",
            definition,
        ),
    ],
    code=(f"one_sided_step({BEFORE}, P([s1 + 1, s2], [f1, f2]), n1)",),
)

EXTRA_FAILURE = "Int(θ1^(s1 + s2) * (1 - θ1)^(f1 + f2 + 1), θ1, 0, 1)"
PROOF_7 = Theorem(
    name="Proof 7: a step in the second group",
    says=r"""In equation (5c), one of the $s_2 \ge 1$ successes of the second group
    becomes a failure.""",
    equation="5c",
    claim=f"Pminus([s1, s2 - 1], [f1, f2 + 1]) == {BEFORE} + P([s1, s2], [f1, f2 + 1]) / (n2 + 1)",
    given="s1 f1 s2>=1 f2",
    let=LET,
    steps=[
        Step(
            "**Proof.** This time the inner integral changes. By equation (4),",
            """C(n1, s1) * C(n2, s2 - 1)
                * Int(θ1^s1 * (1 - θ1)^f1
                    * Int(θ2^(s2 - 1) * (1 - θ2)^(f2 + 1), θ2, 0, θ1), θ1, 0, 1)""",
            definition,
        ),
        Step(
            """Undoing the move would turn a failure into a success. So by Lemma 1, read backwards,
            the two coefficients are $B s_2/(f_2+1)$.""",
            """B / (f2 + 1) * Int(
                θ1^s1 * (1 - θ1)^f1
                    * Int((1 - θ2)^(f2 + 1) * s2 * θ2^(s2 - 1), θ2, 0, θ1), θ1, 0, 1)""",
            By(ONE_SUCCEEDS, {"s": "s2 - 1", "f": "f2 + 1"}),
        ),
        Step(
            r"""Integrate the inner integral by parts. The bracket $[uv]$ vanishes at
            $\theta_2 = 0$, but not at $\theta_2 = \theta_1$, and that is where the extra term comes
            from. Take""",
            """B / (f2 + 1) * Int(
                θ1^s1 * (1 - θ1)^f1 * (θ1^s2 * (1 - θ1)^(f2 + 1) + (f2 + 1) * G), θ1, 0, 1)""",
            ByParts(
                u="(1 - θ2)^(f2 + 1)",
                du="-(f2 + 1) * (1 - θ2)^f2",
                v="θ2^s2",
                dv="s2 * θ2^(s2 - 1)",
                variable="θ2",
            ),
        ),
        Step(
            r"Split the integral in two, with the part that holds $G(\theta_1)$ first.",
            f"{DEFINITION} + B / (f2 + 1) * {EXTRA_FAILURE}",
        ),
        Step(
            "The first term is equation (4) for the table before the move.",
            f"{BEFORE} + 1 / (f2 + 1) * C(n1, s1) * C(n2, s2) * {EXTRA_FAILURE}",
            definition,
        ),
        Step(
            r"""The exponents that remain belong to a table with one more failure. Use Lemma 7 with
            successes and failures exchanged, as we may since $\binom{n}{s} = \binom{n}{f}$.""",
            f"{BEFORE} + 1 / (n2 + 1) * C(n1, s1) * C(n2 + 1, f2 + 1) * {EXTRA_FAILURE}",
            By(ONE_MORE, {"s": "f2", "f": "s2"}),
        ),
        Step(
            "What follows the fraction is equation (2) for that larger table.",
            f"{BEFORE} + P([s1, s2], [f1, f2 + 1]) / (n2 + 1)",
            definition,
        ),
    ],
    code=(f"one_sided_step({BEFORE}, P([s1, s2], [f1, f2 + 1]), n2)",),
)

PARTS = [
    r"""
## The one-sided test

Return to two outcomes, and take two groups. In this test, the index of $\theta$ names a group: the
first succeeds with probability $\theta_1$, and the second with probability $\theta_2$. (The paper
writes $\theta$ and $q$.) The one-sided null hypothesis is that $\theta_2$ is less than $\theta_1$.
We multiply the two binomial probabilities, integrate over $\theta_2$ from 0 to $\theta_1$, and then
over $\theta_1$ from 0 to 1. That is equation (4):
""",
    Equation(
        claim=f"""{BEFORE} == C(n1, s1) * C(n2, s2)
            * Int(θ1^s1 * (1 - θ1)^f1 * {LET["G"]}, θ1, 0, 1)""",
        given="s1 f1 s2 f2",
        let=LET,
        equation="4",
    ),
    r"Write $B$ for the product of the two coefficients, and $G(\theta_1)$ for the inner integral:",
    Equation(claim=f"{BEFORE} == {DEFINITION}", given="s1 f1 s2 f2", let=LET),
    PROOF_5,
    ONE_MORE,
    PROOF_6,
    PROOF_7,
    """
### Example: a one-sided walk

Take one trial in each group. Proof 5 starts the walk, and Proof 6 takes a step. The two-sided
probability that it adds comes from the closed form.
""",
    Equation(claim="Pminus([0, 1], [1, 0]) == 1 / (3 * 4 * 2) == 1 / 24"),
    Equation(
        claim="""Pminus([1, 1], [0, 0]) == 1 / 24 + P([1, 1], [1, 0]) / 2
            == 1 / 24 + 1 / 12 == 1 / 8"""
    ),
    """
Use Proof 7 to reach the other two tables, and add up all four. The next section explains the total.
Every step adds something positive, so a walk that has passed the observed table's
probability may stop: nothing further along it belongs to the p-value.
""",
]
