"""What a run of the verifier found, counted in the ways that its reports need."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from statistics import median_low
from typing import Any

from gmpy2 import mpq

from exactm.conformance.vectors.generate import Vectors
from exactm.conformance.vectors.solving import flagged
from exactm.conformance.verifier.diagnosis.advice import ADVICE
from exactm.conformance.verifier.diagnosis.frontiers import frontiers
from exactm.conformance.verifier.diagnosis.pattern import formula_or_tail, passing_rtol, pattern
from exactm.conformance.verifier.report import junit, text
from exactm.conformance.verifier.report.coverage import (
    below_an_answer,
    largest_of_each_shape,
    never_tried,
)
from exactm.conformance.verifier.verdicts import BEYOND_DOUBLES, STATUSES, Verdict, smallness
from exactm.quoting import for_terminal
from exactm.tables.design import Design
from exactm.writing.rationals import fraction_text

# The causes that tend to set in at some size. The others say more than a frontier would.
_BY_SIZE = "unexplained", "underflow", "error", "exit", "timeout", "not-a-number", "out-of-range"
_LAST = "abandoned", BEYOND_DOUBLES


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification:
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
    exit_status : int
        The status with which a command ended after its last reply.
    """

    verdicts: tuple[Verdict, ...]
    rtol: mpq | None
    alpha: mpq
    notes: tuple[str, ...] = ()
    stderr: str = ""
    seed: int | None = None
    max_skipped: int | None = None
    set_aside: tuple[Verdict, ...] = ()
    """Wrong answers that doubles account for, in a run that allows for doubles."""
    unasked: tuple[Design, ...] = ()
    left_out: int = 0
    """How many cases of the timed suites and the search there was no time for."""
    uncounted_skips: tuple[str, ...] = ()
    """The suites whose skips do not count towards `max_skipped`."""
    exit_status: int = 0

    @property
    def ok(self) -> bool:
        """Whether something was checked, not too much skipped, and only known failures failed."""
        if self.nothing_checked or self.too_many_skipped:
            return False
        return all(verdict.known for verdict in self.failures)

    @property
    def nothing_checked(self) -> bool:
        """Whether no answer was judged. Refusals suffice only if no valid case was asked."""
        judged = [verdict for verdict in self.verdicts if verdict.status in ("passed", "wrong")]
        if self._valid or self.left_out:
            return all(verdict.case.error for verdict in judged)
        return not judged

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
        """The wrong and the crashed, smallest table first, and those that say least last."""
        failed = (verdict for verdict in self.verdicts if verdict.failed)
        return sorted(failed, key=lambda v: (v.cause in _LAST, smallness(v)))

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

    @property
    def smallest_failure(self) -> Verdict | None:
        """The first of `failures`. After a search it is a shrunk table."""
        return next(iter(self.failures), None)

    @property
    def passing_rtol(self) -> str | None:
        """The least `rtol`, to one digit, at which the answers named `rounded` would pass."""
        rounded = [verdict for verdict in self.verdicts if verdict.cause == "rounded"]
        return passing_rtol(rounded) if rounded else None

    @property
    def too_many_skipped(self) -> bool:
        """Whether the skips alone fail the run."""
        counted = [v for v in self.verdicts if v.suite not in self.uncounted_skips]
        skipped = sum(verdict.status == "skipped" for verdict in counted)
        return self.max_skipped is not None and skipped > self.max_skipped

    @property
    def beyond_doubles(self) -> list[Verdict]:
        """The wrong answers that a correct implementation in doubles may give."""
        counted = (verdict for verdict in self.verdicts if verdict.cause == BEYOND_DOUBLES)
        return sorted((*counted, *self.set_aside), key=smallness)

    @property
    def never_tried(self) -> dict[str, Any]:
        """The `alternatives`, `shapes` and `sizes` that were only ever skipped or left out."""
        tried, left_out = set(), set(self.unasked)
        for verdict in self._valid:
            if verdict.status == "skipped" or verdict.cause == "abandoned":
                left_out.add(verdict.case.design)
            else:
                tried.add(verdict.case.design)
        return never_tried(tried, left_out)

    @cached_property
    def coverage(self) -> dict[str, Any]:
        """Of the valid `cases`, how many were `answered`, `skipped` and `left_out`."""
        return {
            "cases": len(self._valid) + self.left_out,
            "answered": sum(verdict.answer is not None for verdict in self._valid),
            "skipped": sum(verdict.status == "skipped" for verdict in self._valid),
            "left_out": self.left_out,
        }

    @property
    def largest_answered(self) -> list[Design]:
        """For each shape and alternative that got an answer, the design with the most tables."""
        return largest_of_each_shape(self._answered_designs)

    @cached_property
    def small_skips(self) -> list[Verdict]:
        """The skipped tables that are in no way larger than one that was answered."""
        skipped = [verdict for verdict in self._valid if verdict.status == "skipped"]
        small = below_an_answer(
            {verdict.case.design for verdict in skipped}, self._answered_designs
        )
        return sorted(
            (verdict for verdict in skipped if verdict.case.design in small), key=smallness
        )

    @cached_property
    def frontiers(self) -> list[dict[str, Any]]:
        """The sizes at which right answers turn to failures, each with its `cause` and `text`."""
        groups = ([v for v in self.verdicts if v.cause == cause] for cause in _BY_SIZE)
        found = (frontiers(group, self.verdicts) for group in groups if group)
        return [frontier.to_dict() for each in found for frontier in each]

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
            "coverage": self.coverage,
            "largest_answered": [asdict(design) for design in self.largest_answered],
            "small_skips": [verdict.case.id for verdict in self.small_skips],
            "exit_status": self.exit_status,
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
        return text.as_text(self)

    @cached_property
    def _valid(self) -> list[Verdict]:
        return [verdict for verdict in (*self.verdicts, *self.set_aside) if not verdict.case.error]

    @property
    def _answered_designs(self) -> set[Design]:
        return {verdict.case.design for verdict in self._valid if verdict.answer is not None}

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
