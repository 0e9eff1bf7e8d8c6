"""Each answer that `compare` lists: exact if that is within the limits, or else the next best."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from gmpy2 import mpq

from exactm.comparison import bayes, fisher_estimate
from exactm.comparison.barnard import certified_barnard
from exactm.comparison.fisher import exact_fisher
from exactm.comparison.nuisance import certain_digits
from exactm.errors import TooLargeError
from exactm.inference.bounds import log10_bounds, positional, range_texts
from exactm.inference.significance import exact_probability, exact_test
from exactm.monte_carlo.estimation import estimated_test
from exactm.monte_carlo.rate import CONFIDENCE
from exactm.planning.limits import Limits
from exactm.progress import Progress
from exactm.tables.table import Table, column_sums
from exactm.writing.rationals import fraction_text, readable, scientific

_ESTIMATE_FIELDS = "log10", "log10_interval", "log10_bounds", "sampler", "trusted", "confidence"


@dataclass(frozen=True, kw_only=True)
class Opinion:
    """One p-value or probability, and how it was found.

    Attributes
    ----------
    method : {"exact", "certified", "Monte Carlo"} or None
        None if there is no value, though there may be certain bounds.
    decimal : str or None
        The value in scientific notation.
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


class Question(NamedTuple):
    """A table, and what each answer about it may use."""

    table: Table
    digits: int
    draws: int
    seed: int
    limits: Limits


def m_test_opinion(question: Question, progress: Progress) -> Opinion:
    """The two-sided m-test."""
    table, digits, draws, seed, limits = question
    try:
        return _exact(exact_test(table, "two-sided", limits, progress).pvalue, "pvalue", digits)
    except TooLargeError as error:
        reason = _sentence(error.cause)
    try:
        found = estimated_test(table, table.design(), draws, seed, CONFIDENCE, limits, progress)
    except TooLargeError as error:
        return _bounded(log10_bounds(table.counts), f"{reason} {_sentence(error.cause)}")
    if not found.trusted:
        return _bounded(found.log10_bounds, f"{reason} No estimate can be trusted.")
    low, high = range_texts(found.log10_interval, 3)
    interval = f"99% interval {low} to {high}"
    if found.sampler == "weighted":
        interval = f"approximate {interval}"
    return Opinion(
        method="Monte Carlo",
        decimal=found.decimal,
        value=found,
        reason=reason,
        _text=f"about {positional(found.decimal)}  (Monte Carlo; {interval})",
        _details={key: value for key, value in found.to_dict().items() if key in _ESTIMATE_FIELDS},
    )


def fisher_opinion(question: Question, progress: Progress) -> Opinion:
    """Fisher's test."""
    table, digits, draws, seed, limits = question
    try:
        return _exact(exact_fisher(table, limits, progress).pvalue, "pvalue", digits)
    except TooLargeError as error:
        reason = _sentence(error.cause)
    bounds = fisher_estimate.log10_bounds(table.counts)
    try:
        rate = fisher_estimate.tail_rate(table.counts, draws, seed, limits, progress)
    except TooLargeError as error:
        return _bounded(bounds, f"{reason} {_sentence(error.cause)}")
    if rate.estimate > 0:
        shown = rate.decimal()
        decimal = scientific(mpq(shown), digits=len(shown.replace(".", "").lstrip("0")))
        text = f"about {shown}  (Monte Carlo; 99% interval {rate.ends()})"
    else:
        decimal = None
        _, below = range_texts((0, math.log10(rate.interval[1])), 2)
        text = f"below {below}  (Monte Carlo; 99% confidence); it may be far smaller"
        reason += f" None of {rate.draws:,} draws is as extreme as the table."
    return Opinion(
        method="Monte Carlo",
        decimal=decimal,
        value=rate,
        reason=reason,
        _text=text,
        _details=rate.to_dict() | {"log10_bounds": list(bounds)},
    )


def barnard_opinion(question: Question, progress: Progress) -> Opinion:
    """Barnard's test. Draws cannot find a maximum, so it has no estimate."""
    try:
        maximum = certified_barnard(question.table, question.limits).pvalue
    except TooLargeError as error:
        return Opinion(reason=_sentence(error.cause))
    decimal = scientific(maximum.upper, certain_digits(maximum, question.digits))
    return Opinion(
        method="certified",
        decimal=decimal,
        value=maximum,
        _text=f"{maximum.decimal(question.digits)}  (certified)",
        _details=maximum.to_dict() | {"decimal": decimal},
    )


def posterior_opinion(question: Question) -> Opinion:
    """The posterior probability that θ1 > θ2."""
    try:
        under_less = exact_probability(question.table, "less", question.limits)
    except TooLargeError as error:
        return Opinion(reason=_sentence(error.cause))
    posterior = bayes.posterior(column_sums(question.table.counts), under_less)
    return _exact(posterior, "probability", question.digits)


def _exact(value: mpq, name: str, digits: int) -> Opinion:
    shown = readable(value, digits)
    if 0 < 1 - value < mpq(1, 10) ** digits:  # it would read as 1, or nearly
        shown = f"1 - {readable(1 - value, digits)}"
    return Opinion(
        method="exact",
        decimal=scientific(value, digits),
        value=value,
        _text=f"{shown}  (exact)",
        _details={name: fraction_text(value)},
    )


def _bounded(bounds: tuple[float, float], reason: str) -> Opinion:
    low, high = range_texts(bounds, 2)
    text = f"between {low} and {high}  (certain bounds)"
    return Opinion(reason=reason, _text=text, _details={"log10_bounds": list(bounds)})


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
