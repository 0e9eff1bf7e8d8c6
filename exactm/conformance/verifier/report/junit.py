"""A report as JUnit XML, for a CI server."""

from __future__ import annotations

from typing import TYPE_CHECKING
from xml.etree import ElementTree

from exactm.conformance.verifier.diagnosis.advice import ADVICE
from exactm.conformance.verifier.report.text import comparison
from exactm.conformance.verifier.verdicts import Verdict

if TYPE_CHECKING:
    from exactm.conformance.verifier.report.verification import Verification

_TAGS = {"wrong": "failure", "crashed": "error", "skipped": "skipped"}
_TOTALS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def as_junit(report: Verification) -> str:
    """Wrong is a failure, crashed is an error, and a known failure is skipped."""
    root = ElementTree.Element("testsuites", name="exactm verify")
    suites: dict[str, ElementTree.Element] = {}
    for verdict in report.verdicts:
        if verdict.suite not in suites:
            name = _inert(verdict.suite)
            suites[verdict.suite] = ElementTree.SubElement(root, "testsuite", name=name)
        suites[verdict.suite].append(_test(verdict))
    nothing = report.nothing_checked and not report.failures
    if nothing or report.too_many_skipped:  # or all would look well
        suites["run"] = ElementTree.SubElement(root, "testsuite", name="run")
        test = ElementTree.SubElement(suites["run"], "testcase", name="something was checked")
        message = "nothing was checked" if nothing else "too many cases were skipped"
        ElementTree.SubElement(test, "error", message=message)
    for element in (root, *suites.values()):
        for total, tag in _TOTALS.items():
            element.set(total, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _test(verdict: Verdict) -> ElementTree.Element:
    case = verdict.case
    test = ElementTree.Element("testcase", classname=_inert(verdict.suite), name=_inert(case.id))
    if verdict.status == "passed":
        return test
    excused = verdict.known and verdict.failed
    message = _inert(comparison(verdict))
    if excused:
        message = f"known failure: {message}"
    tag = "skipped" if excused else _TAGS[verdict.status]
    result = ElementTree.SubElement(test, tag, message=message)
    if tag != "skipped":
        result.set("type", verdict.cause)
    fix = f". Fix: {ADVICE[verdict.cause].fix}" if verdict.cause in ADVICE else ""
    result.text = _inert(f"{case.table_text}, {case.alternative}{fix}")
    return test


def _inert(text: str) -> str:
    """XML has no way to hold most control characters, so they are spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
