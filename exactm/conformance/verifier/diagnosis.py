"""The known faults that reproduce a wrong answer.

Each test below works out what an implementation with that fault would have answered, and returns
a few words on it only if that is the answer that was given.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

from gmpy2 import mpq

from exactm.conformance.vectors.cases import Case
from exactm.conformance.vectors.flags import SMALLEST_NORMAL
from exactm.conformance.vectors.landscape import landscape
from exactm.conformance.verifier.verdicts import Verdict
from exactm.engines.choice import plan
from exactm.engines.tail import Tail
from exactm.limits import MEMORY_LIMIT, ignore_progress
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.tables.table import Counts, columns, inline
from exactm.writing.rationals import abridged_integer, scientific


class Advice(NamedTuple):
    """What a diagnosis means, and what to do."""

    meaning: str
    fix: str


ADVICE = {
    "underflow": Advice(
        "The answer is what is left when small terms fall out of the floating-point range.",
        "Work with logarithms or integers, and reply with log_pvalue or a string below 1e-308.",
    ),
    "not-normalised": Advice(
        "The answer is half of the one-sided p-value.",
        "Multiply by 2, since the one-sided integral covers only half of the unit square.",
    ),
    "printed-base-case": Advice(
        "The answer follows from the base case (d-1)!/(N+1) that the paper prints in Proof 3.",
        "Start from (d-1)!/((N+1)(N+2)...(N+d-1)); the printed form holds only for d = 2.",
    ),
    "direction-reversed": Advice(
        "The answer is the p-value of the opposite one-sided test.",
        "Exchange less and greater: less tests the null that the first outcome is more likely in "
        "the first group.",
    ),
    "ties-dropped": Advice(
        "The answer is p less a whole number of the tables that tie with the observed one.",
        "Count every table whose probability is at most the observed one's, and compare integers "
        "or fractions, since equal probabilities can round differently.",
    ),
    "transposed": Advice(
        "The answer is the p-value of the transposed table.",
        "Read table[i][j] as outcome i in group j: the column sums are the fixed ones.",
    ),
    "ties-invented": Advice(
        "The answer is p plus tables that were taken for ties, but are not.",
        "Count each table once, and settle close comparisons with integers, not with a tolerance.",
    ),
    "unexplained": Advice(
        "No single known fault reproduces the answer.",
        "Compare your steps for the smallest table with those of `exactm explain`.",
    ),
}

_SECONDS = 2.0  # the most that is spent on one other table
_FINEST = mpq(1, 10**9)
_SMALLEST_SINGLE = mpq(1, 2**126)
_SMALLEST_DOUBLE = mpq(1, 2**1074)
_WIDEST_RELATIVE, _WIDEST_ABSOLUTE = mpq(1, 10), mpq(1, 10**6)  # tolerances that code might use
_MOST_RECOUNTED = 4
_CAPPED = "p times the missing factors, capped at 1"


class _Wrong(NamedTuple):
    """A wrong answer, and the precision that it is taken to have."""

    case: Case
    answer: mpq
    rtol: mpq

    def matches(self, predicted: mpq) -> bool:
        """Within tolerance, and so close that the fault accounts for 99% of the error."""
        room = min(self.rtol * predicted, abs(self.answer - self.case.pvalue) / 100)
        return bool(abs(self.answer - predicted) <= room)

    def tables_short(self, total: mpq, each: mpq) -> int | None:
        """The whole number k for which the answer is `total - k·each`, if there is one."""
        share = (total - self.answer) / each
        k = round(share)
        return int(k) if abs(share - k) <= mpq(1, 100) and self.matches(total - k * each) else None


def diagnose(verdicts: Sequence[Verdict], rtol: mpq) -> list[Verdict]:
    """The verdicts, with a cause for each wrong answer to a valid case."""
    fits = {}
    for i, verdict in enumerate(verdicts):
        if verdict.status == "wrong" and not verdict.case.error:
            wrong = _Wrong(verdict.case, verdict.answer, max(rtol, _FINEST))
            fits[i] = {name: words for name, test in _TESTS.items() if (words := test(wrong))}
    # An answer of 1 proves little, unless the same fault shows uncapped elsewhere in the run.
    if all(found.get("printed-base-case", _CAPPED) == _CAPPED for found in fits.values()):
        for found in fits.values():
            found.pop("printed-base-case", None)
    explains = Counter(name for found in fits.values() for name in found)
    diagnosed = list(verdicts)
    for i, found in fits.items():
        cause = max(found, key=lambda name: explains[name], default="unexplained")
        diagnosed[i] = replace(verdicts[i], cause=cause, detail=found.get(cause, ""))
    return diagnosed


def _underflow(wrong: _Wrong) -> str | None:
    case, answer, _ = wrong
    if answer == 0 and case.probability < SMALLEST_NORMAL:
        return "the table's probability is below the normal doubles"
    if answer == 0 and "large-denominator" in case.flags:
        return "a factor of the probabilities is below the normal doubles"
    if answer == 0 and case.probability < _SMALLEST_SINGLE:
        return "the table's probability is below single precision"
    if case.probability < SMALLEST_NORMAL and (around := landscape(case.design)):
        # Round each term of the sum to a whole number of the smallest double, and add them up.
        units = around.rounded_sum(around.rank_with_pvalue(case.pvalue), _SMALLEST_DOUBLE)
        if units and abs(answer / _SMALLEST_DOUBLE - units) < mpq(1, 2):
            return "the sum of the terms, each rounded to a subnormal double"
    return None


def _not_normalised(wrong: _Wrong) -> str | None:
    halved = wrong.case.pvalue / ONE_SIDED_NORMALISER
    return "p/2" if wrong.case.alternative != "two-sided" and wrong.matches(halved) else None


def _printed_base_case(wrong: _Wrong) -> str | None:
    design = wrong.case.design
    factor = prod(range(design.total + 2, design.total + design.outcomes))
    if wrong.matches(wrong.case.pvalue * factor):
        return f"p times {abridged_integer(factor)}, which is (N+2)...(N+d-1)"
    return _CAPPED if wrong.answer == 1 < wrong.case.pvalue * factor else None


def _direction_reversed(wrong: _Wrong) -> str | None:
    opposite = {"less": "greater", "greater": "less"}.get(wrong.case.alternative)
    tail = _tail(wrong.case.table, opposite) if opposite else None
    return f"the p-value for {opposite}" if tail and wrong.matches(tail.pvalue) else None


def _ties_dropped(wrong: _Wrong) -> str | None:
    case = wrong.case
    dropped = wrong.tables_short(case.pvalue, case.probability)
    if dropped is None or not 1 <= dropped <= case.ties:
        return None
    return f"p less {abridged_integer(dropped)} of {abridged_integer(case.ties)} tied tables"


def _transposed(wrong: _Wrong) -> str | None:
    other = columns(wrong.case.table)
    tail = _tail(other, wrong.case.alternative)
    return f"the p-value of {inline(other)}" if tail and wrong.matches(tail.pvalue) else None


def _ties_invented(wrong: _Wrong) -> str | None:
    case = wrong.case
    if wrong.answer <= case.pvalue:
        return None
    if merged := _merged_by_tolerance(wrong):
        return merged
    short = wrong.tables_short(case.pvalue, case.probability)
    if short is not None and 1 <= -short <= max(case.ties, _MOST_RECOUNTED):
        return f"p plus {abridged_integer(-short)} times the table's probability"
    return None


def _merged_by_tolerance(wrong: _Wrong) -> str | None:
    """With a tolerance, the answer is the p-value of a table that is a little more probable."""
    case = wrong.case
    if not (around := landscape(case.design)):
        return None
    rank = around.rank_with_pvalue(wrong.answer)
    other = around.table(rank)
    gap = around.probability(other) - case.probability
    widest = max(_WIDEST_RELATIVE * case.probability, _WIDEST_ABSOLUTE)
    if gap > widest or not (tail := _tail(other, case.alternative)):
        return None
    # The sum may stop anywhere among the tables that doubles cannot tell from that one.
    alike = len(around.ranks_near(tail.statistic))
    off = wrong.tables_short(tail.pvalue, tail.statistic)
    if off is None or not tail.ties - alike <= off < alike:
        return None
    if gap <= 0:
        return "it counts tables that are more probable by less than doubles can show"
    share = scientific(gap / case.probability, 2)
    return f"it counts {inline(other)}, more probable by a relative {share}"


def _tail(table: Counts, alternative: str) -> Tail | None:
    chosen = plan(table, alternative)
    affordable = chosen.cost.seconds <= _SECONDS and chosen.cost.gigabytes <= MEMORY_LIMIT
    return chosen.run(ignore_progress) if affordable else None


# Among faults that explain equally much of a run, the earliest here is named.
_TESTS: dict[str, Callable[[_Wrong], str | None]] = {
    "underflow": _underflow,
    "not-normalised": _not_normalised,
    "printed-base-case": _printed_base_case,
    "direction-reversed": _direction_reversed,
    "ties-dropped": _ties_dropped,
    "transposed": _transposed,
    "ties-invented": _ties_invented,
}
