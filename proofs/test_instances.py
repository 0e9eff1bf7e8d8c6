"""Checks on instances. These are NOT proofs.

Symbols cannot reach two parts of the model: the gmpy2 branch of each operation in `arithmetic`,
and the loops in `walks`, whose length is a count. Here both meet the proved formulas on numbers.
"""

from itertools import product

import sympy

from exactm.model import closed_forms, walks
from exactm.model.arithmetic import binomial, quotient, sum_up_to
from exactm.tables.design import Design


def test_integers_give_what_symbols_give():
    n, k = sympy.symbols("n k")
    for formula in binomial, quotient, lambda n, k: sum_up_to(n, lambda i: (i + k) ** 2):
        for numbers in product(range(5), range(1, 4)):
            by_symbols = formula(n, k).subs(dict(zip((n, k), numbers, strict=True))).doit()
            assert formula(*numbers) == by_symbols


def test_the_walks_reach_the_closed_forms():
    for design in Design((2, 3, 1), 3), Design((4, 3), 2, "less"), Design((4, 3), 2, "greater"):
        tables = dict(walks.null_distribution(design))
        assert sum(tables.values()) == 1
        for table, walked in tables.items():
            assert walked == walks.probability(table, design.alternative)
            assert walked == closed_forms.probability(table, design.alternative)
