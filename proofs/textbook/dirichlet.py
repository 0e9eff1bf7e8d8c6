"""The d×m definition, and Dirichlet's integral."""

from math import prod

from sympy import binomial, factorial

from proofs.chains.notation import outer
from proofs.chains.rules import By, Hypothesis, definition, integration, stretch
from proofs.chains.theorem import Chain, Equation, Step, Theorem
from proofs.instances import number_tables, symbol_tables
from proofs.prover import counts
from proofs.textbook.two_outcomes import BETA


def coefficients(table):
    """The product of the columns' multinomial coefficients."""
    columns = zip(*table, strict=True)
    return prod(binomial(sum(c[i:]), cell) for c in columns for i, cell in enumerate(c[:-1]))


def row_sums(table):
    """E is the total of the earlier rows, which are all but the last."""
    *first, last = sums = [sum(row) for row in table]
    return {
        "d": len(sums),
        "R": first,
        "R_d": last,
        "E": sum(first),
        "ΠR": prod(map(factorial, first)),
    }


def whole(tables):
    return lambda: (row_sums(t) | {"T": t, "ΠM": coefficients(t)} for t in tables())


def last_two():
    for d in range(3, 8):
        first = list(counts(f"R1:{d - 1}"))
        yield {"R": first, "outer": outer(first)}


WHOLE = "*T d>=2 *R R_d E ΠR ΠM"

STRETCHED = Theorem(
    name="Lemma 3: the Beta integral on a shorter range",
    says="The inner integrals run from 0 to what the earlier outcomes leave. Call that $L$. Then",
    claim="""Int(x^a * (L - x)^b, x, 0, L)
        == fact(a) * fact(b) / fact(a + b + 1) * L^(a + b + 1)""",
    given="a b",
    steps=[
        Step(
            "**Proof.** Substitute $x = Lt$. As $x$ runs from 0 to $L$, $t$ runs from 0 to 1.",
            "Int((L * t)^a * (L - L * t)^b * L, t, 0, 1)",
            stretch,
        ),
        Step("Take out every $L$.", "L^(a + b + 1) * Int(t^a * (1 - t)^b, t, 0, 1)"),
        Step(
            "What remains is the Beta integral of Lemma 2.",
            "fact(a) * fact(b) / fact(a + b + 1) * L^(a + b + 1)",
            By(BETA, {"θ": "t"}),
        ),
    ],
)

MERGE = Theorem(
    name="Lemma 4: merging the last two outcomes",
    says=r"""One integration removes one outcome. If there are at least three, and the last two
    have the row sums $a$ and $b$, then""",
    claim="D(*R, a, b) == fact(a) * fact(b) / fact(a + b + 1) * D(*R, a + b + 1)",
    given="*R a b",
    tables=last_two,
    steps=[
        Step(
            r"""**Proof.** The earlier outcomes leave $L = 1 - \theta_1 - \cdots - \theta_{d-2}$.
            The last two share it, as $x$ and $L-x$, and only the innermost integral involves $x$.
            Write $\langle g \rangle$ for all the rest: multiply $g$ by
            $\theta_1^{R_1} \cdots \theta_{d-2}^{R_{d-2}}$, and integrate over these $d-2$
            variables. For three outcomes, it is $\int_0^1 \theta_1^{R_1} g\ d\theta_1$. In
            this shorthand,""",
            "outer(Int(x^a * (L - x)^b, x, 0, L))",
            integration,
        ),
        Step(
            "Apply Lemma 3, and take the constant outside.",
            "fact(a) * fact(b) / fact(a + b + 1) * outer(L^(a + b + 1))",
            By(STRETCHED),
        ),
        Step(
            """Here $L$ is the probability of a single last outcome, with the row sum $a+b+1$. So
            this is $D$ for one outcome fewer.""",
            "fact(a) * fact(b) / fact(a + b + 1) * D(*R, a + b + 1)",
            integration,
        ),
    ],
)

