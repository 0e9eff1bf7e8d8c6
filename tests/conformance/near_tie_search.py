"""The search behind the suite `near-ties`: python -m tests.conformance.near_tie_search

It sorts each design's tables by probability in doubles, and measures the closest neighbours
exactly. For each power of ten it prints the pair from the smallest design whose gap is below it.
"""

from itertools import combinations_with_replacement

import numpy as np
from gmpy2 import mpq

from exactm.conformance.vectors.ranked_tables import RankedTables
from exactm.model.walks import count_tables
from exactm.tables.design import Design
from exactm.writing.rationals import scientific

FAMILIES = {  # outcomes, groups, alternative: the largest group
    (2, 2, "two-sided"): 200,
    (2, 3, "two-sided"): 32,
    (3, 2, "two-sided"): 24,
    (2, 2, "less"): 34,
}
POWERS = (7, 8, 9, 10, 11, 12, 14, 16, 18)


def closest_pair(design):
    """The relative gap, the less probable table and the more probable one; or None."""
    ranked = RankedTables(design)
    gaps = np.diff(ranked.logs)
    if design.alternative == "two-sided":  # most gaps within rounding error are exact ties
        ranks = np.flatnonzero((gaps > 2e-12) & (gaps < 1e-7))
        pairs = [(ranked.table(rank), ranked.table(rank + 1)) for rank in ranks]
    else:  # the probabilities level off towards the most probable table
        n1, n2 = design.sizes
        pairs = [(((n1 - 1, 0), (1, n2)), ((n1, 0), (0, n2)))]
    measured = [(ranked.probability(b) / ranked.probability(a) - 1, a, b) for a, b in pairs]
    return min((pair for pair in measured if pair[0] > 0), default=None)


def search(outcomes, groups, alternative, largest):
    """The pairs that set a new power of ten, as the designs grow."""
    sizes = combinations_with_replacement(range(largest, 0, -1), groups)
    designs = sorted((Design(each, outcomes, alternative) for each in sizes), key=count_tables)
    bounds = [mpq(1, 10**power) for power in POWERS]
    for design in designs:
        if bounds and (pair := closest_pair(design)) and pair[0] <= bounds[0]:
            bounds = [bound for bound in bounds if bound < pair[0]]
            yield pair


if __name__ == "__main__":
    for family, largest in FAMILIES.items():
        for gap, lower, upper in search(*family, largest):
            print(f'    ({lower}, {upper}, "{family[2]}"),  # {scientific(gap, 2)}', flush=True)
