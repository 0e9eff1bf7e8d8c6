"""Fisher's p-value past exact reach: certain bounds, and random draws."""

import math
from itertools import chain

import numpy as np
from gmpy2 import mpq

from exactm.comparison.bayes import LOG_10
from exactm.comparison.draws import MOST_TRIALS, as_extreme, batch_sizes, counted, drawing_seconds
from exactm.errors import TooLargeError
from exactm.monte_carlo.logarithms import PRECISE_ERROR, precise_log_ratio
from exactm.monte_carlo.rate import Rate
from exactm.planning.limits import Cost, refuse_past_limits
from exactm.progress import Progress
from exactm.tables.table import Counts, column_sums
from exactm.writing.rationals import nearest_double


def log10_bounds(table: Counts) -> tuple[float, float]:
    """H ≤ p ≤ K·H, where K counts the ways to fill all columns but one, or all rows but one.

    >>> [round(10**bound, 3) for bound in log10_bounds(((5, 0), (0, 5)))]  # p is 0.008
    [0.004, 0.024]
    """
    rows, sizes = [sum(row) for row in table], list(column_sums(table))
    log_h = precise_log_ratio([*rows, *sizes], [sum(rows), *chain(*table)])
    log_k = min(_log_fillings(rows, len(sizes)), _log_fillings(sizes, len(rows)))
    low, high = (log_h - 2 * PRECISE_ERROR) / LOG_10, (log_h + log_k + 3 * PRECISE_ERROR) / LOG_10
    return (
        math.nextafter(nearest_double(low), -math.inf),
        min(math.nextafter(nearest_double(high), math.inf), 0.0),
    )


def tail_rate(table: Counts, draws: int, seed: int, work_limit: float, progress: Progress) -> Rate:
    """The share of random tables with these margins that are no more probable than this one."""
    if log10_bounds(table)[1] < -math.log10(100 * draws):
        raise TooLargeError(f"the p-value is too small for {draws:,} draws to find")
    if sum(map(sum, table)) > MOST_TRIALS:
        raise TooLargeError("tables with a billion trials or more cannot be drawn")
    observed, generator = np.array([table], np.int64), np.random.default_rng(seed)
    cost = Cost(drawing_seconds(draws, observed.size))
    refuse_past_limits(f"{draws:,} draws with these margins", cost, work_limit)
    hits = done = 0
    for batch in batch_sizes(draws, observed.size):
        hits, done = hits + int(as_extreme(observed, batch, generator)[0]), done + batch
        progress(done / draws)
    return counted(hits, draws)


def _log_fillings(sums: list[int], length: int) -> mpq:
    free = sorted(sums)[:-1]
    return precise_log_ratio([n + length - 1 for n in free], [*free, *[length - 1] * len(free)])
