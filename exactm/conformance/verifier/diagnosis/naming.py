"""Which faults the evidence bears out.

Implementations often have one routine for 2×2 tables, one for larger ones and one for each
one-sided test, so a fault is tried on each of these families. It stands in a family if it would
have spoiled no right answer there, and if it gives nine in ten of the wrong ones that it has to
account for.

An answer that many faults give, such as 0 or 1, is never evidence by itself. A fault that stands in
only some families needs three answers that are, or eight if it allows a range of answers. Two
faults in the same answer leave it unexplained.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactm.conformance.vectors.doubles import error_bound
from exactm.conformance.verifier.diagnosis import formulas, precision, ties
from exactm.conformance.verifier.diagnosis.evidence import Bearing, Fault, Finding, GivenPValue
from exactm.conformance.verifier.verdicts import BEYOND_DOUBLES, Verdict

_FINEST = mpq(1, 10**9)
_GIVEN_PER_MISS = 9
_TO_SHOW_IN_PART, _TO_SHOW_LOOSELY_IN_PART = 3, 8
_MISSES_TO_GIVE_UP = 20
_OPEN = "", BEYOND_DOUBLES  # the causes that a diagnosis may replace
_VAGUE = "cancellation", "underflow"  # they bound an answer, where the others compute it
_GIVES = Bearing.SHOWS, Bearing.FITS

_Findings = dict[GivenPValue, Finding]


def diagnose(verdicts: Sequence[Verdict], rtol: mpq) -> list[Verdict]:
    """The verdicts, with a cause for each wrong answer to a valid case."""
    numbers = [
        v for v in verdicts if v.answer is not None and not v.case.error and v.cause in _OPEN
    ]
    if all(verdict.status == "passed" or verdict.cause for verdict in numbers):
        return list(verdicts)
    printing = precision.printing_of(numbers)
    answers = [_answer(verdict, max(rtol, _FINEST), printing) for verdict in numbers]
    answers.sort(key=lambda a: (a.case.design.total, a.case.design.outcomes, a.case.design.sizes))
    families: dict[object, list[GivenPValue]] = {}
    for answer in answers:
        design = answer.case.design
        family = design.alternative, design.outcomes * len(design.sizes) > 4
        families.setdefault(family, []).append(answer)
    faults = [*formulas.FAULTS, *ties.faults(answers), *precision.faults(answers, printing)]
    evidence = {fault: [_weigh(fault, each) for each in families.values()] for fault in faults}
    named = {id(answer.verdict): found for answer, found in _name(evidence).items()}
    diagnosed = []
    for verdict in verdicts:
        if id(verdict) in named:
            cause, detail = named[id(verdict)]
            verdict = replace(verdict, cause=cause, detail=detail)
        elif verdict.status == "wrong" and not verdict.cause:
            verdict = replace(verdict, cause="unexplained")
        diagnosed.append(verdict)
    return diagnosed


def _answer(
    verdict: Verdict, rtol: mpq, printing: precision.PrintedPrecision | None
) -> GivenPValue:
    rtol = max(rtol, mpq(error_bound(verdict.case.design)))
    slack = max(rtol * abs(verdict.answer), printing.unit(verdict) if printing else 0)
    right = verdict.status == "passed" or abs(verdict.answer - verdict.case.pvalue) <= slack
    return GivenPValue(verdict, verdict.case, verdict.answer, slack, right)


def _weigh(fault: Fault, family: Sequence[GivenPValue]) -> _Findings:
    """The findings that matter, smallest table first, until the fault is plainly not there."""
    findings: _Findings = {}
    counts: Counter[Bearing] = Counter()
    if fault.costly and all(answer.right for answer in family):
        return findings
    for answer in family:
        finding = fault.weigh(answer)
        if answer.verdict.cause == BEYOND_DOUBLES:  # a correct port gives such answers too
            finding = Finding(Bearing.FITS if finding.words else Bearing.SILENT, finding.words)
        if finding.bearing is Bearing.SILENT or (finding.words and not answer.verdict.failed):
            continue
        findings[answer] = finding
        counts[finding.bearing] += 1
        hopeless = counts[Bearing.MISSES] > _MISSES_TO_GIVE_UP + counts[Bearing.SHOWS]
        if finding.bearing is Bearing.REFUTES or hopeless:
            break
    return findings


def _name(evidence: dict[Fault, list[_Findings]]) -> dict[GivenPValue, tuple[str, str]]:
    """Faults may cover for each other's doubts, so drop those that fall until the rest stand."""
    covered = {answer for each in evidence.values() for findings in each for answer in findings}
    while True:
        standing = {fault: _given(fault, each, covered) for fault, each in evidence.items()}
        named: dict[GivenPValue, tuple[str, str]] = {}
        # Of faults that give the same answers, the sharpest, and then the one that gives most.
        for fault in sorted(standing, key=lambda f: (f.name in _VAGUE, -len(standing[f]))):
            fresh = {a: found for a, found in standing[fault].items() if a not in named}
            shown = any(found.bearing is Bearing.SHOWS for found in fresh.values())
            if shown and 2 * len(fresh) > len(standing[fault]):
                named |= {answer: (fault.name, found.words) for answer, found in fresh.items()}
        if covered <= named.keys():
            return named
        covered &= named.keys()


def _given(fault: Fault, families: list[_Findings], covered: set[GivenPValue]) -> _Findings:
    """The wrong answers that the fault gives, in the families where it stands."""
    given: _Findings = {}
    everywhere = True
    for findings in families:
        gives = {answer: found for answer, found in findings.items() if found.bearing in _GIVES}
        bearings = Counter(
            found.bearing
            for answer, found in findings.items()
            if found.bearing is not Bearing.DOUBTS or answer not in covered
        )
        misses = bearings[Bearing.MISSES] + bearings[Bearing.DOUBTS]
        if bearings[Bearing.REFUTES] or len(gives) < _GIVEN_PER_MISS * misses:
            everywhere = False
        else:
            given |= gives
    # Among several families, one may bear a fault out by chance.
    if everywhere:
        needed = 1
    elif fault.loose:
        needed = _TO_SHOW_LOOSELY_IN_PART
    else:
        needed = _TO_SHOW_IN_PART
    shown = sum(found.bearing is Bearing.SHOWS for found in given.values())
    return given if shown >= needed else {}
