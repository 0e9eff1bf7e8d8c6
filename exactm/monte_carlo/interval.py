"""The Clopper-Pearson interval for a binomial chance, in doubles."""

import math

import numpy as np
from gmpy2 import mpq

from exactm.monte_carlo.logarithms import precise_log_ratio
from exactm.writing.rationals import natural_log, nearest_double


def clopper_pearson(hits: int, draws: int, confidence: mpq) -> tuple[float, float]:
    """The chances at which neither so many hits nor so few are rarer than (1 - confidence) / 2.

    >>> [round(end, 4) for end in clopper_pearson(0, 100, mpq(95, 100))]
    [0.0, 0.0362]
    """
    log_risk = natural_log((1 - confidence) / 2)
    return _lowest(hits, draws, log_risk), 1 - _lowest(draws - hits, draws, log_risk)


def _lowest(hits: int, draws: int, log_risk: float) -> float:
    """The chance at which at least `hits` hits have the given risk, by bisection."""
    misses = draws - hits
    log_ways = nearest_double(precise_log_ratio([draws], [hits, misses]))
    # Below hits/draws the terms fall from the first, and are nothing 12 deviations on.
    k = np.arange(min(misses, 50 + 12 * math.isqrt(min(hits, misses))))
    ratios = (misses - k) / (hits + 1 + k)
    low, high = 0.0, hits / draws
    while low < (chance := (low + high) / 2) < high:
        log_first = log_ways + hits * math.log(chance) + misses * math.log1p(-chance)
        others = np.cumprod(ratios * (chance / (1 - chance))).sum()
        low, high = (chance, high) if log_first + math.log1p(others) < log_risk else (low, chance)
    return low
