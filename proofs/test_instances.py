"""Checks on instances. These are NOT proofs.

A proof gives a formula symbols, but the package gives it integers, and the two can part ways: in
`arithmetic`, in a float, or wherever equal numbers are not told apart. So each formula's result
for symbols, which is what is proved, must have the value that the formula gives for integers.
The loops in `walks` take no symbols at all, and meet the closed forms.
"""

from collections.abc import Callable
from inspect import signature
from itertools import count, islice, product
from random import Random
from typing import Literal, get_args, get_origin

import pytest
import sympy
from gmpy2 import mpq, mpz

from exactm.model import closed_forms, walks
from exactm.model.arithmetic import Exact
from exactm.tables.design import Design
from proofs.formulas import FORMULAS
from proofs.instances import OutOfReach, evaluate, number_tables
from proofs.prover import counts

ALTERNATIVES = "two-sided", "less", "greater"
LENGTHS = (2, 2), (3, 5), (2, 16), (9, 4)
"""The rows and columns of a table. A list is as long as a row."""

SCALES = {  # how many instances must be in reach, and the largest counts that they mix
    "small": (120, [2, 12]),
    "large": (8, [100, 2000]),
    "lopsided": (12, [3, 3, 3, 40, 10**6, 10**9, 10**25]),
}


def choices(annotation, shape, symbols):
    """What to pass for a parameter. A count is a fresh symbol from `symbols`."""
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if kind is Exact:
        return [next(symbols)]
    if kind is Callable:
        shift = next(symbols)
        return [lambda i, numbers=None: (i + (numbers[shift] if numbers else shift)) ** 2]
    fixed = {bool: [False, True], str: ALTERNATIVES, Literal: inner, int: [shape[1]]}
    if kind in fixed:
        return fixed[kind]
    if not inner:
        raise NotImplementedError(f"add {annotation} to `choices`")
    if kind is not tuple or ... in inner:
        inner = inner[:1] * (shape[1] if inner[0] is Exact else shape[0])
    return [[choices(each, shape, symbols)[0] for each in inner]]


def calls(formula):
    """Each way to call it with symbols, as the arguments and the symbols in them."""
    parameters, seen = signature(formula).parameters.values(), []
    for shape in LENGTHS:
        used = []
        symbols = (used.append(counts(f"c{i}")) or used[-1] for i in count())
        options = [choices(parameter.annotation, shape, symbols) for parameter in parameters]
        for arguments in product(*options):
            one_sided = any(argument in ALTERNATIVES[1:] for argument in arguments)
            if arguments not in seen and (shape == (2, 2) or not one_sided):
                seen.append(arguments)
                yield arguments, used


def with_numbers(argument, numbers):
    if isinstance(argument, list | tuple):
        return [with_numbers(each, numbers) for each in argument]
    if isinstance(argument, sympy.Symbol):
        return numbers[argument]
    return (lambda i: argument(i, numbers)) if callable(argument) else argument


def draw(symbols, largest, random):
    """One count in four repeats an earlier one, and about six may be large."""
    drawn = []
    for _ in symbols:
        most = random.choice(largest) if random.random() < 6 / len(symbols) else min(largest)
        repeat = drawn and random.random() < 0.25
        drawn.append(random.choice(drawn) if repeat else random.randint(0, most))
    return dict(zip(symbols, map(random.choice([int, mpz]), drawn), strict=True))


def flat(result):
    return sympy.flatten(result) if isinstance(result, list | tuple) else [result]


def compare(formula, arguments, proved, numbers):
    """Whether the instance is in reach. If it is, the two results must agree."""
    try:
        expected = [evaluate(each, {s: int(n) for s, n in numbers.items()}) for each in proved]
        results = flat(formula(*with_numbers(arguments, numbers)))
    except OutOfReach:
        return False
    except OverflowError:
        assert max(numbers.values()) >= 2**31, "gmpy2 may refuse only what is past a C long"
        return False
    assert all(isinstance(each, int | mpz | mpq) for each in results), numbers
    assert list(map(mpq, results)) == list(map(mpq, expected)), numbers
    return True


def check_integers_give_what_symbols_give(formula):
    random = Random(formula.__name__)
    for arguments, symbols in calls(formula):
        proved = [sympy.sympify(each) for each in flat(formula(*arguments))]
        for scale, (wanted, largest) in SCALES.items():
            wanted = max(3, wanted * 4 // max(4, len(symbols)))
            draws = (draw(symbols, largest, random) for _ in range(100 * wanted))
            reached = (each for each in draws if compare(formula, arguments, proved, each))
            assert list(islice(reached, wanted)), f"no {scale} instance is in reach"


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.__name__)
def test_integers_give_what_symbols_give(formula):
    check_integers_give_what_symbols_give(formula)


def test_a_walk_to_one_table_reaches_the_closed_form():
    for table in number_tables():
        assert walks.probability(table) == closed_forms.probability(table), table
    for table in [[31, 40], [29, 20]], [[0, 70], [3, 90]], [[45, 0], [45, 0]]:
        for side in "less", "greater":
            assert walks.probability(table, side) == closed_forms.probability(table, side)


@pytest.mark.parametrize(
    "design",
    [
        Design((2, 3, 1), 3),
        Design((2, 1, 2, 0, 1, 2, 1), 2),
        Design((2, 1), 8),
        Design((1, 1, 1, 1), 6),
        Design((20, 20), 2, "less"),
        Design((9, 4), 2, "greater"),
    ],
    ids=str,
)
def test_a_walk_through_a_design_meets_every_table_with_its_closed_form(design):
    tables = dict(walks.null_distribution(design))
    assert len(tables) == walks.count_tables(design)
    assert sum(tables.values()) == 1
    for table, walked in tables.items():
        assert walked == closed_forms.probability(table, design.alternative)
