"""Log-probabilities in doubles, which serve only estimates.

A difference of log-factorials loses all its digits when the counts are large. So the large parts,
x log x - x, are cancelled on paper first. In every array here, the last axis runs over the draws.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactm.monte_carlo.simulation import Doubles

NonNegatives = NDArray[Any]
"""Integers or doubles, none of them negative."""

TINY = 1e-100


def log_hypergeometric(cells: NonNegatives) -> Doubles:
    """log H, a table's log-probability given both margins, over the first two axes.

    H is ∏ row sum! ∏ column sum! / (total! ∏ cell!). The large parts of its logarithm add up to
    minus half the deviance, in which nothing large cancels.
    """
    rows, columns = cells.sum(axis=1), cells.sum(axis=0)
    total = rows.sum(axis=0, dtype=np.float64)
    expected = np.maximum(rows[:, None] * (columns / np.maximum(total, TINY)), TINY)
    gap = cells - expected
    relative_gap = np.maximum(gap / expected, 2.0**-53 - 1)  # so that an empty cell gives 0·finite
    deviance = cells * np.log1p(relative_gap) - gap
    margins = _rest(rows).sum(axis=0) + _rest(columns).sum(axis=0) - _rest(total)
    return np.asarray(margins - (deviance + _rest(cells)).sum(axis=(0, 1)))


def log_dirichlet_multinomial(counts: NonNegatives, alphas: Doubles) -> Doubles:
    """The log-probability of the counts along the first axis."""
    prior, size = alphas.sum(axis=0), counts.sum(axis=0)
    gammas = np.log1p(size / prior) - np.log1p(counts / alphas).sum(axis=0)  # Γ(x) = x!/x
    return np.asarray(log_hypergeometric(np.stack([counts, alphas], axis=1)) + gammas)


def log_rising_ratio(count: NonNegatives, alpha: Doubles, extra: Doubles) -> Doubles:
    """The logarithm of how much alpha (alpha+1) … (alpha+count-1) grows as alpha gains `extra`."""
    more, later = alpha + extra, alpha + count
    top = more + count
    large = count * np.log1p(extra / later) + (more - 1) * np.log1p(count / more)
    large -= (alpha - 1) * np.log1p(count / alpha)
    return np.asarray(large + _rest(top) - _rest(more) - _rest(later) + _rest(alpha))


def log_less_chance(tables: NonNegatives, fineness: int) -> Doubles:
    """log Q of `exact_order.one_sided` for each 2×2 table, to within 0.1/fineness² and rounding."""
    (s1, s2), (f1, f2) = tables.astype(np.float64)
    # Of the hypergeometric tails Q and 1 - Q, sum the one whose terms fall from the first.
    flipped = (s1 + 1) * (f2 + 1) > (s2 + 1) * (f1 + 1)
    cells = np.where(flipped, [[s2, s1 + 1], [f2 + 1, f1]], [[s1, s2 + 1], [f1 + 1, f2]])
    (a, b), (c, d) = cells
    # Sum the tail in runs of terms, each as a geometric series with the ratio of its middle.
    steepness = 1 - a * d / ((b + 1) * (c + 1)) + np.sqrt((1 / (cells + 1)).sum(axis=(0, 1)))
    run = np.maximum(np.floor(1 / (steepness * fineness)), 1)
    total, term, k = np.zeros(len(a)), np.ones(len(a)), (run - 1) / 2
    while (term > 1e-2 / fineness**4).any():
        ratio = np.maximum(a - k, 0) * np.maximum(d - k, 0) / ((b + 1 + k) * (c + 1 + k))
        fall = ratio**run
        total += term * (1 - fall) / (1 - ratio)
        term *= fall
        k += run
    logarithm = log_hypergeometric(cells) + np.log(total)
    return np.where(flipped, np.log(-np.expm1(logarithm)), logarithm)


def _rest(x: NonNegatives) -> Doubles:
    """What is left of log x! without its large parts: log x! - (x log x - x)."""
    if x.dtype.kind == "i" and x.max(initial=0) < len(_RESTS):
        return np.asarray(_RESTS[x])
    # Stirling's series for (x+4)!, which is off by less than 4e-9, and four steps down from it.
    x = np.maximum(x, TINY)
    y = x + 4
    t = 1 / (y * y)
    series = (1 / 12 - t * (1 / 360 - t * (1 / 1260 - t / 1680))) / y
    steps = np.log(np.sqrt(y) / (t * (x + 1) * (x + 2) * (x + 3)) * y)
    return np.asarray(x * np.log1p(4 / x) + steps + series + (math.log(2 * math.pi) / 2 - 4))


_RESTS = _rest(np.arange(2.0**14))
