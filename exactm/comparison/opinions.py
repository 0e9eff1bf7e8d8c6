"""Each answer that `compare` lists: exact if that is within the limits, or else the next best."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from gmpy2 import mpq

from exactm.comparison import bayes, fisher_estimate
from exactm.comparison.barnard import barnard_test
from exactm.comparison.fisher import fisher_test
from exactm.errors import TooLargeError
from exactm.inference.bounds import log10_bounds, positional, range_texts
from exactm.inference.significance import m_test, probability
from exactm.monte_carlo.estimation import estimate
from exactm.progress import Progress
from exactm.tables.table import Table, column_sums
from exactm.writing.rationals import (
    SHOWN_DIGITS,
    fraction_text,
    readable,
    scientific,
)

_ESTIMATE_FIELDS = "log10", "log10_interval", "log10_bounds", "sampler", "trusted", "confidence"


@dataclass(frozen=True, kw_only=True)
class Opinion:
    """One p-value or probability, and how it was found.

    Attributes
    ----------
    method : {"exact", "certified", "Monte Carlo"} or None
        None if there is no value, though there may be certain bounds.
    decimal : str or None
    value : mpq, Maximum, Estimate, Rate or None
    reason : str or None
        Why the value is not exact, or why there is none.
    """

    method: Literal["exact", "certified", "Monte Carlo"] | None = None
    decimal: str | None = None
    value: Any = None
    reason: str | None = None
    _text: str = field(default="none", repr=False)
    _details: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Its part of what `exactm compare --json` prints."""
        head = {"method": self.method, "decimal": self.decimal, "reason": self.reason}
        return {**head, **self._details}


class Request(NamedTuple):
    """A table, and what each answer may use."""

    table: Table
    draws: int
    seed: int
    work_limit: float
    memory_limit: float

    @property
    def limits(self) -> dict[str, Any]:
        return {"work_limit": self.work_limit, "memory_limit": self.memory_limit}


def m_test_opinion(request: Request, progress: Progress) -> Opinion:
    """The two-sided m-test."""
    table, draws, seed = request[:3]
    try:
        return _exact(m_test(table, progress=progress, **request.limits).pvalue, "pvalue")
    except TooLargeError as error:
        reason = _cause(error)
    try:
        found = estimate(table, draws=draws, seed=seed, progress=progress, **request.limits)
    except TooLargeError as error:
        return _bounded(log10_bounds(table.counts), f"{reason} {_cause(error)}")
    details = {name: value for name, value in found.to_dict().items() if name in _ESTIMATE_FIELDS}
    if not found.trusted:
        return _bounded(found.log10_bounds, f"{reason} No estimate can be trusted.")
    low, high = range_texts(found.log10_interval, 3)
    shown, kind = positional(found.decimal), "approximate " * (found.sampler == "weighted")
    return Opinion(
        method="Monte Carlo",
        decimal=found.decimal,
        value=found,
        reason=reason,
        _text=f"about {shown}  (Monte Carlo; {kind}99% interval {low} to {high})",
        _details=details,
    )


def fisher_opinion(request: Request, progress: Progress) -> Opinion:
    """Fisher's test."""
    try:
        found = fisher_test(request.table, progress=progress, **request.limits)
        return _exact(found.pvalue, "pvalue")
    except TooLargeError as error:
        reason = _cause(error)
    bounds = fisher_estimate.log10_bounds(request.table.counts)
    try:
        rate = fisher_estimate.tail_rate(
            request.table.counts, request.draws, request.seed, request.work_limit, progress
        )
    except TooLargeError as error:
        return _bounded(bounds, f"{reason} {_cause(error)}")
    details = rate.to_dict() | {"log10_bounds": list(bounds)}
    if not rate.estimate:
        below = range_texts((0, math.log10(rate.interval[1])), 2)[1]
        text = f"below {below}  (Monte Carlo; 99% confidence); it may be far smaller"
        reason += f" None of {rate.draws:,} draws is as extreme as the table."
        return Opinion(
            method="Monte Carlo", value=rate, reason=reason, _text=text, _details=details
        )
    return Opinion(
        method="Monte Carlo",
        decimal=rate.decimal(),
        value=rate,
        reason=reason,
        _text=f"about {rate.decimal()}  (Monte Carlo; 99% interval {rate.ends()})",
        _details=details,
    )


def barnard_opinion(request: Request, progress: Progress) -> Opinion:
    """Barnard's test. Draws cannot find a maximum, so it has no estimate."""
    try:
        maximum = barnard_test(request.table, **request.limits).pvalue
    except TooLargeError as error:
        return Opinion(reason=_cause(error))
    return Opinion(
        method="certified",
        decimal=maximum.decimal(),
        value=maximum,
        _text=f"{maximum.decimal()}  (certified)",
        _details=maximum.to_dict(),
    )


def posterior_opinion(request: Request) -> Opinion:
    """The posterior probability that θ1 > θ2."""
    try:
        under_less = probability(request.table, "less", **request.limits)
    except TooLargeError as error:
        return Opinion(reason=_cause(error))
    return _exact(bayes.posterior(column_sums(request.table.counts), under_less), "probability")


def _exact(value: mpq, name: str) -> Opinion:
    shown = readable(value)
    if 0 < 1 - value < mpq(1, 10**SHOWN_DIGITS):
        shown = f"1 - {readable(1 - value)}"
    return Opinion(
        method="exact",
        decimal=scientific(value, SHOWN_DIGITS),
        value=value,
        _text=f"{shown}  (exact)",
        _details={name: fraction_text(value)},
    )


def _bounded(bounds: tuple[float, float], reason: str) -> Opinion:
    text = "between {} and {}  (certain bounds)".format(*range_texts(bounds, 2))
    return Opinion(reason=reason, _text=text, _details={"log10_bounds": list(bounds)})


def _cause(error: TooLargeError) -> str:
    """The first sentence of a refusal. Its advice is about another command."""
    sentence = str(error).partition(". ")[0].rstrip(".")
    return f"{sentence[0].upper()}{sentence[1:]}."
