"""The result of a run of the verifier."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median_low
from typing import Any

from gmpy2 import mpq

from exactm.conformance.verifier import junit, report_text
from exactm.conformance.verifier.diagnosis import ADVICE
from exactm.conformance.verifier.verdicts import STATUSES, Verdict, smallness
from exactm.writing.escape import for_terminal
from exactm.writing.rationals import fraction_text


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """What `verify` found. It prints as `exactm verify` does, and is true only if `ok`.

    Attributes
    ----------
    verdicts : tuple of Verdict
        For each case: `case`, `suite`, `status`, `answer`, `digits`, `cause` and `detail`.
    rtol : mpq or None
        The relative tolerance; None in exact mode.
    alpha : mpq
    notes : tuple of str
        Remarks on the run as a whole.
    stderr : str
        The end of a command's standard error when it first failed.
    """

    verdicts: tuple[Verdict, ...]
    rtol: mpq | None
    alpha: mpq
    notes: tuple[str, ...] = ()
    stderr: str = ""

    @property
    def ok(self) -> bool:
        """Whether something was checked, and nothing failed but known failures."""
        return self.passed + self.wrong > 0 and all(v.known for v in self.failures)

    @property
    def passed(self) -> int:
        """Right answers, and invalid inputs that were refused."""
        return self._count("passed")

    @property
    def wrong(self) -> int:
        """Wrong answers, and invalid inputs that got an answer."""
        return self._count("wrong")

    @property
    def skipped(self) -> int:
        """Cases that the implementation left out."""
        return self._count("skipped")

    @property
    def crashed(self) -> int:
        """Cases with no usable answer."""
        return self._count("crashed")

    @property
    def failures(self) -> list[Verdict]:
        """The wrong and the crashed, smallest table first and abandoned cases last."""
        failed = (verdict for verdict in self.verdicts if verdict.failed)
        return sorted(failed, key=lambda v: (v.cause == "abandoned", smallness(v)))

    @property
    def diagnoses(self) -> dict[str, int]:
        """How many wrong answers each cause accounts for, the commonest first."""
        return dict(Counter(v.cause for v in self.verdicts if v.cause in ADVICE).most_common())

    @property
    def flips(self) -> list[Verdict]:
        """The answers that reverse the decision at `alpha`, smallest table first."""
        return sorted((v for v in self.verdicts if v.flips(self.alpha)), key=smallness)

    @property
    def suites(self) -> dict[str, dict[str, Any]]:
        """For each suite, the four counts, `worst_digits` and `median_digits`."""
        names = dict.fromkeys(verdict.suite for verdict in self.verdicts)
        return {name: _summary(v for v in self.verdicts if v.suite == name) for name in names}

    def to_dict(self) -> dict[str, Any]:
        """What `exactm verify --json` prints."""
        failures = [verdict.to_dict() for verdict in self.failures]
        return {
            "ok": self.ok,
            **{status: self._count(status) for status in STATUSES},
            "known": sum(verdict.known for verdict in self.failures),
            "rtol": None if self.rtol is None else fraction_text(self.rtol),
            "alpha": fraction_text(self.alpha),
            "suites": {
                name: {key: "exact" if value == math.inf else value for key, value in row.items()}
                for name, row in self.suites.items()
            },
            "diagnoses": self.diagnoses,
            "fixes": {name: ADVICE[name].fix for name in self.diagnoses},
            "problems": dict(Counter(v.cause for v in self.verdicts if v.status == "crashed")),
            "flips": [verdict.case.id for verdict in self.flips],
            "rounded_to_zero": [v.case.id for v in self.verdicts if v.rounded_to_zero],
            "smallest_failure": failures[0] if failures else None,
            "failures": failures,
            "notes": list(self.notes),
            "stderr": self.stderr,
        }

    def to_junit(self) -> str:
        """JUnit XML, with a test for each case."""
        return junit.as_junit(self)

    def to_known_failures(self) -> str:
        """The failures as a file for `known_failures`: an id and a comment on each line."""
        return "".join(
            f"{v.case.id}  # {v.cause}: {v.case.table_text}, {for_terminal(v.case.alternative)}\n"
            for v in self.failures
        )

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return report_text.as_text(self)

    def _count(self, status: str) -> int:
        return sum(verdict.status == status for verdict in self.verdicts)


def _summary(verdicts: Iterable[Verdict]) -> dict[str, Any]:
    counts, digits = dict.fromkeys(STATUSES, 0), []
    for verdict in verdicts:
        counts[verdict.status] += 1
        if (correct := verdict.digits) is not None:
            digits.append(correct if correct == math.inf else math.floor(10 * correct) / 10)
    return {
        **{str(status): count for status, count in counts.items()},
        "worst_digits": min(digits, default=None),
        "median_digits": median_low(digits) if digits else None,
    }
