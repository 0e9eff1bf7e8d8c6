"""Every table of a design, with its probability and its p-value."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from gmpy2 import mpq

from exactm.engines import recursion
from exactm.model.walks import null_distribution
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, Cost, refuse_past_limits
from exactm.planning.rough import capped_exp
from exactm.progress import Progress
from exactm.tables.design import Alternative, Design, as_design
from exactm.tables.table import Counts


@dataclass(frozen=True, slots=True)
class Entry:
    """One table of a design, with its groups in columns, and what `m_test` would say of it."""

    table: Counts
    probability: mpq
    pvalue: mpq
    ties: int


def distribution(
    sizes: Iterable[int],
    outcomes: int = 2,
    alternative: Alternative = "two-sided",
    *,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
) -> list[Entry]:
    """The null distribution of a design, by the paper's recursions.

    Parameters
    ----------
    sizes : sequence of int
        The size of each group.
    outcomes : int
        How many outcomes a trial can have.
    alternative, work_limit, memory_limit, progress
        As in `m_test`.

    Returns
    -------
    list of Entry
        Each with `table`, `probability`, `pvalue` and `ties`, in the order of the tables' cells.

    Examples
    --------
    >>> for entry in distribution((1, 1)):
    ...     print(entry.table, entry.probability, entry.pvalue)
    ((0, 0), (1, 1)) 1/3 1
    ((0, 1), (1, 0)) 1/6 1/3
    ((1, 0), (0, 1)) 1/6 1/3
    ((1, 1), (0, 0)) 1/3 1
    """
    design = as_design(sizes, outcomes, alternative)
    advice = "`exactm test` (exactm.m_test) reaches much further for a single table."
    refuse_past_limits(f"listing {design}", cost(design), work_limit, memory_limit, advice)
    tables = []
    for table_and_probability in null_distribution(design):
        tables.append(table_and_probability)
        if progress and len(tables) % 1024 == 0:
            progress(len(tables) / capped_exp(design.log_tables))
    ties = Counter(probability for _, probability in tables)
    pvalues, total = {}, mpq(0)
    for probability in sorted(ties):
        total = pvalues[probability] = total + ties[probability] * probability
    return [Entry(table, p, pvalues[p], ties[p]) for table, p in sorted(tables)]


def cost(design: Design) -> Cost:
    """The walk, and then a list that holds every table."""
    tables, cells = capped_exp(design.log_tables), design.outcomes * len(design.sizes)
    each = 450 + 56 * design.outcomes + 8 * cells + design.bits / 2
    return Cost(4 * recursion.cost(design).seconds + tables * 1e-7 * cells, tables * each / 1e9)
