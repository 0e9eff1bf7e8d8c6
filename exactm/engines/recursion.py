"""The paper's algorithm: reach each table by the recursions, and add up those that count."""

from gmpy2 import mpq

from exactm.engines.tail import Tail
from exactm.model import walks
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.progress import Progress, ignore_progress
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums

_TABLES_PER_REPORT = 1024


def two_sided(table: Counts, progress: Progress = ignore_progress) -> Tail:
    """Visit every table of the design."""
    design = Design(column_sums(table), len(table))
    observed = walks.probability(table)
    tables = walks.count_tables(design)
    pvalue, ties = mpq(0), 0
    for visited, walker in enumerate(walks.two_sided_tables(design.sizes, design.outcomes)):
        if walker.probability <= observed:
            pvalue += walker.probability
            if walker.probability == observed:
                ties += 1
        if visited % _TABLES_PER_REPORT == 0:
            progress(visited / tables)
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
            if step.probability == observed:
                ties += 1
        if total == before:  # even the line's first table is too probable
            break
        progress(done / (n2 + 1))
    return Tail(statistic, ONE_SIDED_NORMALISER * total, ties)
