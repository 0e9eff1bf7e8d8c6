"""Exact size and power of the m-test and of Fisher's test, in a design of any shape.

Among the tables with given row sums, each test rejects those up to some weight (see `tallies`).
Fisher's test finds that cutoff within the row sums. The m-test has one threshold for H over all
row sums, which its null makes equally likely.
"""

import math
from bisect import bisect_right
from collections import Counter
from functools import partial
from operator import add

from gmpy2 import mpq

from exactm.comparison.weight_counts import Ladder, Tallies, Vector, monomial, ordered, vectors
from exactm.error_rates.performance import Performance, Rejection
from exactm.error_rates.rankings import TITLES
from exactm.error_rates.thetas import Shares, chance_bits, odds
from exactm.model.arithmetic import multinomial
from exactm.model.closed_forms import number_of_tables, row_sum_vectors
from exactm.planning.comparison_costs import tally_work, vector_seconds
from exactm.planning.limits import Cost
from exactm.planning.rough import (
    capped_exp,
    denominator_bits,
    gcd_seconds,
    log_binomial,
    product_seconds,
)
from exactm.progress import Progress
from exactm.tables.design import Design

TESTS = 2

Cutoffs = dict[Vector, int]
"""For row sums in falling order, the greatest weight that a test rejects."""


def study(design: Design, alpha: mpq, limit: Cost, progress: Progress) -> dict[str, Performance]:
    """The m-test and Fisher's test."""
    cap = (design.total,) * design.outcomes
    tallies, margins = Tallies(sorted(design.sizes), cap), vectors(design.total, cap, in_order=True)
    ladders = {}
    for row_sums in margins:
        ladders[row_sums] = Ladder(tallies.at(row_sums))
        progress(0.7 * len(ladders) / len(margins))
    regions = {
        "m-test": _m_test_cutoffs(design, ladders, alpha),
        "fisher": {row_sums: _cutoff(ladder, alpha) for row_sums, ladder in ladders.items()},
    }
    tables = number_of_tables(design.sizes, design.outcomes)
    tests = {}
    for name, cutoffs in regions.items():
        rejected, mass, conditional = 0, 0, mpq(0)
        for row_sums, ladder in ladders.items():
            orders, cutoff = _orders(row_sums), cutoffs[row_sums]
            rejected += orders * ladder.count_to(cutoff)
            mass += orders * ladder.mass_to(cutoff)
            conditional += mpq(orders * ladder.mass_to(cutoff), ladder.masses[-1])
        chance = partial(_chance, design, cutoffs)
        tests[name] = Performance(
            title=TITLES[name],
            sizes=design.sizes,
            outcomes=design.outcomes,
            average_power=mpq(rejected, tables),
            average_size=conditional / row_sum_vectors(design.total, design.outcomes),
            size_at_equal_shares=mpq(mass, design.outcomes**design.total),
            _rejection=Rejection(chance, partial(chance_cost, design), limit),
        )
    progress(1.0)
    return tests


def cost(design: Design) -> Cost:
    """Of `study`: the tallies, which are kept and sorted, and a fraction for each row sums."""
    bits = design.total * math.log2(design.outcomes)
    work = tally_work(sorted(design.sizes), (design.total,) * design.outcomes, bits)
    each = 2.5e-6 + 3 * product_seconds(max(bits, denominator_bits(design)))
    seconds = work.entries * each + work.margins * 4 * gcd_seconds(2 * bits)
    gigabytes = work.entries * (280 + (bits + denominator_bits(design)) / 4) / 1e9
    return Cost(work.cost.seconds + seconds, work.cost.gigabytes + gigabytes)


def chance_cost(design: Design, shares: Shares) -> Cost:
    """Of one test's power: the tallies without the largest group, each joined to its columns."""
    *sizes, largest = sorted(design.sizes)
    bits = sum(chance_bits(design.sizes, shares))
    work = tally_work(sizes, (design.total,) * design.outcomes, bits, log_alike=None)
    columns = capped_exp(log_binomial(largest + design.outcomes - 1, largest))
    product = product_seconds(bits / 2)
    joins = work.margins * columns * (vector_seconds(design.outcomes) + 2 * product)
    seconds = joins + (work.entries + 4 * columns) * (5e-7 + product) + 2 * gcd_seconds(bits)
    gigabytes = (columns + 20) * (200 + 8 * design.outcomes + bits / 7) / 1e9
    return Cost(work.cost.seconds + seconds, work.cost.gigabytes + gigabytes)


def _cutoff(ladder: Ladder, alpha: mpq) -> int:
    """The greatest weight whose tail is at most `alpha` of the whole, or 0."""
    steps = bisect_right(ladder.masses, alpha * ladder.masses[-1] // 1) - 1
    return ladder.weights[steps - 1] if steps else 0


def _m_test_cutoffs(design: Design, ladders: dict[Vector, Ladder], alpha: mpq) -> Cutoffs:
    """H times multinomial(sizes) is the whole number W of `model.lattice`, at any row sums."""
    scale, everything = multinomial(design.sizes), Counter[int]()
    for row_sums, ladder in ladders.items():
        orders, total = _orders(row_sums), ladder.masses[-1]
        for weight, count in zip(ladder.weights, ladder.counts, strict=True):
            everything[weight * scale // total] += orders * count
    threshold = _cutoff(Ladder(everything), alpha)
    return {row_sums: threshold * each.masses[-1] // scale for row_sums, each in ladders.items()}


def _orders(row_sums: Vector) -> int:
    """How many vectors have these entries in some order."""
    return int(multinomial(Counter(row_sums).values()))


def _chance(design: Design, cutoffs: Cutoffs, shares: Shares) -> mpq:
    groups = sorted(zip(design.sizes, map(odds, shares), strict=True))
    (*sizes, last_size), (*ratios, last_ratio) = zip(*groups, strict=True)
    cap = (design.total,) * design.outcomes
    columns = [
        (column, weight := multinomial(column), weight * monomial(last_ratio, column))
        for column in vectors(last_size, cap)
    ]
    tallies, total = Tallies(sizes, cap, ratios), 0
    for margin in vectors(sum(sizes), cap):
        ladder = Ladder(tallies.at(margin))
        for column, weight, chance in columns:
            total += chance * ladder.mass_to(cutoffs[ordered(map(add, margin, column))] // weight)
    return mpq(total, math.prod(sum(ratio) ** size for size, ratio in groups))
