"""The paper's algorithm: reach each table by the recursions, and add up those that count."""

from bisect import bisect_left
from math import log

from gmpy2 import mpq

from exactm.engines.one_sided_2x2 import log_paths
from exactm.engines.tail import Tail
from exactm.model import walks
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.planning.limits import Cost
from exactm.planning.rough import capped_exp, gcd_seconds
from exactm.progress import Progress, ignore_progress
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums

_TABLES_PER_REPORT = 1024


def two_sided(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """Visit every table of the design."""
    design = Design(column_sums(table), len(table))
    observed = walks.probability(table)
    pvalue, ties = mpq(0), 0
    for visited, walker in enumerate(walks.two_sided_tables(design.sizes, design.outcomes)):
        if walker.probability <= observed:
            pvalue += walker.probability
            ties += walker.probability == observed
        if visited % _TABLES_PER_REPORT == 0:
            progress(visited / capped_exp(design.log_tables))
    return Tail(observed, pvalue, ties)


def less(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """P⁻ only rises along the walk, so each line, and then the walk, stops once it is too high."""
    n1, n2 = column_sums(table)
    statistic = walks.probability(table, "less")
    observed = statistic / ONE_SIDED_NORMALISER
    total, ties = mpq(0), 0
    for done, line in enumerate(walks.one_sided_lines(n1, n2)):
        before = total
        for step in line:
            if step.probability > observed:
                break
            total += step.probability
            ties += step.probability == observed
        if total == before:
            break
        progress(done / (n2 + 1))
    return Tail(statistic, ONE_SIDED_NORMALISER * total, ties)


def less_cost(table: Counts) -> Cost:
    """Far out, the tail lies in a corner of the design, and the walk stops at its sides."""
    (x, y), (n1, n2) = table[0], column_sums(table)
    lines, cells = n2, n1
    if x * n2 < y * n1:  # then the last of the terms of P⁻ is the largest
        observed = log_paths(x, y, n1, n2) + log(x + 1)
        lines = bisect_left(range(n2), True, key=lambda i: log_paths(0, n2 - i, n1, n2) > observed)
        cells = bisect_left(range(n1), True, key=lambda i: log_paths(i, n2, n1, n2) > observed)
    return cost(Design((n1, n2), 2, "less"), (lines + 1) * (cells + 1))


def cost(design: Design, tables: int | None = None) -> Cost:
    """The cost of a walk through so many tables; by default, all."""
    wheels = (design.outcomes - 1) * len(design.sizes)
    if design.alternative == "two-sided":
        each = 2e-6 + 1e-7 * wheels + gcd_seconds(design.bits)
    else:
        each = 5e-6 + 3 * gcd_seconds(design.bits)
    steps = (tables or capped_exp(design.log_tables)) + 2 * design.total
    return Cost(steps * each, wheels * design.bits / 4e9)
