"""Exact power and Type I error rates of the m-test and Fisher's test, in a design of any shape.

Among the tables with given row sums, each test rejects those up to some weight (see
`comparison.weight_counts`). Fisher's test finds that cutoff within the row sums. The m-test has one
threshold for H over all row sums, which its null makes equally likely.
"""

import math
from collections import Counter
from functools import partial
from operator import add

from gmpy2 import mpq

from exactm.comparison.weight_counts import (
    CumulativeWeights,
    Vector,
    WeightCounter,
    monomial,
    ordered,
    vectors,
)
from exactm.error_rates.performance import Performance, PowerFunction
from exactm.error_rates.rankings import TITLES
from exactm.error_rates.thetas import Thetas, odds
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import number_of_tables, row_sum_vectors
from exactm.planning.costs import error_rate_costs
from exactm.planning.limits import Limits
from exactm.progress import Progress
from exactm.tables.design import Design

TESTS = 2

Cutoffs = dict[Vector, int]
"""For row sums in falling order, the greatest weight that a test rejects."""


def study(design: Design, alpha: mpq, limits: Limits, progress: Progress) -> dict[str, Performance]:
    """The m-test and Fisher's test."""
    cap = (design.total,) * design.outcomes
    counter = WeightCounter(sorted(design.sizes), cap)
    margins = vectors(design.total, cap, in_order=True)
    weights_at = {}
    for row_sums in margins:
        weights_at[row_sums] = CumulativeWeights(counter.at(row_sums))
        progress(0.7 * len(weights_at) / len(margins))
    regions = {
        "m-test": _m_test_cutoffs(design, weights_at, alpha),
        "fisher": {row_sums: _cutoff(weights, alpha) for row_sums, weights in weights_at.items()},
    }
    power_cost = partial(error_rate_costs.exact_power, design)
    tests = {}
    for name, cutoffs in regions.items():
        # The rejected tables: their number, their weight, and the sum of their H.
        rejected, weight, conditional = 0, 0, mpq(0)
        for row_sums, weights in weights_at.items():
            orders, cutoff = _orders(row_sums), cutoffs[row_sums]
            rejected += orders * weights.count_to(cutoff)
            weight += orders * weights.total_to(cutoff)
            conditional += mpq(orders * weights.total_to(cutoff), weights.total)
        tests[name] = Performance(
            title=TITLES[name],
            sizes=design.sizes,
            outcomes=design.outcomes,
            # A uniform prior for each group makes all tables equally likely.
            average_power=mpq(rejected, number_of_tables(design.sizes, design.outcomes)),
            # One uniform prior for all groups makes all row sums equally likely.
            average_size=conditional / row_sum_vectors(design.total, design.outcomes),
            # Equally likely outcomes do so for the d^N sequences, which the weights count.
            size_at_equal_shares=mpq(weight, design.outcomes**design.total),
            _power=PowerFunction(partial(_power, design, cutoffs), power_cost, limits),
        )
    progress(1.0)
    return tests


def _cutoff(weights: CumulativeWeights, alpha: mpq) -> int:
    """The greatest weight whose tail is at most `alpha` of the whole, or 0."""
    return weights.cutoff_within(math.floor(alpha * weights.total))


def _m_test_cutoffs(
    design: Design, weights_at: dict[Vector, CumulativeWeights], alpha: mpq
) -> Cutoffs:
    """H times multinomial(sizes) is the whole number W of `model.lattice`, at any row sums."""
    scale, everything = multinomial(design.sizes), Counter[int]()
    for row_sums, weights in weights_at.items():
        orders = _orders(row_sums)
        for weight, count in zip(weights.weights, weights.counts, strict=True):
            everything[weight * scale // weights.total] += orders * count
    threshold = _cutoff(CumulativeWeights(everything), alpha)
    return {row_sums: threshold * each.total // scale for row_sums, each in weights_at.items()}


def _orders(row_sums: Vector) -> int:
    """How many vectors have these entries in some order."""
    return int(multinomial(Counter(row_sums).values()))


def _power(design: Design, cutoffs: Cutoffs, thetas: Thetas) -> mpq:
    """Join each column of the largest group to the weights of the other groups."""
    groups = sorted(zip(design.sizes, map(odds, thetas), strict=True))
    *others, (last_size, last_odds) = groups
    sizes, other_odds = zip(*others, strict=True)
    cap = (design.total,) * design.outcomes
    columns = []
    for column in vectors(last_size, cap):
        weight = multinomial(column)
        columns.append((column, weight, weight * monomial(last_odds, column)))
    counter, total = WeightCounter(sizes, cap, other_odds), 0
    for margin in vectors(sum(sizes), cap):
        weights = CumulativeWeights(counter.at(margin))
        for column, weight, chance in columns:
            cutoff = cutoffs[ordered(map(add, margin, column))]
            total += chance * weights.total_to(cutoff // weight)
    return mpq(total, math.prod(sum(group_odds) ** size for size, group_odds in groups))
