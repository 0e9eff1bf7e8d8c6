"""Proofs 3 and 4."""

from math import prod

from sympy import factorial

from proofs.chains.notation import outer
from proofs.chains.rules import By, ByParts, definition, integration
from proofs.chains.theorem import Step, Theorem
from proofs.instances import symbol_tables
from proofs.prover import counts
from proofs.textbook.dirichlet import DIRICHLET, coefficients


def last_outcome_only():
    for *above, n in symbol_tables():
        rows = {"zeros": [0] * len(n[1:-1]), "empty": [[0] * len(n)] * (len(above) - 1)}
        sizes = {"n1": n[0], "n": n[1:-1], "n_m": n[-1], "N": sum(n)}
        yield rows | sizes | {"d": len(above) + 1, "O": [0] * len(above)}


def one_column():
    for d in range(2, 8):
        o1, o2, *o = counts(f"o1:{d + 1}")
        yield {
            "o1": o1,
            "o2": o2 + 1,
            "o": o,
            "n": sum(o) + o1 + o2 + 1,
            "Πo": prod(map(factorial, o)),
        }


def around_group_j():
    for table in symbol_tables():
        (first, second, *rows), j = table, len(table[0]) // 2
        column, others = [row[j] for row in table], [row[:j] + row[j + 1 :] for row in table]
        yield {
            **{"o1j": first[j], "o2j": second[j] + 1, "o": column[2:], "n_j": sum(column) + 1},
            **{"a": first[:j], "b": first[j + 1 :], "c": second[:j], "e": second[j + 1 :]},
            **{"rows": rows, "R1": sum(first), "R2": sum(second) + 1},
            "A": factorial(len(table) - 1) * coefficients(others),
            "outer": outer([sum(row) for row in rows]),
        }


PROOF_3 = Theorem(
    name="Proof 3: the base case",
    says="""The walk starts from the table whose trials all have the last outcome, so that every
    other row is 0. The paper prints only the first factor of this denominator; see the
    [errata](errata.md).""",
    claim="P([0, *zeros, 0], *empty, [n1, *n, n_m]) == fact(d - 1) / from_to(N + 1, N + d - 1)",
    given="*zeros *empty n1 *n n_m N d>=2 *O",
    tables=last_outcome_only,
    steps=[
        Step(
            """**Proof.** Each group's trials can come in only one order, so every multinomial
            coefficient is 1. The last row sum is $N$, and the others are 0.""",
            "fact(d - 1) * D(*O, N)",
            definition,
        ),
        Step(
            "Apply Lemma 5, with $0! = 1$ for each empty row.",
            "fact(d - 1) * fact(N) / fact(N + d - 1)",
            By(DIRICHLET, {"R": "O", "R_d": "N", "E": "0", "ΠR": "1"}),
        ),
        Step(
            "Cancel $N!$. That leaves $d-1$ factors below, one for each integral.",
            "fact(d - 1) / from_to(N + 1, N + d - 1)",
        ),
    ],
    code=("two_sided_base(N, d)", "1 / row_sum_vectors(N, d)"),
)

ONE_MOVES = Theorem(
    name="Lemma 6: a trial changes its outcome",
    says=r"Multinomial coefficients change as binomial ones do in Lemma 1. If $o_2 \ge 1$, then",
    claim="M(n, [o1 + 1, o2 - 1, *o]) == o2 / (o1 + 1) * M(n, [o1, o2, *o])",
    given="n o1 o2>=1 *o Πo>=1",
    tables=one_column,
    steps=[
        Step(
            "**Proof.** Write out the coefficient.",
            "fact(n) / (fact(o1 + 1) * fact(o2 - 1) * Πo)",
            definition,
        ),
        Step(
            "Only the first two factorials differ from those before the move.",
            "o2 / (o1 + 1) * (fact(n) / (fact(o1) * fact(o2) * Πo))",
        ),
        Step(
            "The second fraction is the coefficient before the move.",
            "o2 / (o1 + 1) * M(n, [o1, o2, *o])",
            definition,
        ),
    ],
)

BEFORE = "P([*a, o1j, *b], [*c, o2j, *e], *rows)"
MOVED = "M(n_j, [o1j + 1, o2j - 1, *o])"
RESTORED = "outer(Int((L - x)^R1 * x^R2, x, 0, L))"
PROOF_4 = Theorem(
    name="Proof 4: the step",
    says=r"""Let one trial of group $j$ go from outcome 2 to outcome 1, where $o_{2,j} \ge 1$. The
    order of the outcomes does not matter, so the same factor serves for any two of them.""",
    claim=f"""P([*a, o1j + 1, *b], [*c, o2j - 1, *e], *rows)
        == o2j * (1 + Σo1) / ((o1j + 1) * Σo2) * {BEFORE}""",
    given="o1j o2j>=1 n_j *o *a *b *c *e *rows R1 R2>=1 A",
    let={"Σo1": "R1", "Σo2": "R2"},
    tables=around_group_j,
    steps=[
        Step(
            r"""**Proof.** Let $R_1$ and $R_2$ be the row sums before the move. Let $A$ be $(d-1)!$
            times the other groups' coefficients. Put outcomes 1 and 2 last, so that they share the
            innermost integral, and write $\langle \ \rangle$ for the outer ones, as in Lemma 4.
            Outcome 2 has the probability $x$, and outcome 1 has $L-x$.""",
            f"A * {MOVED} * outer(Int((L - x)^(R1 + 1) * x^(R2 - 1), x, 0, L))",
            integration,
        ),
        Step(
            """Integrate the innermost integral by parts. The bracket $[uv]$ is 0 at both ends,
            since $v$ vanishes at $x = 0$ and $u$ vanishes at $x = L$. Take""",
            f"(R1 + 1) / R2 * A * {MOVED} * {RESTORED}",
            ByParts(
                u="(L - x)^(R1 + 1)",
                du="-(R1 + 1) * (L - x)^R1",
                v="x^R2 / R2",
                dv="x^(R2 - 1)",
                variable="x",
            ),
        ),
        Step(
            "Lemma 6 restores the coefficient of group $j$.",
            f"o2j / (o1j + 1) * ((R1 + 1) / R2) * A * M(n_j, [o1j, o2j, *o]) * {RESTORED}",
            By(ONE_MOVES, {"n": "n_j", "o1": "o1j", "o2": "o2j"}),
        ),
        Step(
            "What follows the two fractions is the probability of the table before the move.",
            f"o2j * (1 + R1) / ((o1j + 1) * R2) * {BEFORE}",
            integration,
        ),
    ],
    code=(f"two_sided_step(o1j, o2j, R1, R2) * {BEFORE}",),
)

PARTS = [
    PROOF_3,
    ONE_MOVES,
    PROOF_4,
    """
With $d = 2$, these are Proofs 1 and 2 again. Every table can be reached from the base case by
moving trials out of the last row, one at a time.
""",
]
