"""One answer as evidence for or against a fault."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from gmpy2 import mpq

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.verdicts import Verdict
from exactm.writing.rationals import nearest_double


class Bearing(Enum):
    """What an answer says of a fault."""

    SHOWS = auto()
    """The fault gives this wrong answer."""
    FITS = auto()
    """So it does, but so would many others: an answer of 0 or 1, say."""
    SILENT = auto()
    """The answer says nothing either way."""
    DOUBTS = auto()
    """The fault does not give this wrong answer, though a second one might."""
    MISSES = auto()
    """The fault would have given another wrong answer."""
    REFUTES = auto()
    """The fault would have spoiled this answer."""


class Finding(NamedTuple):
    """A bearing and, where the fault gives the answer, a few words on how."""

    bearing: Bearing
    words: str = ""


SILENT = Finding(Bearing.SILENT)
DOUBTS = Finding(Bearing.DOUBTS)
MISSES = Finding(Bearing.MISSES)
REFUTES = Finding(Bearing.REFUTES)


def explains(words: str, telling: bool = True) -> Finding:
    """The finding for a wrong answer that the fault gives."""
    return Finding(Bearing.SHOWS if telling else Bearing.FITS, words)


@dataclass(frozen=True, eq=False)
class GivenPValue:
    """A number that was given for a valid case."""

    verdict: Verdict
    case: Case
    value: mpq
    slack: mpq
    """How far it may be from what was computed, by the tolerance or by its printing."""
    right: bool
    """Whether it is the p-value, to within that."""

    def matches(self, predicted: mpq) -> bool:
        """Within the slack, and so close that the fault accounts for 99% of the error."""
        room = min(self.slack, abs(self.value - self.case.pvalue) / 100)
        return bool(abs(self.value - predicted) <= room)

    def weigh(self, predicted: mpq | None, words: str) -> Finding:
        """The finding for a fault that is bound to give `predicted`, perhaps capped at 1."""
        if predicted is None:
            return SILENT
        if abs(predicted - self.case.pvalue) <= 2 * self.slack:
            return SILENT if self.right else DOUBTS
        if self.value == 1 < predicted:
            return SILENT if self.right else explains(f"{words}, capped at 1", telling=False)
        if self.value == 0 and abs(predicted) < 1 and nearest_double(predicted) == 0:
            return SILENT if self.right else explains(words, telling=False)
        if self.right:
            return REFUTES
        if not self.matches(predicted):
            return MISSES
        return explains(words, telling=predicted > 0 and abs(predicted - 1) > self.slack)


class Fault(NamedTuple):
    """A hypothesis about the implementation. Several may share a name."""

    name: str
    weigh: Callable[[GivenPValue], Finding]
    loose: bool = False
    """Whether it allows a range of answers, so that other faults can pass for it."""
    costly: bool = False
    """Whether each answer takes another p-value to weigh."""
