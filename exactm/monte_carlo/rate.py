"""A chance that was estimated from random draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactm.writing.rationals import nearest_double

CONFIDENCE = mpq(99, 100)


@dataclass(frozen=True, repr=False)
class Rate:
    """A Monte Carlo estimate of a chance.

    Attributes
    ----------
    estimate : float
    interval : (float, float)
        It holds the true chance with at least 99% confidence.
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
        return " to ".join(map(self._shown, self.interval, (math.floor, math.ceil)))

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
        return f"{rounded(Fraction(str(value)) * 10**places) / 10**places:.{places}f}"

    def __repr__(self) -> str:
        return f"about {self.decimal()} ({self.ends()})"