DIRICHLET = Theorem(
    name="Lemma 5: Dirichlet's integral",
    says=r"For any $d \ge 2$ row sums with the total $N$,",
    claim="D(*R, R_d) == ΠR * fact(R_d) / fact(N + d - 1)",
    given="d>=2 *R R_d E ΠR R1 R2 R_next",
    let={"N": "E + R_d"},
    tables=whole(symbol_tables),
    induction="d",
    base=Chain(
        "D(R1, R2)",
        [
            Step(
                "**Proof.** We use induction on $d$. For $d = 2$ there is a single integral.",
                "Int(θ^R1 * (1 - θ)^R2, θ, 0, 1)",
                definition,
            ),
            Step(
                "Lemma 2 evaluates it, and gives the formula.",
                "fact(R1) * fact(R2) / fact(R1 + R2 + 1)",
                By(BETA, {"a": "R1", "b": "R2"}),
            ),
        ],
        where={"R": "[R1]", "R_d": "R2", "E": "R1", "ΠR": "fact(R1)"},
    ),
    step=Chain(
        "D(*R, R_d, R_next)",
        [
            Step(
                """Suppose that the formula holds for $d$ outcomes, and add one more. Lemma 4 merges
                it with the one before.""",
                "fact(R_d) * fact(R_next) / fact(R_d + R_next + 1) * D(*R, R_d + R_next + 1)",
                By(MERGE, {"a": "R_d", "b": "R_next"}),
            ),
            Step(
                r"""This $D$ has $d$ outcomes, so the formula holds for it. With
                $N = R_1 + \cdots + R_d$, its row sums total $N + R_{d+1} + 1$.""",
                """fact(R_d) * fact(R_next) / fact(R_d + R_next + 1)
                    * (ΠR * fact(R_d + R_next + 1) / fact(N + R_next + d))""",
                Hypothesis({"R_d": "R_d + R_next + 1"}),
            ),
            Step(
                "Cancel. This is the formula for $d+1$ outcomes, whose total is $N + R_{d+1}$.",
                "ΠR * fact(R_d) * fact(R_next) / fact(N + R_next + d)",
            ),
        ],
        where={"R": "[*R, R_d]", "R_d": "R_next", "E": "N", "ΠR": "ΠR * fact(R_d)"},
    ),
)

PARTS = [
    r"""
## More outcomes

Suppose that a trial has $d$ possible outcomes, with the probabilities $\theta_1, \ldots, \theta_d$,
which sum to 1. A table then has $d$ rows, and $o_{i,j}$ counts the trials of group $j$ that have
outcome $i$. Write $R_i$ for the sum of row $i$.

In how many orders can $n$ trials give the counts $o_1$, $o_2$ and $o_3$? Choose the trials with the
first outcome, and then those with the second from the rest:
""",
    Equation(
        claim="""C(n, o1) * C(n - o1, o2) == fact(n) / (fact(o1) * fact(o2) * fact(o3))
            == M(n, [o1, o2, o3])""",
        given="o1 o2 o3",
        let={"n": "o1 + o2 + o3"},
    ),
    r"""
This is a *multinomial coefficient*. With $d$ outcomes it has $d$ factorials below the line. Each
order has the probability $\theta_1^{o_1} \cdots \theta_d^{o_d}$, and the coefficient times that
probability is the *multinomial distribution*.

The null hypothesis is that all groups have the same $\theta_i$. A table's probability is then the
product of its columns' coefficients, times $\theta_1^{R_1} \cdots \theta_d^{R_d}$. Again we
integrate over the unknowns. Let $\theta_1$ run from 0 to 1, then $\theta_2$ from 0 to what
$\theta_1$ leaves, and so on. The last outcome gets what remains, so there are $d-1$ integrals. Call
the result $D$. For three outcomes it is
""",
    Equation(
        claim="""D(R1, R2, R3)
            == Int(Int(θ1^R1 * θ2^R2 * (1 - θ1 - θ2)^R3, θ2, 0, 1 - θ1), θ1, 0, 1)""",
        given="R1 R2 R3",
    ),
    """
An average is an integral divided by the size of its region. Here the region is a triangle of area
1/2. In general it is called a *simplex*, and we shall see that its volume is $1/(d-1)!$. So the
paper defines the probability of a table $T$ as
""",
    Equation(
        claim="P(*T) == fact(d - 1) * D(*R, R_d) * ΠM",
        given=WHOLE,
        tables=whole(symbol_tables),
    ),
    STRETCHED,
    MERGE,
    DIRICHLET,
    """
Two things follow. The order of the outcomes does not matter to $D$. And when every row sum is 0,
the integrand is 1, so the volume of the simplex is $1/(d-1)!$, as promised. Lemma 5 and the
definition give the closed form of every two-sided probability:
""",
    Equation(
        claim="P(*T) == fact(d - 1) * ΠR * fact(R_d) / fact(N + d - 1) * ΠM",
        given=WHOLE,
        let={"N": "E + R_d"},
        tables=whole(symbol_tables),
        rule=integration,
        code=("probability(T)", "simplex_average([*R, R_d]) * ΠM"),
        numbers=whole(number_tables),
    ),
]
