"""The tables that count towards the p-value, where there are few enough to visit."""

from dataclasses import dataclass
from itertools import accumulate

from gmpy2 import mpq

from exactm.explanation.abridge import kept
from exactm.inference.distribution import distribution
from exactm.inference.result import Result
from exactm.planning import engine_costs
from exactm.tables.table import Counts

LISTING_SECONDS = 1.0  # estimated: an explanation is not worth a longer wait for its list


@dataclass(frozen=True)
class Term:
    """The `number`-th table that counts, from the least probable, and the sum up to it."""

    number: int
    table: Counts
    probability: mpq
    total: mpq


def terms(
    result: Result, most: int, work_limit: float, memory_limit: float
) -> tuple[Term, ...] | None:
    """The first and last terms of the p-value, or None if listing is too costly.

    The observed table comes last, after the tables that tie with it.
    """
    design = result.labelled.design(result.alternative)
    seconds, gigabytes = engine_costs.listing(design)
    if seconds > min(LISTING_SECONDS, work_limit) or gigabytes > memory_limit:
        return None
    entries = distribution(design.sizes, design.outcomes, design.alternative)
    tail = [entry for entry in entries if entry.probability <= result.statistic]
    tail.sort(key=lambda entry: (entry.probability, entry.table == result.table))
    totals = list(accumulate(entry.probability for entry in tail))
    shown = (i for run in kept(len(tail), most) for i in run)
    return tuple(Term(i + 1, tail[i].table, tail[i].probability, totals[i]) for i in shown)
