"""The result of a run of the verifier."""

import math
from collections import Counter
from typing import Any

from exactm.conformance.vectors.generate import Vectors
from exactm.conformance.vectors.solving import flagged
from exactm.conformance.verifier.diagnosis.advice import ADVICE
from exactm.conformance.verifier.diagnosis.pattern import formula_or_tail, pattern
from exactm.conformance.verifier.report import junit
from exactm.conformance.verifier.report import text as report_text
from exactm.conformance.verifier.report.summary import Outcome
from exactm.conformance.verifier.verdicts import STATUSES
from exactm.quoting import for_terminal
from exactm.writing.rationals import fraction_text


class Report(Outcome):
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
    seed : int or None
        The seed of the search, if there was one.
    """

    def to_dict(self) -> dict[str, Any]:
        """What `exactm verify --json` prints."""
        failures = [verdict.to_dict() for verdict in self.failures]
        unexplained = [verdict for verdict in self.failures if verdict.cause == "unexplained"]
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
            "beyond_doubles": [verdict.case.id for verdict in self.beyond_doubles],
            "never_tried": self.never_tried,
            "max_skipped": self.max_skipped,
            "seed": self.seed,
            "frontiers": self.frontiers,
            "pattern": [
                *(pattern(unexplained, self.verdicts) if unexplained else ()),
                *formula_or_tail(self.verdicts),
            ],
            "passing_rtol": self.passing_rtol,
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

    def to_vectors(self) -> Vectors:
        """The cases that failed, smallest first, to run again with `vectors=`."""
        cases = {verdict.case.id: verdict.case for verdict in self.failures}
        return Vectors("failures", "Cases that an implementation failed.", flagged(cases.values()))

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return report_text.as_text(self)
