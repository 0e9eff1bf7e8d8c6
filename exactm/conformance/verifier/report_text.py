"""A report as a person reads it: the verdict, the counts, and then each cause with its fix."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from exactm.conformance.vectors.flags import FLAGS
from exactm.conformance.verifier.diagnosis import ADVICE, Advice
from exactm.conformance.verifier.replies import PROBLEMS
from exactm.conformance.verifier.verdicts import STATUSES, Verdict
from exactm.writing.escape import for_terminal
from exactm.writing.grid import text_grid
from exactm.writing.rationals import SHOWN_DIGITS, readable

if TYPE_CHECKING:
    from exactm.conformance.verifier.report import Report

_WIDTH = 100
_MOST_LISTED = 3
_MOST_STDERR_LINES = 8
_LONGEST_TABLE = 200
_ACCEPTED = Advice("An invalid input got a p-value.", "Check the input, and reply with error.")


def as_text(report: "Report") -> str:
    """Paragraphs, the most important first."""
    parts = [
        _headline(report),
        _counts(report),
        *_common_flag(report),
        *_causes(report),
        *_remarks(report),
    ]
    return "\n\n".join(parts)


def comparison(verdict: Verdict) -> str:
    """What was expected and what came, with enough digits to tell them apart."""
    if verdict.answer is None:
        return verdict.detail
    if verdict.case.error:
        return f"got {readable(verdict.answer)}, but {verdict.detail}"
    digits = max(SHOWN_DIGITS, int(min(verdict.digits or 0, 37)) + 3)
    expected, got = readable(verdict.case.pvalue, digits), readable(verdict.answer, digits)
    return f"expected {expected}, got {got}" + f": {verdict.detail}" * bool(verdict.detail)


def _headline(report: "Report") -> str:
    counts = ", ".join(f"{getattr(report, status):,} {status}" for status in STATUSES)
    if abandoned := sum(verdict.cause == "abandoned" for verdict in report.verdicts):
        counts += f" ({abandoned:,} of those abandoned)"
    if known := sum(verdict.known for verdict in report.failures):
        counts += f" ({_number(known, 'known failure')})"
    rule = "exact mode" if report.rtol is None else f"relative tolerance {float(report.rtol):g}"
    unchecked = "\nNothing was checked." * (report.passed + report.wrong == 0)
    return f"{'PASSED' if report.ok else 'FAILED'}: {counts}; {rule}.{unchecked}"


def _counts(report: "Report") -> str:
    rows = [["suite", *STATUSES, "correct digits: worst", "median"]]
    for name, row in report.suites.items():
        digits = (_digits(row[key]) for key in ("worst_digits", "median_digits"))
        rows.append([name, *(f"{row[status]:,}" for status in STATUSES), *digits])
    return text_grid(rows)


def _digits(digits: float | None) -> str:
    return "-" if digits is None else "exact" if digits == math.inf else f"{digits:.1f}"


def _common_flag(report: "Report") -> Iterator[str]:
    """One fault that has no name can match several named ones by chance."""
    wrong = [v for v in report.failures if v.status == "wrong" and not (v.known or v.case.error)]
    causes = {verdict.cause for verdict in wrong}
    if "unexplained" in causes and len(causes) > 1:
        for flag in _telling_flags(wrong, report.verdicts):
            yield _wrapped(
                f"Every wrong answer has the flag {flag}, and few right ones do. Look there first, "
                f"since the causes below may match by chance. {FLAGS[flag]}",
                "",
            )


def _causes(report: "Report") -> Iterator[str]:
    failures = [verdict for verdict in report.failures if not verdict.known]
    counts = Counter(verdict.cause for verdict in failures)
    for cause in sorted(counts, key=lambda name: (name == "abandoned", -counts[name])):
        group = [verdict for verdict in failures if verdict.cause == cause]
        if cause in PROBLEMS:
            lines = [f"{cause}: {len(group):,} crashed", _wrapped(PROBLEMS[cause])]
        else:
            meaning, fix = ADVICE.get(cause, _ACCEPTED)
            lines = [f"{cause}: {len(group):,} wrong", _wrapped(meaning), _wrapped(f"Fix: {fix}")]
        if cause == "unexplained":
            lines += map(_wrapped, _clues(group, report.verdicts))
        if cause != "abandoned":
            lines.append(_example(group[0], "Smallest table: "))
        yield "\n".join(lines)


def _clues(unexplained: Sequence[Verdict], verdicts: Sequence[Verdict]) -> Iterator[str]:
    """What the unexplained answers have in common."""
    if (fewest := min(verdict.digits or 0 for verdict in unexplained)) >= 3:
        yield (
            f"Each has at least {int(fewest)} correct digits. If they were rounded, print more "
            "digits or allow for it with --rtol."
        )
    if (telling := _telling_flags(unexplained, verdicts)) and len(unexplained) > 1:
        yield f"Flags that all of them have, and few other cases: {', '.join(telling)}."


def _telling_flags(wrong: Sequence[Verdict], verdicts: Sequence[Verdict]) -> list[str]:
    """The flags that all of `wrong` have, and no more other answered cases than that."""
    shared = set.intersection(*(set(verdict.case.flags) for verdict in wrong))
    answered = [verdict for verdict in verdicts if verdict.digits is not None]
    return [
        flag
        for flag in wrong[0].case.flags
        if flag in shared and 2 * len(wrong) >= sum(flag in v.case.flags for v in answered)
    ]


def _remarks(report: "Report") -> Iterator[str]:
    if report.stderr:
        lines = report.stderr.splitlines()[-_MOST_STDERR_LINES:]
        shown = (f"  | {for_terminal(line.expandtabs())}" for line in lines)
        yield "\n".join(["The command's standard error ended with:", *shown])
    if flips := report.flips:
        title = f"At alpha = {readable(report.alpha)} the decision flips in"
        yield _listing(f"{title} {_number(len(flips), 'case')}:", flips)
    elif report.wrong:
        yield f"No decision flips at alpha = {readable(report.alpha)}."
    if zeros := [verdict for verdict in report.verdicts if verdict.rounded_to_zero]:
        title = f"In {_number(len(zeros), 'case')} the answer was 0, the nearest double."
        yield _listing(f"{title} That passes, but log_pvalue would keep the digits:", zeros)
    if mended := [v for v in report.verdicts if v.known and v.status == "passed"]:
        yield _listing(f"{_number(len(mended), 'known failure')} passed:", mended)
    if skips := Counter(v.detail for v in report.verdicts if v.status == "skipped"):
        reasons = (f"{reason} ({count:,})" for reason, count in skips.most_common(_MOST_LISTED))
        yield _wrapped(f"Skipped: {'; '.join(reasons)}.", "")
    for note in report.notes:
        yield _wrapped(note, "")


def _listing(title: str, verdicts: Sequence[Verdict]) -> str:
    lines = [_wrapped(title, ""), *map(_example, verdicts[:_MOST_LISTED])]
    if len(verdicts) > _MOST_LISTED:
        lines.append(f"  and {len(verdicts) - _MOST_LISTED:,} more")
    return "\n".join(lines)


def _example(verdict: Verdict, label: str = "") -> str:
    case = verdict.case
    table = textwrap.shorten(case.table_text, _LONGEST_TABLE, placeholder=" ...")
    first = _wrapped(f'{label}"{table}", {case.alternative} (id {case.id})')
    return f"{first}\n{_wrapped(comparison(verdict), '    ')}".rstrip()


def _wrapped(text: str, indent: str = "  ") -> str:
    return textwrap.fill(
        for_terminal(text),
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )


def _number(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
