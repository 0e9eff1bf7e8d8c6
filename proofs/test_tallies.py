"""Fisher's H is a table's weight V, the product of its columns' multinomials, over multinomial(R).

`exactm power` and `fisher_test` count tables by V. Assumes whole counts >= 0.
"""

from math import prod

import sympy

from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import row_sum_vectors, two_sided
from proofs.instances import whole_tables
from proofs.prover import prove_equal, ratio


def test_the_weight_gives_both_tests_their_order():
    for table in whole_tables():
        columns, row_sums = list(zip(*table, strict=True)), [sum(row) for row in table]
        share = ratio((prod(map(multinomial, columns)), multinomial(row_sums)))
        margins = prod(map(sympy.factorial, [*row_sums, *map(sum, columns)]))
        cells = prod(sympy.factorial(count) for row in table for count in row)
        prove_equal(share, ratio((margins, cells * sympy.factorial(sum(row_sums)))))
        prove_equal(share, two_sided(table) * row_sum_vectors(sum(row_sums), len(table)))
