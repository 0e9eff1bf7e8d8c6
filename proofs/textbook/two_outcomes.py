"""Proofs 1 and 2, and the Beta integral."""

from math import prod

from sympy import binomial

from proofs.chains.rules import Antiderivative, By, ByParts, Hypothesis, definition, integration
from proofs.chains.theorem import Chain, Equation, Step, Theorem
from proofs.prover import table_of_counts

TABLES = [table_of_counts(2, m) for m in (2, 3, 7)]


def coefficients(s, f):
    return prod(binomial(s_j + f_j, s_j) for s_j, f_j in zip(s, f, strict=True))


def whole():
    for s, f in TABLES:
        ends = {"s1": s[0], "s": s[1:-1], "s_m": s[-1], "f1": f[0], "f": f[1:-1], "f_m": f[-1]}
        yield ends | {"S": sum(s), "F": sum(f), "ΠC": coefficients(s, f)}


def no_success():
    for n, _ in TABLES:
        yield {"n1": n[0], "n": n[1:-1], "n_m": n[-1], "zeros": [0] * len(n[1:-1]), "N": sum(n)}


def around_group_j():
    for j, (s, f) in enumerate(TABLES):
        group = {"s_j": s[j], "f_j": f[j] + 1, "S": sum(s), "F": sum(f) + 1}
        others = {"s": s[:j], "z": s[j + 1 :], "f": f[:j], "g": f[j + 1 :]}
        yield group | others | {"A": coefficients(s[:j] + s[j + 1 :], f[:j] + f[j + 1 :])}


WHOLE = {"given": "s1 *s s_m f1 *f f_m S F ΠC", "let": {"N": "S + F"}, "tables": whole}

PROOF_1 = Theorem(
    name="Proof 1: the table with no success",
    says="""The paper's equation (3) has two lines, which we number (3a) and (3b). The first is the
    *base case*, where the walk starts:""",
    equation="3a",
    claim="P([0, *zeros, 0], [n1, *n, n_m]) == 1 / (1 + Σn)",
    given="*zeros n1 *n n_m N",
    let={"Σn": "N"},
    tables=no_success,
    steps=[
        Step(
            r"""**Proof.** In equation (2), each coefficient is $\binom{n_j}{0} = 1$, and $S = 0$
            and $F = N$.""",
            "Int((1 - θ)^N, θ, 0, 1)",
            definition,
        ),
        Step(
            r"""Use the fundamental theorem. Differentiating the bracket gives back the integrand,
            since the derivative of $1-\theta$ cancels the minus sign.""",
            "ends(-(1 - θ)^(N + 1) / (N + 1), θ, 0, 1)",
            Antiderivative("-(1 - θ)^(N + 1) / (N + 1)"),
        ),
        Step(
            r"The bracket is 0 at $\theta = 1$, which leaves minus its value at $\theta = 0$.",
            "1 / (N + 1)",
        ),
    ],
    code=("two_sided_base(N, 2)",),
)

ONE_SUCCEEDS = Theorem(
    name="Lemma 1: a failure becomes a success",
    says=r"""To move from one table to the next, we must know how a binomial coefficient changes.
    If $n = s + f$ and $f \ge 1$, then""",
    claim="C(n, s + 1) == f / (s + 1) * C(n, s)",
    given="s f>=1",
    let={"n": "s + f"},
    steps=[
        Step(
            "**Proof.** With $s+1$ successes there are $f-1$ failures.",
            "fact(n) / (fact(s + 1) * fact(f - 1))",
        ),
        Step(
            r"Use $(s+1)! = (s+1)\ s!$ and $(f-1)! = f!/f$.",
            "f / (s + 1) * (fact(n) / (fact(s) * fact(f)))",
        ),
        Step("The second fraction is the coefficient before the move.", "f / (s + 1) * C(n, s)"),
    ],
)

BEFORE = "P([*s, s_j, *z], [*f, f_j, *g])"
PROOF_2 = Theorem(
    name="Proof 2: the step to the next table",
    says=r"""Equation (3b) is the *step*. If one of the $f_j \ge 1$ failures of group $j$ becomes a
    success, and the other groups stay as they are, then""",
    equation="3b",
    claim=f"""P([*s, s_j + 1, *z], [*f, f_j - 1, *g])
        == f_j * (1 + Σs) / ((s_j + 1) * Σf) * {BEFORE}""",
    given="s_j f_j>=1 *s *z *f *g S F>=1 A",
    let={"n_j": "s_j + f_j", "Σs": "S", "Σf": "F"},
    tables=around_group_j,
    steps=[
        Step(
            """**Proof.** Let $S$ and $F$ be the totals before the move, and let $A$ be the product
            of the other groups' binomial coefficients. By equation (2),""",
            "A * C(n_j, s_j + 1) * Int(θ^(S + 1) * (1 - θ)^(F - 1), θ, 0, 1)",
            definition,
        ),
        Step(
            "We want the exponents $S$ and $F$ back. So integrate by parts. Take",
            """A * C(n_j, s_j + 1) * (ends(-θ^(S + 1) * (1 - θ)^F / F, θ, 0, 1)
                + (S + 1) / F * Int(θ^S * (1 - θ)^F, θ, 0, 1))""",
            ByParts(u="θ^(S + 1)", du="(S + 1) * θ^S", v="-(1 - θ)^F / F", dv="(1 - θ)^(F - 1)"),
        ),
        Step(
            r"""The bracket is 0 at both ends: $\theta^{S+1}$ vanishes at 0, and $(1-\theta)^F$
            vanishes at 1, because $F \ge 1$.""",
            "(S + 1) / F * A * C(n_j, s_j + 1) * Int(θ^S * (1 - θ)^F, θ, 0, 1)",
        ),
        Step(
            "Lemma 1 restores the coefficient of group $j$.",
            "f_j / (s_j + 1) * ((S + 1) / F) * A * C(n_j, s_j) * Int(θ^S * (1 - θ)^F, θ, 0, 1)",
            By(ONE_SUCCEEDS, {"s": "s_j", "f": "f_j"}),
        ),
        Step(
            "What follows the two fractions is equation (2) for the table before the move.",
            f"f_j * (1 + S) / ((s_j + 1) * F) * {BEFORE}",
            definition,
        ),
    ],
    code=(f"two_sided_step(s_j, f_j, S, F) * {BEFORE}",),
)

