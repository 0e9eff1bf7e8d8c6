"""One table, with second opinions side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import fill
from typing import Any, Unpack

from exactm.comparison import opinions
from exactm.comparison.bayes import log10_bayes_factor
from exactm.comparison.opinions import Opinion
from exactm.inference.wording import table_blocks, table_record
from exactm.monte_carlo.simulation import checked_draws, checked_seed
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, as_limits
from exactm.progress import Progress, ignore_progress
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.table import Table
from exactm.writing.rationals import SHOWN_DIGITS, check_digits
from exactm.writing.report import Block, Report

TITLES = {"m-test": "m-test", "barnard": "Barnard (pooled)", "fisher": "Fisher"}

_TESTS = {
    "m-test": opinions.m_test_opinion,
    "fisher": opinions.fisher_opinion,
    "barnard": opinions.barnard_opinion,
}
_MEANINGS = {
    "m-test": "Its Type I error rate is at most the level only on average over a uniform prior.",
    "fisher": "Fixes both margins. Its Type I error rate is always at most the level.",
    "barnard": "Takes the worst theta. Its Type I error rate is always at most the level.",
}
_BAYES_MEANING = "The table is {} times as probable if the groups {} as if they {}."
_POSTERIOR_MEANING = "The probability that the first outcome is more likely in the first group."
_PRIORS = "The Bayesian figures assume a uniform prior on the outcome probabilities."
_DIGITS_OF_A_DOUBLE = 15


@dataclass(frozen=True, repr=False, kw_only=True)
class Comparison(Report):
    """Several tests of one table.

    Attributes
    ----------
    tests : mapping of str to Opinion
        The two-sided p-values of "m-test", "fisher" and, for 2×2, "barnard".
    log10_bayes_factor : float
        For "the groups differ" against "they are the same", with uniform priors.
    posterior : Opinion or None
        For 2×2, the posterior probability that θ1 > θ2, with uniform priors.
    seed : int or None
        That of the estimates, or None if there are none.
    labelled : Table
    """

    tests: Mapping[str, Opinion] = field(hash=False)
    log10_bayes_factor: float
    posterior: Opinion | None
    seed: int | None
    labelled: Table
    _digits: int

    def to_dict(self) -> dict[str, Any]:
        """What `exactm compare --json` prints."""
        return {
            **table_record(self.labelled),
            "tests": {
                name: test.to_dict() | {"meaning": _MEANINGS[name]}
                for name, test in self.tests.items()
            },
            "log10_bayes_factor": self.log10_bayes_factor,
            "posterior": None if self.posterior is None else self.posterior.to_dict(),
            "seed": self.seed,
        }

    def _blocks(self) -> list[Block]:
        figures = {f"{TITLES[name]} p-value": test._text for name, test in self.tests.items()}
        meanings = {TITLES[name]: _MEANINGS[name] for name in self.tests}
        reasons = {TITLES[name]: test.reason for name, test in self.tests.items()}
        digits = min(self._digits, _DIGITS_OF_A_DOUBLE)
        figures["log10 Bayes factor"] = f"{self.log10_bayes_factor:.{digits}g}"
        meanings["Bayes factor"] = self._bayes_meaning()
        if self.posterior is not None:
            figures["posterior of theta1 > theta2"] = self.posterior._text
            meanings["posterior"] = _POSTERIOR_MEANING
            reasons["posterior"] = self.posterior.reason
        closing = [fill(f"{name}: {reason}", 100) for name, reason in reasons.items() if reason]
        if closing:
            closing.append("--work-limit and --memory-limit raise the limits.")
        if self.seed is not None:
            closing.append(f"The seed is {self.seed}.")
        return [
            "Second opinions, two-sided",
            *table_blocks(self.labelled),
            figures,
            meanings,
            "\n".join([_PRIORS, *closing]),
        ]

    def _bayes_meaning(self) -> str:
        exponent = abs(self.log10_bayes_factor)
        if exponent < 5:
            rounded = float(f"{10**exponent:.3g}")
            factor = f"{rounded:,g}"
        else:
            factor = f"10^{exponent:,.1f}"
        favoured, other = "differ", "are the same"
        if self.log10_bayes_factor < 0:
            favoured, other = other, favoured
        return _BAYES_MEANING.format(factor, favoured, other)


def compare(
    table: TableLike,
    *,
    groups: Groups | None = None,
    digits: int = SHOWN_DIGITS,
    draws: int = 200_000,
    seed: int | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Comparison:
    """The m-test of a table beside Fisher's and Barnard's tests and two Bayesian figures.

    Parameters
    ----------
    table, groups, progress, **reading
        As in `m_test`.
    digits : int
        Significant digits of each decimal. An estimate, or Barnard's p-value, has only as many as
        its interval or its bounds support.
    draws, seed
        As in `estimate`, for a p-value that is past exact reach.
    work_limit, memory_limit
        As in `m_test`, for each answer on its own. One past the limits does not stop the others.

    Returns
    -------
    Comparison
        With `tests`, `log10_bayes_factor` and `posterior`.

    Examples
    --------
    >>> found = compare([[2, 6], [7, 2]])
    >>> found.tests["m-test"].decimal, found.tests["fisher"].decimal
    ('2.389505919e-02', '5.668449198e-02')
    >>> round(found.log10_bayes_factor, 3), found.posterior.value
    (0.683, mpq(1711,92378))
    """
    labelled, report = as_table(table, groups, **reading), progress or ignore_progress
    limits = as_limits(work_limit, memory_limit)
    check_digits(digits)
    question = opinions.Question(labelled, digits, checked_draws(draws), checked_seed(seed), limits)
    two_by_two = len(labelled.counts) == len(labelled.counts[0]) == 2
    names = list(_TESTS) if two_by_two else ["m-test", "fisher"]
    tests: dict[str, Opinion] = {}

    def report_within_a_test(done: float) -> None:
        report((len(tests) + done) / len(names))

    for name in names:
        tests[name] = _TESTS[name](question, report_within_a_test)
    posterior = opinions.posterior_opinion(question) if two_by_two else None
    report(1.0)
    drawn = any(test.method == "Monte Carlo" for test in tests.values())
    return Comparison(
        tests=tests,
        log10_bayes_factor=log10_bayes_factor(labelled.counts),
        posterior=posterior,
        seed=question.seed if drawn else None,
        labelled=labelled,
        _digits=digits,
    )
