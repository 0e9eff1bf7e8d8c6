"""A probability estimated by counting draws, with its Clopper-Pearson interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactm.monte_carlo.logarithms import precise_log_ratio
from exactm.writing.rationals import natural_log, nearest_double

CONFIDENCE = mpq(99, 100)


@dataclass(frozen=True, repr=False)
class Rate:
    """A Monte Carlo estimate of a probability.

    Attributes
    ----------
    estimate : float
    interval : (float, float)
        It holds the true probability with at least 99% confidence.
    draws : int
    """

    estimate: float
    interval: tuple[float, float]
    draws: int

    def decimal(self) -> str:
        """The estimate, to the second digit of the interval's width."""
        return self._shown(self.estimate, round)

    def ends(self) -> str:
        """The interval, rounded outward."""
        low, high = self.interval
        return f"{self._shown(low, math.floor)} to {self._shown(high, math.ceil)}"

    def to_dict(self) -> dict[str, Any]:
        """The attributes, and the confidence."""
        return {
            "estimate": self.estimate,
            "interval": list(self.interval),
            "confidence": nearest_double(CONFIDENCE),
            "draws": self.draws,
        }

    def _shown(self, value: float, rounded: Callable[[Fraction], int]) -> str:
        places = 1 - math.floor(math.log10(self.interval[1] - self.interval[0]))
        units = rounded(Fraction(str(value)) * 10**places)
        return f"{units / 10**places:.{places}f}"

    def __repr__(self) -> str:
        return f"about {self.decimal()} ({self.ends()})"


@np.errstate(all="ignore")
def counted(hits: int, draws: int, confidence: mpq = CONFIDENCE) -> Rate:
    """The proportion of hits among the draws, with its interval."""
    return Rate(hits / draws, clopper_pearson(hits, draws, confidence), draws)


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
    while True:
        chance = (low + high) / 2
        if chance in (low, high):  # no double lies between them
            return low
        log_first = log_ways + hits * math.log(chance) + misses * math.log1p(-chance)
        others = np.cumprod(ratios * (chance / (1 - chance))).sum()  # as multiples of the first
        if log_first + math.log1p(others) < log_risk:
            low = chance
        else:
            high = chance
