"""What `estimate` returns, and how it reads in a terminal and in Jupyter."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from gmpy2 import mpq

from exactm.inference.bounds import positional, power_of_ten, range_texts
from exactm.inference.cautions import cautions
from exactm.inference.wording import table_blocks, table_record
from exactm.tables.design import Alternative
from exactm.tables.table import Table
from exactm.writing.rationals import SHOWN_DIGITS, nearest_double, readable
from exactm.writing.report import Block, Figures, Report

_MEANING = (
    "The estimated p-value is 'decimal', and 'log10' is its logarithm. The fields 'hits' and "
    "'ties' count plain draws. 'estimate' and 'interval' rest on those draws alone, so for a tiny "
    "p-value 'estimate' is far too high."
)


@dataclass(frozen=True, repr=False, kw_only=True)
class Estimate(Report):
    """A Monte Carlo estimate of the m-test's p-value.

    Attributes
    ----------
    decimal : str
        The estimated p-value, at any magnitude, with no more digits than its interval supports.
    log10 : float
        Its logarithm to base 10.
    log10_interval : (float, float)
        A confidence interval for the p-value's logarithm. From weighted draws it is approximate.
    log10_bounds : (float, float)
        Certain bounds on that logarithm.
    sampler : {"plain", "weighted"}
        Which draws gave the estimate.
    trusted : bool
        If False, the interval rests on the certain bounds and the plain draws alone.
    doubt : str or None
        Why the estimate cannot be trusted, such as "a few weights dominate".
    weighted_draws, effective_draws : int
        How many weighted draws were made, and their effective sample size, (Σw)² / Σw².
    confidence : mpq
    draws, hits, ties : int
        How many plain draws were made, how many of them were no more probable than the observed
        table, and how many were exactly as probable. So `ties` counts draws, and not tables.
    estimate : float
        (hits + 1) / (draws + 1), from the plain draws alone. For a tiny p-value it is far too high.
    interval : (float, float)
        The Clopper-Pearson interval for the p-value, from the plain draws.
    cautions : tuple of str
        How this p-value may mislead. Usually there are none.
    seed : int
    alternative : str
    labelled : Table
    """

    log10: float
    log10_interval: tuple[float, float]
    log10_bounds: tuple[float, float]
    sampler: Literal["plain", "weighted"]
    doubt: str | None
    weighted_draws: int
    effective_draws: int
    estimate: float
    interval: tuple[float, float]
    confidence: mpq
    hits: int
    ties: int
    draws: int
    seed: int
    alternative: Alternative
    labelled: Table

    @property
    def decimal(self) -> str:
        """The estimate in scientific notation, down to the first digit of the interval's width."""
        return power_of_ten(self.log10, self._digits, round)

    @property
    def trusted(self) -> bool:
        """Whether the draws support the estimate."""
        return self.doubt is None

    @property
    def cautions(self) -> tuple[str, ...]:
        """Sentences on how this p-value may mislead, as for `m_test`. Usually there are none."""
        return cautions(self.labelled, self.alternative, mpq(10**self.log10))

    @property
    def _digits(self) -> int:
        # The interval's width, on the scale at which the estimate is between 1 and 10.
        low, high = (end - math.floor(self.log10) for end in self.log10_interval)
        width = max(10 ** min(high, 1) - 10**low, 1e-99)
        digits = 1 - math.floor(math.log10(width))
        return min(max(digits, 1), SHOWN_DIGITS)

    @property
    def _interval_kind(self) -> str:
        return "approximate" if self.sampler == "weighted" and self.trusted else "Clopper-Pearson"

    def to_dict(self) -> dict[str, Any]:
        """What `exactm estimate --json` prints."""
        return {
            "meaning": _MEANING,
            "method": "Monte Carlo",
            "decimal": self.decimal,
            "log10": self.log10,
            "log10_interval": list(self.log10_interval),
            "log10_interval_kind": self._interval_kind,
            "log10_bounds": list(self.log10_bounds),
            "sampler": self.sampler,
            "trusted": self.trusted,
            "doubt": self.doubt,
            "weighted_draws": self.weighted_draws,
            "effective_draws": self.effective_draws,
            "estimate": self.estimate,
            "interval": list(self.interval),
            "confidence": nearest_double(self.confidence),
            "hits": self.hits,
            "ties": self.ties,
            "draws": self.draws,
            "seed": self.seed,
            **table_record(self.labelled),
            "alternative": self.alternative,
            "cautions": list(self.cautions),
        }

    def _blocks(self) -> list[Block]:
        figures = self._findings()
        if self.sampler == "weighted":
            counts = f"{self.weighted_draws:,} draws; effective: {self.effective_draws:,}"
            figures["sampler"] = f"weighted, by importance sampling  ({counts})"
        else:
            figures["sampler"] = "plain draws from the null"
        figures["plain draws"] = (
            f"{self.draws:,}  (in the tail: {self.hits:,}; tied: {self.ties:,})"
        )
        figures["seed"] = str(self.seed)
        return [
            f"Monte Carlo estimate of the m-test ({self.alternative}), not an exact p-value",
            *table_blocks(self.labelled, self.alternative),
            figures,
            *(f"Caution: {caution}" for caution in self.cautions),
        ]

    def _findings(self) -> Figures:
        bounds = " to ".join(range_texts(self.log10_bounds, 2))
        low, high = range_texts(self.log10_interval, self._digits + 1)
        level = f"{readable(100 * self.confidence)}% confidence"
        if self.trusted:
            return {
                "estimated p-value": positional(self.decimal),
                "interval": f"{low} to {high}  ({level}, {self._interval_kind})",
                "certain bounds": bounds,
            }
        if self.sampler == "weighted":
            rough = f"{self.decimal}, which cannot be trusted: {self.doubt}"
        else:
            rough = f"below {high}  ({level}); {self.doubt}, so it may be far smaller"
        return {"certain bounds": bounds, "estimated p-value": rough}
