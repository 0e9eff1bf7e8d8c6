"""What failures have in common, where no fault has been named for them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low

import numpy as np
from gmpy2 import mpq

from exactm.conformance.verifier.verdicts import Verdict
from exactm.writing.rationals import nearest_double, readable


def pattern(wrong: Sequence[Verdict], verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Which cases are wrong, the ratio to the truth, and the correct digits."""
    answered = [v for v in verdicts if v.answer is not None and not v.case.error]
    kinds, tried = Counter(map(_kind, wrong)), Counter(map(_kind, answered))
    shares = (f"{kinds[kind]:,} of {count:,} {kind}" for kind, count in tried.items())
    yield f"Which cases: {', '.join(shares)}."
    if len(wrong) > 1 and (telling := _telling_flags(wrong, answered)):
        yield f"Flags that all of them have, and few other cases: {', '.join(telling)}."
    ratios = sorted(verdict.answer / verdict.case.pvalue for verdict in wrong)
    digits = sorted(verdict.digits or 0 for verdict in wrong)
    shown = max(4, int(min(digits[-1], 15)) + 3)
    low, middle, high = (readable(r, shown) for r in (ratios[0], median_low(ratios), ratios[-1]))
    spread = low if low == high else f"from {low} to {high}, with median {middle}"
    yield f"Ratio to the truth: {spread}."
    yield f"Correct digits: {digits[0]:.1f} at worst, {digits[-1]:.1f} at best."
    if len(wrong) > 3 and digits[-1] > 5 and all(_is_single(v.answer) for v in wrong):
        yield "Every one is a number in single precision."
    if digits[0] >= 3:
        yield f"They would pass with --rtol {passing_rtol(wrong)}."


def passing_rtol(wrong: Sequence[Verdict]) -> str | None:
    """The least tolerance, to one digit, at which these answers pass; None if it is near 1."""
    worst = max(abs(verdict.answer / verdict.case.pvalue - 1) for verdict in wrong)
    if worst > mpq(9, 10):
        return None
    power = math.floor(math.log10(max(worst, 1e-300)))
    return f"{int(-(-worst // mpq(10) ** power)) * 10.0**power:.0e}"


def formula_or_tail(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """What the `probability` and `ties` of the replies show, where they were given."""
    wrong = [v for v in verdicts if v.status == "wrong"]
    telling = [v for v in wrong or verdicts if v.probability_right is not None]
    answers = "wrong answers" if wrong else "answers"
    among = f"of the {len(telling):,} {answers} that give it"
    if off := [verdict for verdict in telling if not verdict.probability_right]:
        ratio = readable(median_low(v.reply.probability / v.case.probability for v in off), 6)
        blame = "So look at the formula first." if wrong else "That fails no case."
        yield f"The probability is wrong in {len(off):,} {among}; median ratio {ratio}. {blame}"
    elif telling and wrong:
        yield f"The probability is right to five digits in all {among}. So look at the tail's sum."
    if off := [verdict for verdict in wrong or verdicts if verdict.ties_right is False]:
        few = sum(verdict.reply.ties < verdict.case.ties for verdict in off)
        yield f"The count of ties is too low in {few:,} answers and too high in {len(off) - few:,}."


def _kind(verdict: Verdict) -> str:
    case = verdict.case
    if case.alternative != "two-sided":
        return case.alternative
    return "two-sided 2x2" if len(case.table) * len(case.table[0]) == 4 else "larger than 2x2"


def _telling_flags(wrong: Sequence[Verdict], answered: Sequence[Verdict]) -> list[str]:
    """The flags that all of `wrong` have, and no more other answered cases than that."""
    shared = set.intersection(*(set(verdict.case.flags) for verdict in wrong))
    return [
        flag
        for flag in wrong[0].case.flags
        if flag in shared and 2 * len(wrong) >= sum(flag in v.case.flags for v in answered)
    ]


def _is_single(answer: mpq) -> bool:
    double = nearest_double(answer)
    return abs(double) < 1e38 and float(np.float32(double)) == double
