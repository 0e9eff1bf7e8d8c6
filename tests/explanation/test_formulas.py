"""Every printed formula is true: SymPy evaluates what a reader sees.

The text is spelled out from the TeX, so this covers the Markdown and the LaTeX too.
"""

import re
from decimal import Decimal, localcontext
from fractions import Fraction
from math import prod

import pytest
import sympy
from sympy.parsing.sympy_parser import parse_expr, rationalize, standard_transformations

import exactm
from tests import brute_force

CASES = [
    ([[2, 6], [7, 2]], "two-sided"),
    ([[1, 0, 3, 1], [0, 2, 0, 3]], "two-sided"),
    ([[2, 0], [1, 3], [0, 2]], "two-sided"),
    ([[1, 0], [0, 2], [2, 1], [0, 1]], "two-sided"),
    ([[0, 0], [7, 4]], "two-sided"),
    ([[1, 4], [2, 1]], "less"),
    ([[3, 1], [2, 5]], "greater"),
]


def value(formula):
    """Of a formula as the terminal shows it."""
    limits = re.findall(r"integral\[0\.\.(.*?)\]", formula)
    variables = re.findall(r" d(\w+)", formula)
    body = re.sub(r"integral\[.*?\]| d\w+", "", formula).replace("^", "**").replace(";", ",")
    body = re.sub(r"(?<=[\w)!]) +(?=[\w(])", "*", body)

    def choose(n, *counts):
        return sympy.factorial(n) / prod(map(sympy.factorial, (*counts, n - sum(counts))))

    result = parse_expr(body, {"C": choose}, (*standard_transformations, rationalize))
    for variable, limit in zip(variables, reversed(limits), strict=True):
        antiderivative = sympy.Poly(result, sympy.Symbol(variable)).integrate().as_expr()
        result = antiderivative.subs(variable, parse_expr(limit))
    return result


def sides(text, left):
    """The exact right-hand sides of the equation that starts with `left`, and the rounded one."""
    (equation,) = (part for part in text.split("\n\n") if part.startswith(f"    {left} = "))
    exact, _, rounded = " ".join(equation.split()).partition(" ~ ")
    return exact.split(" = ")[1:], rounded


@pytest.mark.parametrize(("table", "alternative"), CASES)
def test_each_side_of_each_equation(table, alternative):
    explanation = exactm.explain(table, alternative)
    probability, pvalue, _ = brute_force.answer(table, alternative)
    base = brute_force.probability(explanation.steps[0].table, alternative)
    if alternative == "two-sided":
        expected = {"P(T)": probability, "P(T0)": base}
    else:
        half = "P-" if alternative == "less" else "P+"
        expected = {f"{half}(T)": probability / 2, f"{half}(T0)": base / 2}
        expected[f"2 {half}(T)"] = probability
    for left, truth in (expected | {"p": pvalue}).items():
        exact, rounded = sides(explanation.text(), left)
        assert {Fraction(str(value(side))) for side in exact} == {truth}
        with localcontext(prec=10):
            assert not rounded or Decimal(rounded) == Decimal(truth.numerator) / truth.denominator


def cells(code):
    return [list(map(int, row.split())) for row in code.split(";")]


@pytest.mark.parametrize(("table", "alternative"), CASES)
def test_each_row_of_steps_follows_from_the_one_before(table, alternative):
    explanation = exactm.explain(table, alternative)
    section = explanation.text().split("3. The recursion")[1].split("4. The tail")[0]
    rows = re.findall(r"^    \d+ +(\d) .*?\[(.*?)\](?: +\[(.*?)\])? +(\S+) +(\S+)$", section, re.M)
    assert len(rows) == len(explanation.steps) - 1
    for (group, shown, enlarged, change, after), before in zip(
        rows, explanation.steps, strict=False
    ):
        old, new = (list(zip(*t, strict=True)) for t in (before.table, cells(shown)))
        assert [j + 1 for j in range(len(old)) if old[j] != new[j]] == [int(group)]
        start = sympy.Rational(str(before.probability))
        truth = brute_force.probability(cells(shown), alternative)
        if alternative == "two-sided":
            assert start * value(change) == value(after) == truth
        else:
            assert start + value(change) == value(after) == truth / 2
            assert value(change.rpartition("/")[0]) == brute_force.probability(cells(enlarged))


def test_a_value_below_the_doubles_is_rounded_and_marked():
    explanation = exactm.explain([[0, 600], [600, 0]])  # 4.199844695006206e-363: known_answers.json
    assert "~ 4.199844695e-363" in explanation.text()
    assert r"\approx 4.199844695 \times 10^{-363}" in explanation.markdown()
    assert "363 digits in its denominator" in " ".join(explanation.text().split())


@pytest.mark.parametrize(
    ("table", "alternative", "phrase"),
    [
        ([[2, 6], [7, 2]], "two-sided", "T ties with 1 other table: [7 2; 2 6]."),
        ([[2, 6], [7, 2]], "two-sided", "allow 90 tables"),
        ([[2, 0], [0, 1], [0, 1]], "two-sided", "The paper prints 2!/5 here"),
        # In 12 tables, the two groups of 2 have no outcome in common.
        ([[2, 0], [0, 1], [0, 1]], "two-sided", "ties with 11 other tables, such as ["),
        ([[0, 0], [7, 4]], "two-sided", "no step is needed"),
        ([[1, 3], [3, 1]], "less", "No other table is exactly as probable"),
        ([[1, 3], [3, 1]], "less", "excludes equality"),
        ([[1, 3], [3, 1]], "greater", "theta in group 2 and q in group 1"),
    ],
)
def test_the_words_fit_the_case(table, alternative, phrase):
    assert phrase in " ".join(exactm.explain(table, alternative).text().split())


def test_rounded_steps_are_correctly_rounded():
    text = exactm.explain([[15, 41], [11, 8]], "less").text()
    rows = re.findall(r"^    \d+ +\d +\[(.*?)\] +\[(.*?)\] +~ (\S+) +~ (\S+)$", text, re.M)
    assert len(rows) == 15
    for table, enlarged, addend, after in rows:
        size = 27 if sum(row[0] for row in cells(enlarged)) == 27 else 50
        truths = {
            addend: brute_force.probability(cells(enlarged)) / size,
            after: brute_force.probability(cells(table), "less") / 2,
        }
        with localcontext(prec=6):
            assert all(
                Decimal(s) == Decimal(v.numerator) / v.denominator for s, v in truths.items()
            )
