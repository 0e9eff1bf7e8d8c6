"""Fisher's two-sided test of a d×m table, in integers."""

from dataclasses import dataclass
from typing import Unpack

from gmpy2 import mpq

from exactm.comparison.conditional import plan
from exactm.errors import InputError
from exactm.inference.wording import table_blocks
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, refuse_past_limits
from exactm.planning.rough import describe
from exactm.progress import Progress, ignore_progress
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.table import Table
from exactm.writing.report import Block, Report, exact_figure

_TRY_COMPARE = "Or run `exactm compare` (exactm.compare in Python) for a Monte Carlo estimate."


@dataclass(frozen=True, repr=False, kw_only=True)
class FisherResult(Report):
    """Fisher's exact test.

    Attributes
    ----------
    pvalue : mpq
    statistic : mpq
        The observed table's probability given both margins.
    ties : int
        How many tables with those margins have exactly that probability, this one included.
    labelled : Table
    """

    pvalue: mpq
    statistic: mpq
    ties: int
    labelled: Table

    def _blocks(self) -> list[Block]:
        figures = {
            "p-value": exact_figure(self.pvalue),
            "probability": exact_figure(self.statistic),
            "ties": f"{self.ties}  (tables with these margins and this probability)",
        }
        return ["Fisher's exact test, two-sided", *table_blocks(self.labelled), figures]


def fisher_test(
    table: TableLike,
    *,
    groups: Groups | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> FisherResult:
    """Fisher's two-sided test of a d×m table, with exact ties.

    Parameters
    ----------
    table, groups, work_limit, memory_limit, progress, **reading
        As in `m_test`.

    Returns
    -------
    FisherResult
        With `pvalue`, `statistic` and `ties`.

    Notes
    -----
    The p-value is the total probability, given both margins, of the tables that are no more
    probable than the observed one. Past 2×2, this is Freeman and Halton's form of the test.

    Examples
    --------
    >>> fisher_test([[3, 1], [1, 3]]).pvalue
    mpq(17,35)
    """
    labelled = as_table(table, groups, **reading)
    cost, run = plan(labelled.counts)
    job = f"Fisher's test of {describe(labelled.design())}"
    refuse_past_limits(job, cost, work_limit, memory_limit, _TRY_COMPARE)
    statistic, pvalue, ties = run(progress or ignore_progress)
    return FisherResult(pvalue=pvalue, statistic=statistic, ties=ties, labelled=labelled)


def as_two_by_two(
    table: TableLike, groups: str | None, job: str, **reading: Unpack[Reading]
) -> Table:
    """A checked table, or an `InputError` that says that `job` needs another shape."""
    labelled = as_table(table, groups, **reading)
    shape = len(labelled.counts), len(labelled.counts[0])
    if shape != (2, 2):
        raise InputError(f"{job} needs a 2x2 table, and this is {shape[0]}x{shape[1]}")
    return labelled
