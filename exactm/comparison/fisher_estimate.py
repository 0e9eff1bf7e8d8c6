"""Fisher's p-value past exact reach: certain bounds, and random draws.

Arrays of tables are indexed by draw, outcome and group. A table's score is -log H, so a higher
score is more extreme for the m-test, and for Fisher's test among tables with the same row sums.
Scores are doubles, and serve only estimates.
"""

import math
from itertools import chain

import numpy as np
from gmpy2 import mpq

from exactm.comparison.bayes import LOG_10
from exactm.errors import TooLargeError
from exactm.monte_carlo.densities import log_hypergeometric
from exactm.monte_carlo.logarithms import PRECISE_ERROR, precise_log_ratio
from exactm.monte_carlo.rate import Rate, counted
from exactm.monte_carlo.simulation import Doubles, Integers
from exactm.planning.costs.comparison_costs import scored_draws_seconds
from exactm.planning.limits import Cost, Limits
from exactm.progress import Progress
from exactm.tables.table import Counts, column_sums
from exactm.writing.rationals import nearest_double

TIE = 1e-6
"""Scores that differ by less count as equal. A cell adds less than 4e-9 to a score's error."""

MOST_TRIALS = 10**9 - 1
"""NumPy draws hypergeometric counts from no more."""

_BATCH_CELLS = 2**16


def log10_bounds(table: Counts) -> tuple[float, float]:
    """H ≤ p ≤ K·H, where K counts the ways to fill all columns but one, or all rows but one.

    >>> [round(10**bound, 3) for bound in log10_bounds(((5, 0), (0, 5)))]  # p is 0.008
    [0.004, 0.024]
    """
    rows, sizes = [sum(row) for row in table], list(column_sums(table))
    log_h = precise_log_ratio([*rows, *sizes], [sum(rows), *chain(*table)])
    log_k = min(log_fillings(rows, len(sizes)), log_fillings(sizes, len(rows)))
    low = (log_h - 2 * PRECISE_ERROR) / LOG_10
    high = (log_h + log_k + 3 * PRECISE_ERROR) / LOG_10
    return (
        math.nextafter(nearest_double(low), -math.inf),
        min(math.nextafter(nearest_double(high), math.inf), 0.0),
    )


def log_fillings(sums: list[int], length: int) -> mpq:
    """log K, for lines of this length and these sums: the ways to fill all but the largest."""
    free = sorted(sums)[:-1]
    above = [total + length - 1 for total in free]
    below = free + [length - 1] * len(free)
    return precise_log_ratio(above, below)


def tail_rate(table: Counts, draws: int, seed: int, limits: Limits, progress: Progress) -> Rate:
    """The proportion of random tables with these margins that are no more probable than this."""
    if log10_bounds(table)[1] < -math.log10(100 * draws):
        raise TooLargeError(f"the p-value is too small for {draws:,} draws to find")
    if sum(map(sum, table)) > MOST_TRIALS:
        raise TooLargeError("tables with a billion trials or more cannot be drawn")
    observed, generator = np.array([table], np.int64), np.random.default_rng(seed)
    cost = Cost(scored_draws_seconds(draws, observed.size))
    limits.enforce(f"{draws:,} draws with these margins", cost)
    hits = done = 0
    for batch in batch_sizes(draws, observed.size):
        hits += int(as_extreme(observed, batch, generator)[0])
        done += batch
        progress(done / draws)
    return counted(hits, draws)


def as_extreme(tables: Integers, repeats: int, generator: np.random.Generator) -> Integers:
    """For each table, how many of `repeats` draws with its margins are at least as extreme."""
    drawn = _with_same_margins(tables.repeat(repeats, axis=0), generator)
    in_tail = scores(drawn).reshape(-1, repeats) >= scores(tables)[:, None] - TIE
    return np.asarray(in_tail.sum(axis=1))


@np.errstate(all="ignore")  # nothing calls back from here, so the caller's state is not needed
def scores(tables: Integers) -> Doubles:
    """Each table's -log H."""
    draws_last = np.ascontiguousarray(np.moveaxis(tables, 0, -1))
    return -log_hypergeometric(draws_last)


def batch_sizes(draws: int, cells: int) -> list[int]:
    """`draws` in parts that fit in little memory."""
    batch = max(_BATCH_CELLS // cells, 1)
    return [min(batch, draws - done) for done in range(0, draws, batch)]


def _with_same_margins(tables: Integers, generator: np.random.Generator) -> Integers:
    """For each table, one drawn from Fisher's null: a hypergeometric count for each free cell."""
    drawn = np.empty_like(tables)
    left = tables.sum(axis=2)  # in each row, the trials that no group has taken yet
    for j, size in enumerate(tables[0].sum(axis=0)[:-1]):
        wanted, in_later_rows = np.full(len(tables), size), left.sum(axis=1)
        for i in range(tables.shape[1] - 1):
            in_later_rows -= left[:, i]
            drawn[:, i, j] = generator.hypergeometric(left[:, i], in_later_rows, wanted)
            wanted -= drawn[:, i, j]
        drawn[:, -1, j] = wanted
        left -= drawn[:, :, j]
    drawn[:, :, -1] = left
    return drawn