BETA = Theorem(
    name="Lemma 2: the Beta integral",
    says="""The same integration by parts, repeated, evaluates the integral outright. The paper
    calls this Euler's integral of the first kind. For all counts $a$ and $b$,""",
    claim="Int(θ^a * (1 - θ)^b, θ, 0, 1) == fact(a) * fact(b) / fact(a + b + 1)",
    given="a b",
    induction="a",
    base=Chain(
        "Int((1 - θ)^b, θ, 0, 1)",
        [
            Step(
                """**Proof.** We use *induction* on $a$: the formula holds for $a = 0$, and if it
                holds for some $a$ and every $b$, then it holds for $a+1$. For $a = 0$, integrate
                as in Proof 1.""",
                "1 / (b + 1)",
                Antiderivative("-(1 - θ)^(b + 1) / (b + 1)"),
            ),
            Step(
                "Multiply above and below by $b!$ to see the formula.",
                "fact(0) * fact(b) / fact(b + 1)",
            ),
        ],
    ),
    step=Chain(
        "Int(θ^(a + 1) * (1 - θ)^b, θ, 0, 1)",
        [
            Step(
                """For $a+1$, integrate by parts as in Proof 2. The bracket is again 0 at both
                ends. Take""",
                "(a + 1) / (b + 1) * Int(θ^a * (1 - θ)^(b + 1), θ, 0, 1)",
                ByParts(
                    u="θ^(a + 1)",
                    du="(a + 1) * θ^a",
                    v="-(1 - θ)^(b + 1) / (b + 1)",
                    dv="(1 - θ)^b",
                ),
            ),
            Step(
                "This integral has the exponent $a$, so the formula holds for it.",
                "(a + 1) / (b + 1) * (fact(a) * fact(b + 1) / fact(a + b + 2))",
                Hypothesis({"b": "b + 1"}),
            ),
            Step(
                "Absorb $a+1$ and cancel $b+1$. This is the formula for $a+1$.",
                "fact(a + 1) * fact(b) / fact(a + b + 2)",
            ),
        ],
    ),
    code=("simplex_average([a, b])",),
)

PARTS = [
    r"""
## Two outcomes

We compare $m$ groups, which the paper calls experiments. Group $j$ has $n_j$ trials, of which $s_j$
are successes and $f_j$ are failures. A *table* has one column for each group, with the successes
above the failures. Write $S$, $F$ and $N$ for the totals of the $s_j$, the $f_j$ and the $n_j$.

The *null hypothesis* is that every trial in every group succeeds with the same probability
$\theta$. Multiplying the groups' binomial probabilities gives the paper's equation (1): the table
has the probability $\binom{n_1}{s_1} \cdots \binom{n_m}{s_m} \theta^S (1-\theta)^F$.

But $\theta$ is unknown, and we are not asking about it: it is a *nuisance parameter*. The m-test
averages over a *uniform prior*, which weights all its values from 0 to 1 alike. That is equation
(2), the definition of $P$:
""",
    Equation(
        claim="P([s1, *s, s_m], [f1, *f, f_m]) == ΠC * Int(θ^S * (1 - θ)^F, θ, 0, 1)",
        equation="2",
        **WHOLE,
    ),
    """
The *p-value* of an observed table is the total of $P$ over the tables that have the same group
sizes and are no more probable than it. So we need $P$ for many tables. The paper integrates for one
of them, and walks from there to all the others, changing one trial at a time.
""",
    PROOF_1,
    ONE_SUCCEEDS,
    PROOF_2,
    """
### Example: a p-value

Take two groups of two trials. Proof 1 starts the walk, and Proof 2 turns the first group's failures
into successes:
""",
    Equation(claim="P([0, 0], [2, 2]) == 1 / (1 + 4) == 1 / 5"),
    Equation(claim="P([1, 0], [1, 2]) == 2 * (1 + 0) / ((0 + 1) * 4) * (1 / 5) == 1 / 10"),
    Equation(claim="P([2, 0], [0, 2]) == 1 * (1 + 1) / ((1 + 1) * 3) * (1 / 10) == 1 / 30"),
    """
Walk to the other six tables yourself. Only one of them is as improbable as the last: its mirror
image, in which the groups change places. So the p-value is
""",
    Equation(claim="p([2, 0], [0, 2]) == P([2, 0], [0, 2]) + P([0, 2], [2, 0]) == 1 / 15"),
    r"""
On average over $\theta$, two groups that do not differ give so improbable a table one time in 15.
""",
    BETA,
    "So equation (2) has a closed form, which gives any one table without a walk:",
    Equation(
        claim="P([s1, *s, s_m], [f1, *f, f_m]) == fact(S) * fact(F) / fact(N + 1) * ΠC",
        rule=integration,
        **WHOLE,
    ),
]
