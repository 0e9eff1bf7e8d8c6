"""Fisher's two-sided test of a 2×2 table, in integers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Unpack

from gmpy2 import comb, divexact, mpq, mpz

from exactm.errors import InputError
from exactm.inference.wording import table_blocks
from exactm.limits import WORK_LIMIT, Cost, gcd_seconds, log_binomial, refuse_past_limits
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.table import Table, column_sums, columns
from exactm.writing.report import Block, Report, exact_figure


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
    **reading: Unpack[Reading],
) -> FisherResult:
    """Fisher's two-sided test of a 2×2 table, with exact ties.

    Parameters
    ----------
    table, groups, work_limit, **reading
        As in `m_test`.

    Returns
    -------
    FisherResult
        With `pvalue`, `statistic` and `ties`.

    Notes
    -----
    The p-value is the total probability, given both margins, of the tables that are no more
    probable than the observed one.

    Examples
    --------
    >>> fisher_test([[3, 1], [1, 3]]).pvalue
    mpq(17,35)
    """
    labelled = as_two_by_two(table, groups, "Fisher's test", **reading)
    # Rows and columns play the same part, so make the smallest margin the first row.
    first, second = min(
        (sorted(lines, key=sum) for lines in (labelled.counts, columns(labelled.counts))),
        key=lambda lines: sum(lines[0]),
    )
    (n1, n2), successes = column_sums((first, second)), sum(first)
    bits = log_binomial(n1 + n2, successes) / math.log(2)
    cost = Cost(successes * (5e-7 + 6e-11 * bits) + 2 * gcd_seconds(bits))
    refuse_past_limits(f"Fisher's test of {labelled.design()}", cost, work_limit)
    observed = comb(n1, first[0]) * comb(n2, first[1])
    tail = ties = 0
    for _, weight in hypergeometric_weights(n1, n2, successes):
        if weight <= observed:
            tail, ties = tail + weight, ties + (weight == observed)
    every = comb(n1 + n2, successes)
    return FisherResult(
        pvalue=mpq(tail, every), statistic=mpq(observed, every), ties=ties, labelled=labelled
    )


def hypergeometric_weights(n1: int, n2: int, successes: int) -> Iterator[tuple[int, mpz]]:
    """Each possible x with C(n1, x) C(n2, successes - x). They sum to C(N, successes)."""
    fewest = max(0, successes - n2)
    weight = comb(n1, fewest) * comb(n2, successes - fewest)
    for x in range(fewest, min(n1, successes) + 1):
        yield x, weight
        y = successes - x
        weight = divexact(weight * ((n1 - x) * y), (x + 1) * (n2 - y + 1))


def as_two_by_two(
    table: TableLike, groups: str | None, job: str, **reading: Unpack[Reading]
) -> Table:
    """A checked table, or an `InputError` that says that `job` needs another shape."""
    labelled = as_table(table, groups, **reading)
    shape = len(labelled.counts), len(labelled.counts[0])
    if shape != (2, 2):
        raise InputError(f"{job} needs a 2x2 table, and this is {shape[0]}x{shape[1]}")
    return labelled
