"""Random tables and their scores, in NumPy. Tables are indexed by draw, outcome and group.

A table's score is -log H, so a higher score is more extreme for
the m-test, and for Fisher's test among tables with the same row sums. Scores are doubles, and
serve only estimates. No function here calls back, so each may set NumPy's error state.
"""

import math

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactm.monte_carlo.interval import clopper_pearson
from exactm.monte_carlo.rate import CONFIDENCE, Rate
from exactm.planning.rough import log_binomial

Integers = NDArray[np.int64]
Doubles = NDArray[np.float64]

TIE = 1e-6
"""Scores that differ by less count as equal. Their rounding errors are far smaller."""

MOST_TRIALS = 10**9 - 1
"""NumPy draws hypergeometric counts from no more."""

_BATCH_CELLS = 2**16

_RESTS = np.array([math.lgamma(n + 1) - n * math.log(n or 1) + n for n in range(4096)])


@np.errstate(all="ignore")
def scores(tables: Integers) -> Doubles:
    """Half the deviance, plus what Stirling's formula leaves. Nothing large cancels."""
    row_sums, sizes = tables.sum(axis=2, keepdims=True), tables[0].sum(axis=0)
    expected = row_sums * (sizes / max(sizes.sum(), 1))
    excess = tables - expected
    deviance = np.where(tables > 0, tables * np.log1p(excess / expected), 0) - excess
    margins = _rest(row_sums).sum(axis=(1, 2)) + _rest(sizes).sum() - _rest(sizes.sum())
    return np.asarray((deviance + _rest(tables)).sum(axis=(1, 2)) - margins)


def log_fisher_bounds(tables: Integers) -> Doubles:
    """Above the logarithm of Fisher's p-value: H times the ways to fill all but one column."""
    outcomes, sizes = tables.shape[1], sorted(tables[0].sum(axis=0).tolist())
    return sum(log_binomial(size + outcomes - 1, size) for size in sizes[:-1]) - scores(tables)


def with_same_margins(tables: Integers, generator: np.random.Generator) -> Integers:
    """For each table, one drawn from Fisher's null: a hypergeometric count for each free cell."""
    drawn, left = np.empty_like(tables), tables.sum(axis=2)
    for j, size in enumerate(tables[0].sum(axis=0)[:-1]):
        wanted, below = np.full(len(tables), size), left.sum(axis=1)
        for i in range(tables.shape[1] - 1):
            below -= left[:, i]
            drawn[:, i, j] = generator.hypergeometric(left[:, i], below, wanted)
            wanted -= drawn[:, i, j]
        drawn[:, -1, j] = wanted
        left -= drawn[:, :, j]
    drawn[:, :, -1] = left
    return drawn


def as_extreme(tables: Integers, repeats: int, generator: np.random.Generator) -> Integers:
    """For each table, how many of `repeats` draws with its margins are at least as extreme."""
    drawn = scores(with_same_margins(tables.repeat(repeats, axis=0), generator))
    return np.asarray((drawn.reshape(-1, repeats) >= scores(tables)[:, None] - TIE).sum(axis=1))


def drawing_seconds(draws: int, cells: int) -> float:
    """Roughly the time to draw and score so many tables. Large ones make small batches."""
    return draws * cells * 1.5e-7 * (1 + cells / 500)


def batch_sizes(draws: int, cells: int) -> list[int]:
    """`draws` in parts that fit in little memory."""
    batch = max(_BATCH_CELLS // cells, 1)
    return [min(batch, draws - done) for done in range(0, draws, batch)]


@np.errstate(all="ignore")
def counted(hits: int, draws: int, confidence: mpq = CONFIDENCE) -> Rate:
    """A share of the draws, with the Clopper-Pearson interval."""
    return Rate(hits / draws, clopper_pearson(hits, draws, confidence), draws)


def _rest(counts: Integers) -> Doubles:
    """log n! less n·log n - n."""
    rests = _RESTS.take(counts, mode="clip")
    if counts.max() < len(_RESTS):
        return rests
    return np.where(counts < len(_RESTS), rests, np.log(2 * np.pi * counts) / 2 + 1 / 12 / counts)
